"""The colors that carry real area or line length in one panel."""

from dataclasses import dataclass
from math import sqrt

import numpy as np

from graysafe.arguments import Floats
from graysafe.checks.masks import Mask, Plane, dilate, erode
from graysafe.checks.raster import COLORED, FAINT, Raster
from graysafe.color.hexagon import chroma, hue
from graysafe.color.rgb import LEVELS
from graysafe.color.vision import to_ucs

_LEAST_LENGTH = 0.12  # pixels of a color, as a share of the panel's side
_LEAST_SHARE = 0.002  # of all the area that is inked
_LEAST_GRAY_AREA = 0.004  # of the panel; text and frames are gray too, so gray needs more
_TEXTURED = 0.25  # of the panel, busy with detail, makes it a noisy field
_SMOOTH = 0.25  # calm pixels per busy one that are enough to read such a field by
_SAME_COLOR, DOUBT, _SPECK_DOUBT = 5.0, 6.0, 24.0  # CAM02-UCS
_THIN = 4  # pixels; half the width of the widest stroke
_PALE = 100  # levels of strength; a line shows on such a ground
_BLACK = 64  # levels in the brightest channel
_CREST = 6  # levels of shade below a stroke's darkest
_BEND = 20  # levels of second difference
SAME_HUE = 20  # degrees; JPEG and thin lines give one color several saturations
_MOST_PIXELS = 50_000  # an even sample of this many stands for the rest


@dataclass(frozen=True)
class Swatches:
    """The colors of a panel."""

    rgb: Floats  # (n, 3)
    doubt: Floats  # how far off each may be, in CAM02-UCS units

    def __getitem__(self, keep: Mask) -> "Swatches":
        return Swatches(self.rgb[keep], self.doubt[keep])


def swatches(raster: Raster, within: Mask, strokes: bool = True) -> Swatches:
    """The real colors among the pixels `within` a panel."""
    inked = within & (raster.strength > FAINT)
    # Black takes a tint from its neighbors, so a color must not be too dark.
    lit = raster.rgb.max(axis=0) > _BLACK
    colored = inked & lit & (raster.chroma > COLORED)
    least = max(12, _LEAST_LENGTH * sqrt(within.size))
    areas = _areas(raster, colored & raster.calm, least)
    busy = erode(inked, 2) & colored & ~raster.calm
    if np.count_nonzero(busy) > _TEXTURED * within.size:
        return _field(raster, areas, busy & erode(lit, 1), colored, least)
    gray = erode(inked & ~colored & raster.calm, 3)
    grays = _areas(raster, gray, max(least, _LEAST_GRAY_AREA * within.size))
    lines = _strokes(raster, colored, least) if strokes else np.empty((0, 3))
    broad = np.count_nonzero(erode(inked & (raster.strength <= _PALE), _THIN + 2)) > least
    rgb = _without_echoes(np.concatenate([areas, grays]), lines, bands=bool(broad))
    return Swatches(rgb, np.full(len(rgb), DOUBT))


def _field(raster: Raster, areas: Floats, busy: Mask, colored: Mask, least: float) -> Swatches:
    """The colors of a field that is full of detail, given the `areas` of its calm parts."""
    count = np.count_nonzero(busy)
    calm_enough = np.count_nonzero(colored & raster.calm) > _SMOOTH * count
    unblended = busy & _steady(raster.rgb)
    if not calm_enough and np.count_nonzero(unblended) < count / 2:
        # Where everything is an edge, the lightest and darkest points are the least blended.
        shade = raster.shade
        unblended = busy & ((shade == dilate(shade, 1)) | (shade == erode(shade, 1)))
    specks = _areas(raster, unblended, least, coarseness=2)
    doubts = [DOUBT if calm_enough else 2 * DOUBT, _SPECK_DOUBT]
    return Swatches(np.concatenate([areas, specks]), np.repeat(doubts, [len(areas), len(specks)]))


def _steady(rgb: Plane) -> Mask:
    """Where color changes at a steady rate, however fast: a slope of the data, not an edge."""
    signed = rgb.astype(np.int16)
    down, across = (abs(np.diff(signed, 2, axis)).max(axis=0) <= _BEND for axis in (1, 2))
    steady = np.zeros(rgb.shape[1:], bool)
    steady[1:-1, 1:-1] = down[:, 1:-1] & across[1:-1]
    return steady


