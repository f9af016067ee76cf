"""Write a figure file back in gray."""

from dataclasses import replace

import numpy as np
from PIL import Image

from graysafe.arguments import PathLike
from graysafe.color.gray import to_gray
from graysafe.output import protect, write_file
from graysafe.pages.documents import read_pages
from graysafe.pages.encoding import PRINT_DPI, RASTER_FORMATS, encoded, format_named
from graysafe.pages.srgb import as_srgb


def write_gray(source: PathLike, output: PathLike, model: str, only: int | None) -> list[str]:
    """Convert a file to gray at its full size and resolution. Return the reader's notes."""
    protect(source, output)
    kind = format_named(output)
    if kind is None or kind not in (*RASTER_FORMATS, "PDF"):
        raise ValueError(f"{output} must end in .png, .jpg, .tif, .webp, .gif, .bmp or .pdf")
    grays, notes = [], []
    for page in read_pages(source, only, PRINT_DPI):
        if only is None and page.total > 1 and kind not in ("TIFF", "PDF"):
            raise ValueError(f"{source} has {page.total} pages: write .tif or .pdf, or use --page")
        gray = Image.fromarray(to_gray(np.asarray(as_srgb(page.image)), model))
        grays.append(replace(page, image=gray))
        notes += page.remarks()
    write_file(output, encoded(grays, kind))
    return notes
