"""Render PDF, SVG and EPS to pixels."""

import gzip
import re
import shutil
import subprocess
import zlib
from collections.abc import Iterator
from dataclasses import replace
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory
from xml.etree import ElementTree

from matplotlib import get_data_path
from PIL import Image

from graysafe.extras import require
from graysafe.files.pages import MAX_PAGES, Page, limit_pixels, page_numbers
from graysafe.files.rasters import raster_pages

_POINTS = 72  # per inch
_LEAST_PIXELS = 900  # on the long side, however small the page
_MAX_SVG_BYTES = 200_000_000
_GHOSTSCRIPT_SECONDS = 60  # PostScript is a program, and may never end
_SVG_POINTS = {"": 0.75, "px": 0.75, "pt": 1, "pc": 12, "in": 72, "cm": 72 / 2.54, "mm": 72 / 25.4}


def pdf_pages(path: Path, only: int | None, dpi: float) -> Iterator[Page]:
    """Each page of a PDF."""
    pdfium = require("pypdfium2", "Reading PDF")
    if b"%%EOF" not in _tail(path):
        raise ValueError("truncated: the PDF has no end mark")
    try:
        with pdfium.PdfDocument(path) as document:
            total = len(document)
        for number in page_numbers(total, only):
            # An open document keeps all that it has parsed, so each page gets a new one.
            with pdfium.PdfDocument(path) as document:
                page = document[number - 1]
                width, height = page.get_size()
                used = _resolution(width, height, dpi)
                bitmap = page.render(scale=used / _POINTS * (1 - 1e-12))  # sizes round up
                image = bitmap.to_pil()
                bitmap.close()
            yield Page(image, number, total, (used, used))
    except pdfium.PdfiumError as error:
        if error.err_code in (pdfium.raw.FPDF_ERR_PASSWORD, pdfium.raw.FPDF_ERR_SECURITY):
            raise ValueError("encrypted: save a copy without a password") from error
        raise ValueError(f"a damaged PDF ({error})") from error


def svg_pages(path: Path, only: int | None, dpi: float) -> Iterator[Page]:
    """The one page of an SVG or SVGZ, without anything that it links to."""
    resvg = require("resvg_py", "Reading SVG")
    page_numbers(1, only)
    root = _parse_svg(path)
    notes = ("images linked from outside the file were left out",) if _unlink(root) else ()
    width, height = _svg_size(root)
    used = _resolution(width, height, dpi)
    # Fix the size here, so that the renderer cannot arrive at another and pass the limit.
    root.set("width", f"{width}pt")
    root.set("height", f"{height}pt")
    try:
        png = resvg.svg_to_bytes(
            ElementTree.tostring(root, encoding="unicode"),
            dpi=96,
            zoom=used / 96,
            font_files=[str(Path(get_data_path(), "fonts", "ttf", "DejaVuSans.ttf"))],
            font_family="DejaVu Sans",
            sans_serif_family="DejaVu Sans",
        )
    except (ValueError, RecursionError) as error:
        raise ValueError(f"a damaged SVG ({error})") from error
    yield Page(Image.open(BytesIO(png)), dpi=(used, used), notes=notes)


def eps_pages(path: Path, only: int | None, dpi: float) -> Iterator[Page]:
    """Each page of a PostScript file, as Ghostscript draws it."""
    program = shutil.which("gs") or shutil.which("gswin64c")
    if program is None:
        raise ValueError("reading EPS needs Ghostscript, which is not installed; or save as PDF")
    with path.open("rb") as file:
        text = file.read(2**16) + _tail(path)
    box = re.search(rb"%%BoundingBox:" + rb"\s*(-?[\d.]+)" * 4, text)
    # An EPS with a binary header ends in its preview picture.
    ended = not text.startswith(b"%!") or re.search(rb"showpage|%%Trailer|%%EOF", text[-4096:])
    if not (box and ended):
        raise ValueError("truncated or damaged: the EPS has no bounding box or no end")
    left, bottom, right, top = map(float, box.groups())
    used = _resolution(right - left, top - bottom, dpi)
    options = f"-q -dSAFER -dEPSCrop -sDEVICE=png16m -r{used} -dLastPage={MAX_PAGES + 1}"
    options += " -dTextAlphaBits=4 -dGraphicsAlphaBits=4 -o %d.png -f"
    with TemporaryDirectory() as folder:
        try:
            subprocess.run(
                [program, *options.split(), path.resolve()],
                cwd=folder,
                stdin=subprocess.DEVNULL,
                capture_output=True,
                timeout=_GHOSTSCRIPT_SECONDS,
                check=True,
            )
        except subprocess.SubprocessError as error:
            raise ValueError("Ghostscript failed on it, or did not finish in a minute") from error
        total = max(1, len(list(Path(folder).iterdir())))
        for number in page_numbers(total, only):
            for page in raster_pages(Path(folder, f"{number}.png")):
                yield replace(page, number=number, total=total, dpi=(used, used))


def _resolution(width: float, height: float, dpi: float) -> float:
    """The dots per inch for a page of this size in points."""
    if not (width > 0 and height > 0):
        raise ValueError("empty: the page has no area")
    dpi = max(dpi, _LEAST_PIXELS * _POINTS / max(width, height))
    limit_pixels(width * dpi / _POINTS, height * dpi / _POINTS)
    return dpi


def _tail(path: Path) -> bytes:
    with path.open("rb") as file:
        file.seek(max(0, path.stat().st_size - 2**16))
        return file.read()


def _parse_svg(path: Path) -> ElementTree.Element:
    try:
        with path.open("rb") as file:
            stream = gzip.GzipFile(fileobj=file) if file.peek(2)[:2] == b"\x1f\x8b" else file
            data = stream.read(_MAX_SVG_BYTES + 1)
        if len(data) > _MAX_SVG_BYTES:
            raise ValueError(f"too large: the limit for SVG is {_MAX_SVG_BYTES:,} bytes")
        root = ElementTree.fromstring(data.lstrip())
    except (ElementTree.ParseError, LookupError, EOFError, gzip.BadGzipFile, zlib.error) as error:
        raise ValueError(f"truncated or damaged SVG ({error})") from error
    if root.tag == "svg":
        root.set("xmlns", "http://www.w3.org/2000/svg")
    elif not root.tag.endswith("}svg"):
        raise ValueError("XML, but not SVG")
    return root


def _unlink(root: ElementTree.Element) -> bool:
    """Remove every image link that is not embedded data, and say whether there was one."""
    links = [
        (element, name)
        for element in root.iter()
        if element.tag.endswith(("image", "feImage"))
        for name, target in element.items()
        if name.endswith("href") and not re.match(r"\s*data:[^,]*,|#[^/\\]*$", target)
    ]
    for element, name in links:
        del element.attrib[name]
    return bool(links)


def _svg_size(root: ElementTree.Element) -> tuple[float, float]:
    """Width and height in points: as stated, or else from the view box, or else as browsers do."""

    def points(length: str) -> float | None:
        match = re.fullmatch(r"\s*(\d*\.?\d+(?:e[-+]?\d+)?)\s*(px|pt|pc|in|cm|mm|)\s*", length)
        return float(match[1]) * _SVG_POINTS[match[2]] if match else None

    view = [*map(points, root.get("viewBox", "").replace(",", " ").split()[2:]), None, None]
    view_width, view_height = view[0] or 225, view[1] or 112.5
    width, height = points(root.get("width", "")), points(root.get("height", ""))
    if width is None:
        width = view_width if height is None else height * view_width / view_height
    return width, width * view_height / view_width if height is None else height
