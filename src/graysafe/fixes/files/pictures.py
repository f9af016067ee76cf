"""Apply jobs to a picture, whether it is a whole page or an image on one."""

from collections.abc import Callable, Iterable
from io import BytesIO

import numpy as np
from PIL import Image, ImageCms

from graysafe.fixes.files.fields import repaint_field
from graysafe.fixes.files.jobs import Area, ScaleArea
from graysafe.fixes.files.strokes import repaint_series
from graysafe.pages.srgb import as_srgb, foreign_profile
from graysafe.scene.model import Box
from graysafe.scene.pixels.masks import Mask, Plane

_MARGIN = 2  # pixels around an area, for the rounding of its box


def repainted(
    image: Image.Image,
    areas: Iterable[Area],
    lossy: bool,
    locate: Callable[[Box], Box] | None = None,
) -> Image.Image | None:
    """A picture with its `areas` repainted, or None if no pixel changes.

    `locate` takes a box on the page to one in the picture. The other pixels keep their very
    values, and all keep their alpha.
    """
    whole = Box(0, 0, *image.size)
    locate = locate or (lambda box: box.scaled(*image.size))
    mode = "CMYK" if image.mode == "CMYK" else "RGBA" if image.has_transparency_data else "RGB"
    native = image if image.mode == mode else image.convert(mode)
    plain = mode != "CMYK" and foreign_profile(image) is None
    stored = np.array(native)
    if plain:
        shown = stored[..., :3]
    else:
        shown = np.array(as_srgb(native.convert("RGB") if mode == "RGBA" else native))
    clear = mode == "RGBA" and not stored[..., 3].all()
    before, changed = None if plain else shown.copy(), False
    for area in areas:
        box = locate(area.box).grown(_MARGIN if not area.holes else 0).clipped(whole)
        pixels = shown[box.slices]
        if box.area <= 0 or not pixels.size:
            continue
        within: Mask | None = stored[(*box.slices, 3)] > 0 if clear else None
        for hole in area.holes:
            within = np.ones(pixels.shape[:2], bool) if within is None else within
            within[Box(*np.subtract(locate(hole), np.tile(box[:2], 2))).slices] = False
        if isinstance(area, ScaleArea):
            old = pixels.copy()
            repaint_field(pixels, area, lossy, within)
            changed = changed or not np.array_equal(old, pixels)
        else:
            changed |= repaint_series(pixels, area, lossy, within)
    if not changed:
        return None
    if before is not None:
        moved = (shown != before).any(axis=2)
        back = _from_srgb(shown[moved], image)
        stored[moved, : back.shape[1]] = back
    result = Image.frombytes(mode, image.size, stored)
    result.info = {key: value for key, value in image.info.items() if key != "transparency"}
    return result


def _from_srgb(colors: Plane, image: Image.Image) -> Plane:
    """Rows of sRGB as an image stores them."""
    row, mode = Image.fromarray(colors[None]), "CMYK" if image.mode == "CMYK" else "RGB"
    if (profile := foreign_profile(image)) is None:
        return np.asarray(row.convert(mode))[0]
    srgb, own = ImageCms.createProfile("sRGB"), ImageCms.ImageCmsProfile(BytesIO(profile))
    intent = ImageCms.Intent.RELATIVE_COLORIMETRIC
    return np.asarray(ImageCms.profileToProfile(row, srgb, own, intent, outputMode=mode))[0]
