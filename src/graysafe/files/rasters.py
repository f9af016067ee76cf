"""Read PNG, JPEG, TIFF, WebP, GIF and BMP."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from PIL import ExifTags, Image, ImageOps, UnidentifiedImageError

from graysafe.files.pages import MAX_PIXELS, Page, limit_pixels, page_numbers

_FORMATS = ("PNG", "JPEG", "TIFF", "WEBP", "GIF", "BMP")
_SIDEWAYS = (5, 6, 7, 8)  # EXIF orientations that swap width and height


def raster_pages(path: Path, only: int | None = None) -> Iterator[Page]:
    """Each page or frame of an image file. A page is valid until the next is read."""
    with path.open("rb") as file:
        with _decoding():
            image = Image.open(file, formats=_FORMATS)
            # The further frames of a camera's JPEG are thumbnails and depth maps.
            total = 1 if image.format == "MPO" else getattr(image, "n_frames", 1)
        for number in page_numbers(total, only):
            with _decoding():
                image.seek(number - 1)
            limit_pixels(*image.size)
            with _decoding():
                page = _upright(image, number, total)
            yield page


def _upright(image: Image.Image, number: int, total: int) -> Page:
    orientation = image.getexif().get(ExifTags.Base.Orientation, 1)
    image.load()
    x, y = map(float, image.info.get("dpi", (0, 0)))
    if orientation in _SIDEWAYS:
        x, y = y, x
    if orientation != 1:
        image = ImageOps.exif_transpose(image) or image
    return Page(image, number, total, (x, y) if x > 1 and y > 1 else None)  # 1 is TIFF's "unset"


@contextmanager
def _decoding() -> Iterator[None]:
    """Give one kind of error, and no warnings, for the many ways in which a decoder objects."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except Image.DecompressionBombError as error:
        raise ValueError(f"too large: the limit is {MAX_PIXELS:,} pixels") from error
    except UnidentifiedImageError as error:
        raise ValueError(
            "damaged, or not a PNG, JPEG, TIFF, WebP, GIF, BMP, PDF, SVG or EPS file"
        ) from error
    except Exception as error:
        raise ValueError(f"truncated or damaged ({error})") from error
