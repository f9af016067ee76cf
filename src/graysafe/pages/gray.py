"""Write a figure file back in gray."""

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
from graysafe.output import protect, write_file
from graysafe.pages.documents import read_pages
from graysafe.pages.page import Page
from graysafe.pages.srgb import as_srgb

_PRINT_DPI = 300  # for vector files

_SAVE_OPTIONS: dict[str, dict[str, object]] = {
    "PNG": {},
    "JPEG": {"quality": 95},
    "TIFF": {"compression": "tiff_lzw"},
    "WEBP": {"lossless": True},
    "GIF": {},
    "BMP": {},
    "PDF": {"quality": 95},
}


def write_gray(source: PathLike, output: PathLike, model: str, only: int | None) -> list[str]:
    """Convert a file to gray at its full size and resolution. Return the reader's notes."""
    protect(source, output)
    kind = Image.registered_extensions().get(Path(output).suffix.lower())
    if kind not in _SAVE_OPTIONS:
        raise ValueError(f"{output} must end in .png, .jpg, .tif, .webp, .gif, .bmp or .pdf")
    grays, notes = [], []
    for page in read_pages(source, only, _PRINT_DPI):
        if only is None and page.total > 1 and kind not in ("TIFF", "PDF"):
            raise ValueError(f"{source} has {page.total} pages: write .tif or .pdf, or use --page")
        gray = Image.fromarray(to_gray(np.asarray(as_srgb(page.image)), model))
        grays.append(replace(page, image=gray))
        notes += page.remarks()
    write_file(output, _encoded(grays, kind))
    return notes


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
