"""Move the pixels of a field from one color scale to another, and leave what lies on top."""

from dataclasses import dataclass
from itertools import product
from math import hypot

import numpy as np

from graysafe.arguments import Floats
from graysafe.checks.shades import VISIBLE
from graysafe.color.gray import DEFAULT_MODEL, MODELS
from graysafe.color.rgb import LEVELS, quantize
from graysafe.fixes.files.distinct import Distinct
from graysafe.fixes.files.jobs import ScaleArea, nearest
from graysafe.scene.pixels.masks import Mask, Plane, Regions, dilate, erode

# RGB distances from a pixel to the scale that it is on.
EXACT, MEASURED, LOSSY = 7 / LEVELS, 12 / LEVELS, 34 / LEVELS

_REACH = 4  # pixels from an edge to the field that it is an edge of
_OFFSETS = sorted(product(range(-_REACH, _REACH + 1), repeat=2), key=lambda way: hypot(*way))[1:]
_NEARBY = 0.1  # of the scale; values this close are a slope of the field, not an edge
_GRAYISH = 20 / LEVELS  # chroma
_SAME = 2 / LEVELS
_MOSTLY_MARK = 0.4  # the most that the field shows in a pixel of a mark
_FRAME = 0.015  # of an area's long side, within which a dark line is its frame
_STARK = 0.38  # from middle gray; black and white marks are beyond
_HALO, _FAINT_HALO = 0.85, 0.5  # how strong a halo is; the second for a mesh of lines
_MESH = 0.03  # of a field is hidden marks, when those are a mesh

_gray = MODELS[DEFAULT_MODEL]


def tolerance_of(area: ScaleArea, lossy: bool) -> float:
    """How far a pixel of an area may be from its scale."""
    return LOSSY if lossy else EXACT if area.exact else MEASURED


def repaint_field(pixels: Plane, area: ScaleArea, lossy: bool, within: Mask | None = None) -> None:
    """Change ``(height, width, 3)`` pixels in place, or those `within` a mask."""
    tolerance, distinct = tolerance_of(area, lossy), Distinct.of(pixels)
    rows, off = nearest(distinct.colors, area.old)
    entry = np.where(off <= tolerance, rows, -1).astype(np.int16).take(distinct.which)
    if within is not None:
        entry[~within] = -1
    for plain in (area.paper, (0, 0, 0)):
        _set_apart(entry, distinct, area, np.array(plain), lossy)
    core = _core(entry, area, lossy)
    rim = dilate(core, _REACH) & ~core
    edges = _Edges.of(pixels, entry, core, rim if within is None else rim & within, area)
    blended, field_share = edges.repainted(tolerance)
    # What is on the scale far from any field is a thin line of it, unless it is just gray.
    hued = np.ptp(distinct.colors, axis=1) > _GRAYISH
    painted = core | ((entry >= 0) & ~rim & hued.take(distinct.which))
    np.copyto(pixels, quantize(area.new).take(entry, axis=0), where=painted[..., None])
    pixels[edges.rows, edges.columns] = quantize(blended.clip(0, 1))
    if not area.is_bar:
        _add_halos(pixels, core, edges, field_share)


