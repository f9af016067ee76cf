"""One page of pixels, and the limits on what is read."""

from dataclasses import dataclass
from io import BytesIO

import numpy as np
from PIL import Image, ImageCms

from graysafe.color.rgb import LEVELS, quantize

MAX_PIXELS = 170_000_000  # per page; A4 at 1200 dpi has 139 million
MAX_PAGES = 1000


@dataclass(frozen=True)
class Page:
    """An upright picture in the mode it was stored in. `as_srgb` gives its colors."""

    image: Image.Image
    number: int = 1
    total: int = 1
    dpi: tuple[float, float] | None = None
    notes: tuple[str, ...] = ()  # what the reader had to leave out


def limit_pixels(width: float, height: float) -> None:
    """Refuse a page that is too large, before it is decoded."""
    if not width * height <= MAX_PIXELS:
        raise ValueError(
            f"too large: {width:,.0f} x {height:,.0f} pixels, and the limit is {MAX_PIXELS:,}"
        )


def page_numbers(total: int, only: int | None) -> range:
    """The pages to read, from 1, of a file that has `total`: all, or `only` one."""
    if total > MAX_PAGES:
        raise ValueError(f"too long: {total:,} pages, and the limit is {MAX_PAGES:,}")
    if only is not None and not 1 <= only <= total:
        raise ValueError(f"page must be from 1 to {total}, not {only}")
    return range(1, total + 1) if only is None else range(only, only + 1)


def as_srgb(image: Image.Image) -> Image.Image:
    """An image of any mode as 8-bit sRGB on white paper, through its ICC profile if it has one."""
    profile = image.info.get("icc_profile")
    if image.mode[0] in "IF":
        image = _eight_bit(image)
    alpha = None
    if image.has_transparency_data:
        image = _in_mode(image, "LA" if image.mode in ("1", "L", "LA") else "RGBA")
        alpha = image.getchannel("A")
    image = _in_mode(_through_profile(image, profile) if profile else image, "RGB")
    if alpha is None or alpha.getextrema()[0] == LEVELS:
        return image
    return Image.composite(image, Image.new("RGB", image.size, "white"), alpha)


def _in_mode(image: Image.Image, mode: str) -> Image.Image:
    return image if image.mode == mode else image.convert(mode)


def _eight_bit(image: Image.Image) -> Image.Image:
    """Scale deep gray down; Pillow's own conversion would clip it."""
    values = np.nan_to_num(np.asarray(image, np.float32))
    white = max(1 if image.mode == "F" else 2**16 - 1, values.max())
    values[values == image.info.get("transparency", np.nan)] = white
    return Image.fromarray(quantize(values.clip(0) / white))


def _through_profile(image: Image.Image, profile: bytes) -> Image.Image:
    try:
        source = ImageCms.ImageCmsProfile(BytesIO(profile))
        if ImageCms.getProfileDescription(source).startswith("sRGB IEC61966"):
            return image  # the common case, and a transform would only cost time
        mode = {"CMYK": "CMYK", "L": "L", "LA": "L"}.get(image.mode, "RGB")
        target = ImageCms.createProfile("sRGB")
        converted = ImageCms.profileToProfile(
            _in_mode(image, mode),
            source,
            target,
            ImageCms.Intent.RELATIVE_COLORIMETRIC,
            outputMode="RGB",
        )
    except (OSError, ImageCms.PyCMSError):
        return image  # viewers, too, take the values as they are if the profile is unusable
    return converted or image
