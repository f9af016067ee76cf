"""The colors of an image of any mode, as a screen shows them."""

from io import BytesIO

from PIL import Image, ImageCms

from graysafe.color.rgb import LEVELS, deep_gray, quantize


def as_srgb(image: Image.Image) -> Image.Image:
    """An image of any mode as 8-bit sRGB on white paper, through its ICC profile if it has one."""
    profile = image.info.get("icc_profile")
    if image.mode[0] in "IF":
        image = Image.fromarray(quantize(deep_gray(image)))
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