def _set_apart(
    entry: Plane, distinct: Distinct, area: ScaleArea, plain: Floats, lossy: bool
) -> None:
    """Where the scale holds white or black, take the paper or the ink of that color off it.

    The field comes to that color by a slope, and paper meets the field at an edge.
    """
    [center], [off] = nearest(plain[None], area.old)
    same = abs(distinct.colors - plain).max(axis=1) <= (10 if lossy else 0.5) / LEVELS
    if off > tolerance_of(area, lossy) or not same.any():
        return
    blank = same.take(distinct.which)
    if area.exact and not lossy and off > 0.9 / LEVELS:  # the map only comes near it
        entry[blank] = -1
        return
    span = max(_NEARBY * len(area.old), 1.5 * area.banded)
    near = (entry >= 0) & (abs(entry - center) <= span) & ~blank
    slope = near & erode(near | blank, 2)  # and so not the blend at an edge
    regions = Regions.of(blank)
    left, top, right, _ = regions.runs.T
    width, height = blank.shape[1] - 1, len(blank) - 1
    sloped = np.zeros(len(regions.area))
    met = np.zeros(len(regions.area))
    for y, x in (
        (top, left - 1),
        (top, right),
        (top - 1, (left + right) // 2),
        (top + 1, (left + right) // 2),
    ):
        at = y.clip(0, height), x.clip(0, width)
        sloped += np.bincount(regions.region, slope[at], len(met))
        met += np.bincount(regions.region, ~blank[at], len(met))
    paper = (sloped < met / 2) | (met == 0)
    marks = np.zeros((len(blank), width + 2), np.int8)
    chosen = paper[regions.region]
    marks[top[chosen], left[chosen]], marks[top[chosen], right[chosen]] = 1, -1
    # A seam of the field may run out into the paper, and so be one region with it.
    entry[(marks.cumsum(axis=1, dtype=np.int8)[:, :-1] > 0) & ~dilate(slope, 2)] = -1


def _core(entry: Plane, area: ScaleArea, lossy: bool) -> Mask:
    """The pixels that are surely field: far from all else, or in a flat patch of a hue."""
    on = entry >= 0
    across, down = entry[:, 1:] == entry[:, :-1], entry[1:] == entry[:-1]
    flat = np.zeros(entry.shape, bool)
    flat[:-1, :-1] = across[:-1] & down[:, :-1] & across[1:]
    flat[1:] |= flat[:-1].copy()
    flat[:, 1:] |= flat[:, :-1].copy()
    hued = np.append(np.ptp(area.old, axis=1) > _GRAYISH, False)
    return erode(on, 1) | (flat & hued.take(entry) & (not lossy))


@dataclass(frozen=True)
class _Edges:
    """The pixels next to a field, which may be blends of it with something else."""

    rows: Plane
    columns: Plane
    colors: Floats
    own: Plane  # the entry that each looks like, or -1
    beside: Plane  # the entry of the nearest pixel of field
    beyond: Plane  # that of the field on its other side, or -1
    outer: Floats  # the color one step farther from the field
    depth: Plane  # how many pixels away the field is
    area: ScaleArea

    @classmethod
    def of(cls, pixels: Plane, entry: Plane, core: Mask, rim: Mask, area: ScaleArea) -> "_Edges":
        rows, columns = np.nonzero(rim)
        margin = 3 * _REACH
        field = np.pad(np.where(core, entry, -1), margin, constant_values=-1)
        y, x = rows + margin, columns + margin
        ways, left = np.zeros((2, len(rows)), int), np.arange(len(rows))
        for way in _OFFSETS:
            found = field[y[left] + way[0], x[left] + way[1]] >= 0
            ways[:, left[found]], left = np.array(way)[:, None], left[~found]
        back = -np.sign(ways)
        across = np.array(
            [field[y + steps * back[0], x + steps * back[1]] for steps in range(1, _REACH + 1)]
        )
        beyond = across[(across >= 0).argmax(axis=0), np.arange(len(rows))]
        outer = pixels[
            (rows + back[0]).clip(0, len(core) - 1), (columns + back[1]).clip(0, core.shape[1] - 1)
        ]
        beside = field[y + ways[0], x + ways[1]]
        return cls(
            rows,
            columns,
            pixels[rows, columns] / LEVELS,
            entry[rows, columns],
            beside,
            beyond,
            outer / LEVELS,
            abs(ways).max(axis=0),
            area,
        )

    def repainted(self, tolerance: float) -> tuple[Floats, Floats]:
        """The new colors, and the share of field in each."""
        old, new, colors = self.area.old, self.area.new, self.colors
        share = self._share_of_field(old[self.beside], tolerance)
        result = colors + share[:, None] * (new - old)[self.beside]
        # Between two bands or cells, a pixel is a mix of both.
        way = old[self.beyond] - old[self.beside]
        mix = _along(colors - old[self.beside], way)
        between = (self.beyond >= 0) & (
            np.linalg.norm(old[self.beside] + mix[:, None] * way - colors, axis=1) <= tolerance
        )
        result[between] = (new[self.beside] + mix[:, None] * (new[self.beyond] - new[self.beside]))[
            between
        ]
        sloped = (self.own >= 0) & (abs(self.own - self.beside) <= _NEARBY * len(old))
        result[sloped] = new[self.own[sloped]]
        return result, np.where(between | sloped, 1, share)

    def _share_of_field(self, field: Floats, tolerance: float) -> Floats:
        """Under black, white or gray ink, the hue that is left tells how much field shows."""
        colors = self.colors
        hue, own = (each - each.mean(axis=1, keepdims=True) for each in (field, colors))
        share = _along(own, hue)
        darker = _gray(colors) < _gray(field)
        by_gray = np.where(darker, _along(colors, field), _along(1 - colors, 1 - field))
        share = np.where(np.ptp(field, axis=1) > _GRAYISH, share, by_gray)
        toward_mark = 1 - _along(colors - field, self.outer - field, empty=1)
        plain_ink = np.linalg.norm(own - share[:, None] * hue, axis=1) <= 2 * tolerance
        # A colored mark is fuller one step in, and this pixel lies between that and the field.
        share = np.where(plain_ink, share, toward_mark)
        # A blend is a pixel wide, so two like pixels in a row are all paper, or all mark.
        solid = (abs(colors - self.outer).max(axis=1) <= _SAME) & (
            (self.beyond < 0) | (self.depth > 1)
        )
        return np.where(solid, 0, share)


def _along(vectors: Floats, ways: Floats, empty: float = 0) -> Floats:
    """How far each vector goes along its way, from 0 to 1."""
    lengths = (ways**2).sum(axis=1)
    shares = np.divide(
        (vectors * ways).sum(axis=1),
        lengths,
        out=np.full(len(ways), float(empty)),
        where=lengths > 1e-5,
    )
    return shares.clip(0, 1)


def _add_halos(pixels: Plane, core: Mask, edges: _Edges, field_share: Floats) -> None:
    """Lighten or darken the field around each mark that its new color would hide."""
    old, new = edges.area.old[edges.beside], edges.area.new[edges.beside]
    hidden = (field_share < _MOSTLY_MARK) & (
        LEVELS * abs(_gray(edges.colors) - _gray(new)) < VISIBLE
    )
    hidden &= LEVELS * abs(edges.colors - old).max(axis=1) > 2 * VISIBLE
    hidden &= (
        abs(edges.colors - edges.outer).max(axis=1) < 0.5
    )  # not a mere blend on the way to one
    stark = abs(_gray(edges.colors) - 0.5) > _STARK
    mesh = np.count_nonzero(field_share < _MOSTLY_MARK) > _MESH * np.count_nonzero(core)
    # On a mesh of gray lines, a halo here and there would look like data.
    hidden &= stark | ((field_share < _MOSTLY_MARK / 4) & (not mesh))
    # White may be a hole in the data, which needs a line around it only if it cannot be seen.
    hidden &= (_gray(edges.colors) < 0.5) | (LEVELS * abs(edges.colors - new).max(axis=1) < VISIBLE)
    margin = max(_FRAME * max(core.shape), _REACH)
    for axis, places in enumerate((edges.columns, edges.rows)):
        filled = np.flatnonzero(core.any(axis=axis))
        hidden &= (places > filled.min(initial=len(core) * 99) + margin) & (
            places < filled.max(initial=0) - margin
        )
    strength = _HALO if hidden.sum() < _MESH * np.count_nonzero(core) else _FAINT_HALO
    dark = _gray(edges.colors) < 0.5
    for marks, halo in ((hidden & dark, LEVELS), (hidden & ~dark, 0)):
        if marks.any():
            ring = np.zeros(core.shape, bool)
            ring[edges.rows[marks], edges.columns[marks]] = True
            ring = dilate(ring, max(2, round(max(core.shape) / 450)))
            ring[edges.rows, edges.columns] &= field_share > 1 - _MOSTLY_MARK
            ring &= dilate(core, 1)
            pixels[ring] = np.rint(pixels[ring] * (1 - strength) + halo * strength)
