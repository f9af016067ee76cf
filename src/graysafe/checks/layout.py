"""Find the panels of a picture."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from graysafe.checks.masks import Box, Mask, Plane, Regions, dilate, erode, straight_runs
from graysafe.checks.raster import COLORED, FAINT, Raster

# As shares of the picture's long side.
_LEAST_PANEL = 0.04
_GRID_LINE = 0.003  # half the white gap between the tiles of a tinted background

_RINGING = 3  # pixels; half the size of the faint specks that JPEG leaves beside ink
_LEAST_TINT = 5  # levels
_VIVID = 2 * COLORED  # levels of chroma, beyond what a spine takes on from its neighbors
_DARK = 130  # levels of strength, for a spine
_LEAST_PART = 0.15  # of a frame, for a panel that shares it or is set into it


def panels(raster: Raster) -> list[Box]:
    """The box of each panel, largest first. Only an inset lies inside another.

    A panel is what long straight runs of ink hold together: its frame, its background, its bars
    or its image. Text has no such runs, so labels do not tie one panel to the next.
    """
    side = max(raster.calm.shape)
    least = max(8, round(_LEAST_PANEL * side))
    faint = raster.calm & (raster.strength > _LEAST_TINT) & (raster.strength <= FAINT)
    structure = straight_runs(raster.strength > FAINT, least)
    structure |= dilate(erode(faint, _RINGING), _RINGING + 1 + round(_GRID_LINE * side))
    bounds = Regions.of(structure).bounds()
    sizes = bounds[:, 2:] - bounds[:, :2]
    bounds = bounds[(sizes.max(axis=1) >= least) & (sizes.min(axis=1) >= least / 4)]
    outer: list[Plane] = []
    insets: list[Plane] = []
    for bound in sorted(bounds, key=_area, reverse=True):
        while (at := _overlapped(outer, bound)) is not None:
            if _is_inset(raster, bound, outer[at]):
                insets.append(bound)
                break
            other = outer.pop(at)
            bound = np.r_[np.minimum(bound, other)[:2], np.maximum(bound, other)[2:]]
        else:
            outer.append(bound)
    parts = [part for bound in outer for part in _split(raster, bound)]
    return [_box(bound) for bound in sorted(parts + insets, key=_area, reverse=True)]


def has_axis(raster: Raster) -> bool:
    """Whether a side of a panel is a line or a tint without color, as a bare bar's is not."""
    colored = raster.chroma > _VIVID
    lined = np.where(raster.calm, raster.strength > _LEAST_TINT, raster.strength > FAINT) & ~colored
    roomy = colored.mean() < 0.7  # in a JPEG, the rim of a bare bar is a line without color, too
    return max(_sides(lined, depth=10) if roomy else _sides(_spines(raster))) > 0.8


def _box(bound: Plane) -> Box:
    return slice(bound[0], bound[2]), slice(bound[1], bound[3])


def _area(bound: Plane) -> int:
    return int(np.prod(bound[2:] - bound[:2]))


def _overlapped(others: list[Plane], bound: Plane) -> int | None:
    stack = np.reshape(others, (-1, 4))
    hits = np.flatnonzero(((stack[:, :2] < bound[2:]) & (bound[:2] < stack[:, 2:])).all(axis=1))
    return int(hits[0]) if len(hits) else None


def _sides(mask: Mask, depth: int = 4) -> list[float]:
    """How much of each side of `mask` is lined."""
    strips = (mask[:depth], mask[-depth:], mask.T[:depth], mask.T[-depth:])
    return [float(strip.any(axis=0).mean()) for strip in strips]


def _spines(raster: Raster) -> Mask:
    return (raster.strength > _DARK) & (raster.chroma <= _VIVID)


def _is_inset(raster: Raster, bound: Plane, parent: Plane) -> bool:
    if ((bound[2:] - bound[:2]) < _LEAST_PART * (parent[2:] - parent[:2])).any():
        return False
    inner = raster[_box(bound)]
    solid = (
        np.median(inner.strength) > FAINT and np.ptp(np.percentile(inner.strength, [20, 80])) < 8
    )
    return min(_sides(_spines(inner))) > 0.9 and not solid  # a solid one is an outlined bar


def _split(raster: Raster, bound: Plane) -> Iterator[Plane]:
    """Cut a frame at the spines that panels without a gap share."""
    inner = raster[_box(bound)]
    spines, colored = _spines(inner), inner.chroma > _VIVID
    for top, bottom in pairwise(_cuts(spines, colored)):
        for left, right in pairwise(_cuts(spines.T, colored.T)):
            yield np.array([top, left, bottom, right]) + np.tile(bound[:2], 2)


def _cuts(spines: Mask, colored: Mask) -> list[int]:
    """The first row, each row of a shared spine, and the end."""
    height = len(spines)
    ruled = np.count_nonzero(spines, axis=1) > 0.93 * spines.shape[1]
    rules = np.flatnonzero(np.diff(ruled, prepend=False, append=False)).reshape(-1, 2)
    cuts = []
    first, last = rules.T
    for begin, end in rules[(first > 8) & (last < height - 8) & (last - first < 8)]:
        above, below = colored[begin - 3].mean(), colored[end + 2].mean()
        # Data crosses a zero line, and bars stand on both its sides. Only images flank a spine.
        if min(above, below) == 0 or min(above, below) > 0.9:
            cuts.append(int(begin))
    cuts = [0, *cuts, height]
    return cuts if np.diff(cuts).min() >= _LEAST_PART * height else [0, height]
