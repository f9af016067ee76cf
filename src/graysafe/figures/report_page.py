"""One self-contained HTML page: each checked figure with its findings marked, beside its gray."""

from collections.abc import Iterator, Sequence
from html import escape

import numpy as np
from PIL import Image

from graysafe.checks.report import Finding, Report
from graysafe.color.rgb import quantize
from graysafe.color.routes import Routes
from graysafe.pages.documents import read_pages
from graysafe.pages.encoding import png_url
from graysafe.pages.srgb import as_srgb

Result = tuple[str, Report | str]  # a file, and its report or why it has none

_PIXELS = 1100  # on the long side of a picture
_HEAD = """\
<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
  content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>graysafe check</title>
<style>
body { max-width: 76rem; margin: 2rem auto; padding: 0 1rem; font: 16px/1.5 system-ui, sans-serif;
  color: #181818; background: #fff; overflow-wrap: anywhere; }
section { border-top: 1px solid #dcdcdc; margin-top: 2rem; }
h2 { font-size: 1.1rem; }
small, figcaption { color: #5e5e5e; font-size: 0.85rem; font-weight: normal; }
.pair { display: grid; grid-template-columns: 1fr 1fr; gap: 1rem; }
figure { margin: 0; }
figure div { position: relative; outline: 1px solid #dcdcdc; }
img { display: block; width: 100%; }
.mark { position: absolute; outline: 3px solid #181818; box-shadow: 0 0 0 5px #fff; }
.mark b { position: absolute; padding: 0 0.45em; color: #fff; background: #181818; }
.caution { outline-style: dashed; }
li { margin-block: 0.6rem; }
i { display: inline-block; width: 1em; height: 1em; margin-right: 0.2em; vertical-align: -0.15em; }
</style>
<h1>Will these figures print in gray?</h1>
"""


def report_page(results: Sequence[Result], routes: Routes) -> bytes:
    """The page, with the files that need attention first."""
    passed = sum(isinstance(report, Report) and report.ok for _, report in results)
    ordered = sorted(results, key=lambda each: isinstance(each[1], Report) and each[1].ok)
    sections = (part for file, report in ordered for part in _section(file, report, routes))
    text = f"{_HEAD}<p>{passed} of {len(results)} will.</p>\n{''.join(sections)}</html>\n"
    return text.encode(errors="replace")  # a file's name need not be valid Unicode


def _section(file: str, report: Report | str, routes: Routes) -> Iterator[str]:
    verdict = "could not be read" if isinstance(report, str) else report.verdict
    yield f"<section><h2>{escape(file)} <small>{verdict}</small></h2>\n"
    if isinstance(report, str):
        yield f"<p>{escape(report)}</p>"
    else:
        everything = [*report.findings, *report.cautions]
        for number in sorted({each.page or 1 for each in everything}) or [1]:
            own = [(each, each in report.cautions) for each in everything if each.page == number]
            yield _pictures(file, number, own, routes)
            yield f"<ol>{''.join(_item(*each) for each in own)}</ol>\n"
        yield "".join(f"<p><small>note: {escape(note)}</small></p>" for note in report.notes)
    yield "</section>\n"


def _pictures(file: str, number: int, findings: list[tuple[Finding, bool]], routes: Routes) -> str:
    """A page in color, and in gray by the first route on which it fails."""
    [page] = read_pages(file, number)
    image = as_srgb(page.image).copy()
    image.thumbnail((_PIXELS, _PIXELS))
    failed = [name for finding, _ in findings for name in finding.models]
    route = next((each for each in routes if each.name in failed), routes[0])
    gray = Image.fromarray(quantize(route(np.asarray(image) / 255) / 255))
    marks = "".join(
        f'<span class="mark{" caution" * unsure}" style="inset: {top:.2%} {1 - right:.2%} '
        f'{1 - bottom:.2%} {left:.2%}"><b>{index}</b></span>'
        for index, (finding, unsure) in enumerate(findings, 1)
        for left, top, right, bottom in finding.boxes
    )
    place = f"page {number}, " * (page.total > 1)
    sides = ((image, marks, f"{place}in color"), (gray, "", f"in gray ({route.name})"))
    figures = (
        f'<figure><div><img alt="{text}" src="{png_url(picture)}">{over}</div>'
        f"<figcaption>{text}</figcaption></figure>"
        for picture, over, text in sides
    )
    return f'<div class="pair">{"".join(figures)}</div>\n'


def _item(finding: Finding, unsure: bool) -> str:
    swatches = "".join(f'<i style="background: {color}"></i>' for color in finding.colors)
    tried = f"<br><small>with {', '.join(finding.programs)}</small>" * bool(finding.models)
    problem = "Caution: " * unsure + escape(finding.problem)
    return f"<li>{swatches} {problem}{tried}<br><b>Fix:</b> {escape(finding.fix)}</li>"
