"""Read any figure file as pages of pixels, and write one back in gray."""

from collections.abc import Iterator
from dataclasses import replace
from io import SEEK_END, BytesIO
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image
from PIL.TiffImagePlugin import AppendingTiffWriter

from graysafe.arguments import PathLike
from graysafe.color.gray import to_gray
from graysafe.files.output import protect, write_file
from graysafe.files.pages import Page, as_srgb
from graysafe.files.rasters import raster_pages
from graysafe.files.vectors import eps_pages, pdf_pages, svg_pages

SCREEN_DPI, PRINT_DPI = 150, 300  # for vector files: to look at, and to convert

_SAVE_OPTIONS: dict[str, dict[str, object]] = {
    "PNG": {},
    "JPEG": {"quality": 95},
    "TIFF": {"compression": "tiff_lzw"},
    "WEBP": {"lossless": True},
    "GIF": {},
    "BMP": {},
    "PDF": {"quality": 95},
}


def read_pages(path: PathLike, only: int | None = None, dpi: float = SCREEN_DPI) -> Iterator[Page]:
    """The pages of a file, one at a time. Its content tells its format; its name does not."""
    path = Path(path)
    try:
        with path.open("rb") as file:
            head = file.read(1024)
        if not head:
            raise ValueError("the file is empty")
        if head.startswith((b"%!", b"\xc5\xd0\xd3\xc6")):
            yield from eps_pages(path, only, dpi)
        elif head.lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith((b"<", b"\x1f\x8b")):
            yield from svg_pages(path, only, dpi)
        elif b"%PDF-" in head.partition(b"\0")[0]:  # text may come first, but no image header
            yield from pdf_pages(path, only, dpi)
        else:
            yield from raster_pages(path, only)
    except OSError as error:
        raise type(error)(f"{path}: {error.strerror or error}") from error
    except (ValueError, ImportError) as error:
        kind = ImportError if isinstance(error, ImportError) else ValueError
        raise kind(f"{path}: {error}") from error


def write_gray(source: PathLike, output: PathLike, model: str, only: int | None) -> list[str]:
    """Convert a file to gray at its full size and resolution. Return the reader's notes."""
    protect(source, output)
    kind = Image.registered_extensions().get(Path(output).suffix.lower())
    if kind not in _SAVE_OPTIONS:
        raise ValueError(f"{output} must end in .png, .jpg, .tif, .webp, .gif, .bmp or .pdf")
    grays = []
    for page in read_pages(source, only, PRINT_DPI):
        if only is None and page.total > 1 and kind not in ("TIFF", "PDF"):
            raise ValueError(f"{source} has {page.total} pages: write .tif or .pdf, or use --page")
        gray = Image.fromarray(to_gray(np.asarray(as_srgb(page.image)), model))
        grays.append(replace(page, image=gray))
    write_file(output, _encoded(grays, kind))
    return list(page.notes)


def _encoded(pages: list[Page], kind: str) -> bytes:
    """One file in which each page has its own resolution, and so keeps its size on paper."""
    buffer = BytesIO()
    tiff: Any = AppendingTiffWriter(buffer) if kind == "TIFF" else None
    for dpi, run in groupby(pages, lambda page: page.dpi):
        first, *rest = (page.image for page in run)
        options = _SAVE_OPTIONS[kind] | ({"dpi": dpi} if dpi else {})
        if kind == "TIFF":
            for image in (first, *rest):
                image.save(tiff, kind, **options)
                tiff.newFrame()
        elif kind == "PDF":
            begun = bool(buffer.seek(0, SEEK_END))
            first.save(buffer, kind, save_all=True, append_images=rest, append=begun, **options)
        else:
            first.save(buffer, kind, **options)
    return buffer.getvalue()
