import gzip
import io
import json
import re
from base64 import b64decode

import numpy as np
import pytest
from PIL import Image

from graysafe.gallery.build import write_gallery

STALE = "gallery/ is out of date: run `make gallery`"


def page_parts(folder):
    """The page without its catalog, and the catalog without the pictures that have text."""
    text = (folder / "index.html").read_text(encoding="utf-8")
    before, data, after = re.split(r'(?s)type="application/json">(.*?)</script>', text)
    catalog = json.loads(data)
    catalog["figures"] = list(catalog["figures"])
    return before + after, catalog


def unpacked(value):
    """Compressors differ, so compare what they hold."""
    if isinstance(value, dict):
        return {key: unpacked(each) for key, each in value.items()}
    return gzip.decompress(b64decode(value)) if str(value).startswith("H4sI") else value


def test_the_committed_gallery_is_current(committed, tmp_path):
    write_gallery(tmp_path, print)
    names = sorted(path.name for path in tmp_path.iterdir())
    assert sorted(path.name for path in committed.iterdir()) == names, STALE
    assert (committed / "README.md").read_bytes() == (tmp_path / "README.md").read_bytes(), STALE
    (old_page, old), (new_page, new) = page_parts(committed), page_parts(tmp_path)
    assert old_page == new_page, STALE
    for catalog in (old, new):
        for entry in catalog["maps"].values():
            if entry["section"] == "worst":  # searched anew, so their last digits may differ
                del entry["words"], entry["tables"]
    stale = [key for key in new if unpacked(old[key]) != unpacked(new[key])]
    assert not stale, STALE
    for path in tmp_path.glob("graysafe_*.png"):
        was, now = (
            Image.open(io.BytesIO(p.read_bytes())).convert("RGB")
            for p in (committed / path.name, path)
        )
        assert abs(np.asarray(was, int) - np.asarray(now)).max() <= 1, STALE


def test_it_is_small_and_its_readme_shows_every_picture(committed):
    assert sum(path.stat().st_size for path in committed.iterdir()) < 5_000_000
    linked = re.findall(r"\((\S+\.png)\)", (committed / "README.md").read_text(encoding="utf-8"))
    assert sorted(linked) == sorted(path.name for path in committed.glob("*.png"))


def test_someone_elses_readme_is_left_alone(tmp_path):
    (tmp_path / "README.md").write_text("Run graysafe gallery -o gallery")
    with pytest.raises(FileExistsError, match="not from a gallery"):
        write_gallery(tmp_path, print)
    assert len(list(tmp_path.iterdir())) == 1
