"""The colors of an image of any mode, as a screen shows them."""

from io import BytesIO

from PIL import Image, ImageCms

from graysafe.color.rgb import LEVELS, deep_gray, quantize


def as_srgb(image: Image.Image) -> Image.Image:
    """An image of any mode as 8-bit sRGB on white paper, through its ICC profile if it has one."""
    profile = foreign_profile(image)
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


def foreign_profile(image: Image.Image) -> bytes | None:
    """An image's ICC profile, unless it is sRGB. Viewers, too, ignore one that is unusable."""
    if not (profile := image.info.get("icc_profile")):
        return None
    try:
        name = ImageCms.getProfileDescription(ImageCms.ImageCmsProfile(BytesIO(profile)))
    except (OSError, ImageCms.PyCMSError):
        return None
    return None if name.startswith("sRGB IEC61966") else profile


def _in_mode(image: Image.Image, mode: str) -> Image.Image:
    return image if image.mode == mode else image.convert(mode)


def _through_profile(image: Image.Image, profile: bytes) -> Image.Image:
    try:
        source = ImageCms.ImageCmsProfile(BytesIO(profile))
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
        return image  # the profile is not for this kind of image
    return converted or image
