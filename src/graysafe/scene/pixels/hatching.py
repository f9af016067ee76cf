"""Recognize a hatch by the directions along which it runs on."""

import numpy as np

from graysafe.scene.pixels.masks import Mask, dilate, erode

Hatch = tuple[bool, ...]  # across, down and the two diagonals

_PATTERNED = 0.045, 0.6  # the least and the most of an area that a hatch covers
_LINE = 2  # pixels; half the width of the widest hatch line
_INSIDE = 5  # pixels from the edge of an area
_SMOOTHER = 0.6  # along a hatch, there are fewer changes than across it, by this factor


def hatch_of(odd: Mask, inside: Mask) -> Hatch | None:
    """The hatch that the `odd` pixels `inside` an area make, if they are enough for one."""
    if not inside.any() or not _PATTERNED[0] < odd[inside].mean() < _PATTERNED[1]:
        return None
    changes = []
    for down, across in ((0, 1), (1, 0), (1, 1), (1, -1)):
        moved, both = (np.roll(each, (down, across), (0, 1)) for each in (odd, inside))
        changes.append(((odd != moved) & inside & both).sum() / np.hypot(down, across))
    return tuple(bool(each <= _SMOOTHER * max(changes)) for each in changes)


def hatch_over(own: Mask, plain: Mask) -> Hatch | None:
    """The hatch of `plain` ink that cuts up the area of one color, if there is one."""
    whole = erode(dilate(own, _LINE), _LINE)
    inside = erode(whole, _INSIDE)
    if np.count_nonzero(inside) < np.count_nonzero(whole) / 3:
        return None
    return (
        hatch_of(~own, inside) if plain[~own & inside].sum() >= (~own & inside).sum() / 2 else None
    )
