"""Write the gallery."""

from collections.abc import Callable
from pathlib import Path

from matplotlib import style

from graysafe.gallery.exhibits import SIGNATURE, exhibits
from graysafe.gallery.markdown import readme
from graysafe.gallery.page import page
from graysafe.gallery.pictures import pictures
from graysafe.output import write_file


def write_gallery(folder: Path, progress: Callable[[str], object]) -> Path:
    """Write every file into `folder`, and return the path of the page."""
    for path in (folder / "README.md", folder / "index.html"):
        if path.exists() and SIGNATURE.encode() not in path.read_bytes():
            raise FileExistsError(f"{path} is not from a gallery; choose another folder")
    folder.mkdir(parents=True, exist_ok=True)
    shown = exhibits()
    progress("drawing the pictures")
    with style.context("default"):
        pngs = dict(pictures(shown))
    for name, png in pngs.items():
        write_file(folder / name, png)
    write_file(folder / "README.md", readme(shown))
    progress("building the page")
    return write_file(folder / "index.html", page(shown, pngs))