def hue_gaps(degrees: Plane) -> Plane:
    """The angle between every two hues."""
    return abs((degrees[:, None] - degrees + 180) % 360 - 180)


def _without_echoes(areas: Floats, lines: Floats, bands: bool) -> Floats:
    """Both, less the colors that repeat the hue of a better witness.

    A pale version of a strong color is a line that a legend veils, or an error band; and bands
    overlap into new pale colors. A stroke in the hue of an area is most often that area's rim.
    """
    rgb = np.concatenate([areas, lines])
    is_area = np.arange(len(rgb)) < len(areas)
    strength = LEVELS * (1 - rgb.min(axis=1))
    akin = hue_gaps(np.where(LEVELS * chroma(rgb) > COLORED / 2, hue(rgb), np.nan)) < SAME_HUE
    pale = strength <= _PALE
    tint_of = akin & (strength > 2 * strength[:, None]) & pale[:, None]
    tint = tint_of.any(axis=1) & ((akin & pale).sum(axis=1) == 1)  # several shades are a scale
    if bands and tint_of[is_area][:, ~is_area].any():
        tint |= is_area & (strength <= 1.3 * _PALE)
    rim = ~is_area & (akin & is_area & ~tint).any(axis=1)
    return rgb[~tint & ~rim]


def _pick(raster: Raster, mask: Mask) -> tuple[Plane, Plane, float]:
    """The colors and shades of a sample of `mask`, and how many pixels each stands for."""
    at = np.flatnonzero(mask)
    step = len(at) // _MOST_PIXELS + 1
    rows, columns = np.divmod(at[::step], mask.shape[1])
    return raster.rgb[:, rows, columns].T, raster.shade[rows, columns], step


def _areas(raster: Raster, mask: Mask, least: float, coarseness: float = 1) -> Floats:
    """The commonest color, which absorbs those near it; then the commonest left, and so on."""
    pixels, _, weight = _pick(raster, mask)
    if len(pixels) * weight < least:
        return np.empty((0, 3))
    _, cell, counts = np.unique(
        (pixels >> 3) @ [1024, 32, 1], return_inverse=True, return_counts=True
    )
    sums = np.column_stack([np.bincount(cell, channel) for channel in pixels.T])
    means = sums / (LEVELS * counts[:, None])
    ucs = to_ucs(means)
    least = max(least / weight, coarseness * _LEAST_SHARE * len(pixels))
    found = []
    while counts.max() >= max(least / 20 / coarseness**3, 1):
        leader = counts.argmax()
        near = ((ucs - ucs[leader]) ** 2).sum(axis=1) < (coarseness * _SAME_COLOR) ** 2
        if counts[near].sum() >= least:
            found.append(leader)
        counts[near] = 0
    return means[found]


def _strokes(raster: Raster, colored: Mask, least: float) -> Floats:
    """The colors of lines and dots too thin to have an inside.

    Antialiasing and JPEG dilute such a color but keep its hue. So take the crest of each stroke,
    group crests by hue, and let the strongest of each group speak for it.
    """
    strength = raster.strength
    ground = dilate(erode(strength, _THIN), _THIN)  # what is left when thin things are wiped off
    crest = colored & (strength > 2 * FAINT) & (ground < np.minimum(strength // 2, _PALE))
    crest &= dilate(raster.shade, 1) - raster.shade <= _CREST
    pixels, shades, weight = _pick(raster, crest)
    if len(pixels) * weight < least:
        return np.empty((0, 3))
    degrees = hue(pixels).astype(int)
    counts = np.bincount(degrees, minlength=360) * weight
    offsets = hue_gaps(np.arange(360))
    closeness = np.maximum(SAME_HUE - offsets, 0)
    least = max(least, 0.02 * counts.sum())
    found = []
    while counts.sum() >= least:
        window = offsets[(closeness @ counts).argmax()] <= SAME_HUE
        if counts[window].sum() < least:
            break
        members = (window & (counts > 0))[degrees]
        full = int(np.percentile(shades[members], 85, method="nearest"))
        found.append(pixels[members & (abs(shades.astype(int) - full) <= _CREST)].mean(axis=0))
        counts[window] = 0
    return np.reshape(found, (-1, 3)) / LEVELS
