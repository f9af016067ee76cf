"""The README and the manual, followed to the letter."""

import re
import shlex
from pathlib import Path

import pytest

import graysafe
from graysafe.catalog.shipped import palettes
from graysafe.cli.parser import main
from graysafe.color.rgb import as_rgb
from graysafe.files.formats import FORMATS
from graysafe.measures.separation import pairs, worst_distances, worst_gaps

ROOT = Path(__file__).parents[1]
PAGES = {
    path.relative_to(ROOT).as_posix(): path.read_text(encoding="utf-8")
    for path in [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")]
}


@pytest.mark.parametrize("page", sorted(name for name in PAGES if "```python" in PAGES[name]))
def test_examples_run_and_print_what_is_shown(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    names, printed = {}, ""
    for language, block in re.findall(r"```(\w+)\n(.*?)```", PAGES[page], re.S):
        if language == "python":
            exec(block, names)
            printed = capsys.readouterr().out
        elif language == "text":
            assert printed == block
        elif language == "console":
            for line, shown in re.findall(r"\$ graysafe (.*)\n([^$]*)", block):
                assert main(shlex.split(line)) < 2
                assert capsys.readouterr().out.startswith(shown.removesuffix("...\n"))


@pytest.mark.parametrize("page", sorted(PAGES))
def test_links(page):
    for target, anchor in re.findall(r"]\((?!https)([^)#]*)#?([^)]*)\)", PAGES[page]):
        path = (ROOT / page).parent / target if target else ROOT / page
        assert path.exists()
        if anchor:
            assert f"# {anchor.replace('-', ' ')}\n" in path.read_text(encoding="utf-8").lower()


def test_every_name_and_format_is_documented():
    assert [name for name in graysafe.__all__ if f"`{name}" not in PAGES["docs/api.md"]] == []
    assert [name for name in FORMATS if f"| `{name}` |" not in PAGES["docs/export.md"]] == []


@pytest.mark.parametrize("measure", [worst_gaps, worst_distances])
def test_the_palette_figures_are_current(measure):
    row = " | ".join(f"{pairs(measure(as_rgb(each))).min():.1f}" for each in palettes().values())
    assert row in PAGES["docs/choosing.md"]
