"""Tell a color that is only used for text from one that carries data."""

from functools import cache

import numpy as np

from graysafe.arguments import Floats
from graysafe.checks.masks import Mask, Plane, Regions
from graysafe.checks.raster import COLORED, FAINT, Raster
from graysafe.checks.swatches import SAME_HUE
from graysafe.color.hexagon import hue

_TALLEST = 0.15  # letter, as a share of the panel's long side
_SMALL_PRINT = 16  # pixels; up to this height the letters of a word may run together
_MOSTLY = 0.7  # of a color's ink
_MOST_MARKS = 1000  # that are compared with each other
_TURN = 256  # hues are held in 8 bits, so that their differences wrap around


def only_text(raster: Raster, within: Mask, rgb: Floats) -> Mask:
    """For each color of `rgb`, whether the ink of its hue `within` a panel is all lettering."""
    red, green, blue = (raster.rgb >> 3).astype(np.uint16)
    hues = _hue_table().take(red << 10 | green << 5 | blue)
    inked = within & (raster.chroma > COLORED)
    window = round(SAME_HUE * _TURN / 360)
    verdicts = []
    for color in rgb:
        start = np.uint8((_in_bits(color) - window) % _TURN)
        # Half the color's own strength traces the outline of an antialiased mark.
        strong = raster.strength > max(FAINT, int(127 * (1 - color.min())))
        verdicts.append(_is_text(Regions.of(inked & strong & (hues - start <= 2 * window))))
    return np.array(verdicts, bool)


def _in_bits(rgb: Floats) -> Plane:
    return (np.nan_to_num(hue(rgb)) * _TURN / 360).astype(int)


@cache
def _hue_table() -> Plane:
    """The hue of every color of 5 bits a channel."""
    return _in_bits(np.indices((32, 32, 32)).reshape(3, -1).T / 31).astype(np.uint8)


def _is_text(marks: Regions) -> bool:
    """Letters stand close in rows, have several strokes unlike dashes, and vary unlike markers."""
    if not len(marks.region):
        return False
    ink = np.bincount(marks.region, marks.end - marks.begin)[:_MOST_MARKS]
    bounds = marks.bounds()[:_MOST_MARKS]
    sizes = bounds[:, 2:] - bounds[:, :2]
    strokes = np.bincount(marks.region)[:_MOST_MARKS] / sizes[:, 0]  # in an average row
    short, long = np.sort(sizes).T
    small = (short <= _TALLEST * max(marks.shape)) & (long <= 10 * short)
    word = (
        (short <= _SMALL_PRINT)
        & (long >= 1.5 * short)
        & (strokes >= 1.5)
        & (ink > sizes.prod(1) / 3)
    )
    letters = small & (word | _in_row(bounds) | _in_row(bounds[:, [1, 0, 3, 2]]))
    if ink[letters].sum() < _MOSTLY * ink.sum():
        return False
    typical = abs(sizes[letters] - np.median(sizes[letters], axis=0)).max(axis=1) <= 1
    repeated = len(typical) >= 8 and typical.mean() > 0.8
    return bool(ink[letters & (strokes >= 1.2)].sum() > 0.4 * ink.sum() and not repeated)


def _in_row(bounds: Plane) -> Mask:
    """Whether each box has a close neighbor to its side, of about its height and level with it."""
    top, left, bottom, right = bounds.T.astype(np.int32)
    height = bottom - top
    taller = np.maximum.outer(height, height)
    shared = np.minimum.outer(bottom, bottom) - np.maximum.outer(top, top)
    gap = np.maximum.outer(left, left) - np.minimum.outer(right, right)
    beside = (2 * shared >= taller) & (gap <= 0.7 * taller) & (gap >= -0.2 * taller)
    np.fill_diagonal(beside, False)
    return beside.any(axis=1) & (height >= 4)
