"""A picture at working size, with what each pixel is: paper, ink, colored, calm."""

from dataclasses import dataclass, fields
from math import ceil, sqrt

import numpy as np
from PIL import Image, ImageFilter

from graysafe.checks.masks import Box, Mask, Plane, dilate, erode
from graysafe.color.rgb import LEVELS
from graysafe.pages.srgb import as_srgb

# All in 8-bit levels.
FAINT = 32  # ink up to this strength is a tint of the paper: a panel's background
COLORED = 24  # chroma; JPEG tints black text by less
_CALM = 10  # the most that a pixel inside an area differs from a neighbor
_DITHER = 102  # two steps of the web palette

_LEAST_SIDE = 400
_WORKING_PIXELS = 2_200_000  # a page at 150 dpi


@dataclass(frozen=True)
class Raster:
    """Planes of one size."""

    rgb: Plane  # (3, height, width)
    strength: Plane  # the largest difference from the paper in any channel
    shade: Plane  # the difference from the paper in lightness, which JPEG keeps sharp
    chroma: Plane
    calm: Mask  # inside an area: neither an edge, nor a thin line, nor noise

    @classmethod
    def of(cls, image: Image.Image) -> "Raster":
        """Read `image`, reduced if it is large.

        Averaging would invent colors, and plain sampling would drop thin lines. So each square of
        pixels is sampled along its diagonal, which meets every row and column, and the sample
        with the most ink stands for it.
        """
        if (zoom := _LEAST_SIDE // max(image.size)) > 2:  # its pixels are cells, not edges
            image = image.resize(
                (image.width * zoom, image.height * zoom), Image.Resampling.NEAREST
            )
        step = min(ceil(sqrt(image.width * image.height / _WORKING_PIXELS)), *image.size)
        rgb = _sample(image, step, 0)
        paper = _paper(rgb)
        strength = _difference(rgb, paper)
        for offset in range(1, step):
            other = _sample(image, step, offset)
            other_strength = _difference(other, paper)
            np.copyto(rgb, other, where=other_strength > strength)
            np.maximum(strength, other_strength, out=strength)
        if image.mode == "P":
            rgb = _undithered(rgb)
            strength = _difference(rgb, paper)
        calm = np.ones(strength.shape, bool)
        for planes, mask in ((rgb, calm), (rgb.transpose(0, 2, 1), calm.T)):
            smooth = _difference(planes[:, 1:], planes[:, :-1]) <= _CALM
            mask[1:] &= smooth
            mask[:-1] &= smooth
        shade = _difference(_lightness(rgb)[None], _lightness(paper)[None])
        return cls(rgb, strength, shade, np.ptp(rgb, axis=0), calm)

    def __getitem__(self, box: Box) -> "Raster":
        return Raster(*(getattr(self, plane.name)[..., box[0], box[1]] for plane in fields(self)))


def _sample(image: Image.Image, step: int, offset: int) -> Plane:
    if step > 1:
        size, shift = (image.width // step, image.height // step), offset + 0.5 - step / 2
        image = image.transform(size, Image.Transform.AFFINE, (step, 0, shift, 0, step, shift))
    return np.stack([np.asarray(band) for band in as_srgb(image).split()])


def _undithered(rgb: Plane) -> Plane:
    """Smooth where colors vary as little as dithering makes them, and so not across edges."""
    spread = np.max([dilate(band, 2) - erode(band, 2) for band in rgb], axis=0)
    smooth = [Image.fromarray(band).filter(ImageFilter.GaussianBlur(1.2)) for band in rgb]
    return np.where(spread <= _DITHER, np.array(smooth), rgb)


def _paper(rgb: Plane) -> Plane:
    """The color of the margin if it has a plain one, such as a dark theme's; or else white."""
    margin = np.concatenate([rgb[:, 0], rgb[:, -1], rgb[:, :, 0], rgb[:, :, -1]], axis=1)
    typical = np.median(margin, axis=1).astype(np.uint8)[:, None]
    plain = np.ptp(typical) <= COLORED and np.mean(_difference(margin, typical) <= _CALM) > 0.6
    return (typical if plain else np.full_like(typical, LEVELS))[:, None]


def _lightness(rgb: Plane) -> Plane:
    """Roughly the Rec. 601 gray, without leaving 8 bits."""
    return rgb[0] // 4 + rgb[1] // 2 + rgb[1] // 8 + rgb[2] // 8


def _difference(first: Plane, second: Plane) -> Plane:
    return (np.maximum(first, second) - np.minimum(first, second)).max(axis=0)
