"""Read any figure file as pages of pixels, and write one back in gray."""

from collections.abc import Iterator
from io import BytesIO
from pathlib import Path

import numpy as np
from PIL import Image

from graysafe.color.gray import to_gray
from graysafe.files.output import PathLike, protect, write_file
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
    grays, options = [], dict(_SAVE_OPTIONS[kind])
    for page in read_pages(source, only, PRINT_DPI):
        if only is None and page.total > 1 and kind not in ("TIFF", "PDF"):
            raise ValueError(f"{source} has {page.total} pages: write .tif or .pdf, or use --page")
        grays.append(Image.fromarray(to_gray(np.asarray(as_srgb(page.image)), model)))
        if page.dpi:
            options.setdefault("dpi", page.dpi)
    if len(grays) > 1:
        options |= {"save_all": True, "append_images": grays[1:]}
    buffer = BytesIO()
    grays[0].save(buffer, kind, **options)
    write_file(output, buffer.getvalue())
    return list(page.notes)
