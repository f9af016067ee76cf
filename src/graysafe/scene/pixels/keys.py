"""Find legends: small samples in a column or a row, each with text beside it."""

from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np
from PIL import Image

from graysafe.arguments import Floats
from graysafe.color.rgb import LEVELS
from graysafe.scene import outlines
from graysafe.scene.model import Box, Look, Rgba, is_neutral
from graysafe.scene.pixels.hatching import hatch_of
from graysafe.scene.pixels.lettering import Row
from graysafe.scene.pixels.masks import Plane, groups
from graysafe.scene.pixels.raster import COLORED, Raster, difference

# In heights of the text.
_FARTHEST_TEXT = 4.0
_OFF_LEVEL = 0.55
_TALLEST_KEY, _LONGEST_KEY = 3.6, 12
_OFF_COLUMN = 0.5
_LINE_SPACING = 4.5
_COLUMN_SPACING = 9

_LEAST_TEXT = 4  # pixels
_MOST_ROWS = 3000
_SPINE = 110  # levels of strength
_SPECK, _SPECK_BLUR = 0.0075, 0.2  # the first is a share of the picture's long side: 1.3 mm of 180
_SAME_PICTURE = 0.13  # of two keys' ink may differ
_SWATCH = 0.85  # of its box is filled by a swatch, and 0.79 by a disc
_LINE = 2.4  # a key this many times as long as it is tall is a line, unless it is thick
_THICKEST_LINE = 0.5  # in heights of the text


@dataclass(frozen=True)
class Key:
    """One entry of a legend."""

    box: Box
    text: Box


def legends_of(raster: Raster, rows: list[Row]) -> list[list[Key]]:
    """The keys of each legend. The text is on their right, or as gnuplot has it, on their left."""
    texts = [
        row
        for row in rows
        if row.box.height >= _LEAST_TEXT and (row.lettered or not (row.colored or row.solid))
    ]
    samples = [row for row in rows if row.colored]  # hatching can be as intricate as letters
    samples += [
        row
        for row in rows
        if not row.colored
        and not row.lettered
        and row.box.width >= 1.8 * row.box.height
        and row.box.width > 2 * _LEAST_TEXT
    ]
    if not texts or len(samples) * len(texts) > _MOST_ROWS**2:
        return []
    found = [legend for side in (1, -1) for legend in _legends(raster, samples, texts, side)]
    legends: list[list[Key]] = []
    taken: set[Box] = set()
    for legend in sorted(found, key=len, reverse=True):
        boxes = {box for key in legend for box in (key.box, key.text)}
        if not boxes & taken:
            legends.append(
                sorted(legend, key=lambda key: (key.box.left // key.text.height, key.box.top))
            )
            taken |= boxes
    return legends


def _legends(raster: Raster, samples: list[Row], texts: list[Row], side: int) -> list[list[Key]]:
    text_boxes = np.array([row.box for row in texts])
    left, top, right, bottom = text_boxes.T
    height = bottom - top
    keys, hued = [], []
    for row in samples:
        box = row.box
        gap = left - box.right if side > 0 else box.left - right
        fits = (abs((top + bottom) / 2 - box.center[1]) <= _OFF_LEVEL * height) & (gap >= 0)
        fits &= (gap <= _FARTHEST_TEXT * height) & (box.height <= _TALLEST_KEY * height)
        fits &= (box.width <= _LONGEST_KEY * height) & (box.width >= 0.6 * box.height)
        if fits.any() and box.width >= 3:
            text = texts[np.where(fits, gap, np.inf).argmin()]
            words = row.lettered and text.colored
            if not words and _is_clear_between(raster, box, text.box):
                keys.append(Key(box, text.box))
                hued.append(row.colored)
    pairs = (
        [(a, b) for a in range(len(keys)) for b in range(a) if _neighbors(keys[a], keys[b])]
        if len(keys) < 200
        else []
    )
    legend = groups(len(keys), *np.array(pairs, int).reshape(-1, 2).T)
    found = [
        [key for key, number in zip(keys, legend, strict=True) if number == wanted]
        for wanted in np.flatnonzero((np.bincount(legend) > 1) & (np.bincount(legend, hued) > 0))
    ]
    # Stray dark marks can pass for digits, but they do not stand by keys of one size.
    written = {row.box for row in texts if row.lettered}
    return [
        each
        for each in found
        if any(key.text in written for key in each)
        or (
            np.ptp([key.box.width for key in each]) <= 1
            and np.ptp([key.text.height for key in each]) <= 1
        )
    ]


def _is_clear_between(raster: Raster, key: Box, text: Box) -> bool:
    """Whether no spine runs between, as one does between a tick label and a mark."""
    left, right = min(key.right, text.right), max(key.left, text.left)
    between = Box(left, text.top - text.height / 2, right, text.bottom + text.height / 2)
    return not (raster[between].strength > _SPINE).all(axis=0).any()


def entries_of(raster: Raster, keys: list[Key]) -> list[tuple[Look, Rgba]]:
    """The look of each key, and the color around it. Keys with one picture get one form."""
    looks = [_look_of(raster, key) for key in keys]
    for a, b in combinations(range(len(keys)), 2):
        (one, _, one_ink), (other, ground, other_ink) = looks[a], looks[b]
        sizes = np.array([one_ink.shape, other_ink.shape])
        same_size = (
            np.ptp(sizes, axis=0) <= 1 + 0.05 * sizes[0]
        ).all() and sizes.min() > _LEAST_TEXT
        if (
            same_size
            and (one.trim, one.hatch) == (other.trim, other.hatch)
            and _unshared(one_ink, other_ink) < _SAME_PICTURE
        ):
            looks[b] = replace(one, color=other.color), ground, other_ink
    return [(_as_printed(look, raster), ground) for look, ground, _ in looks]


def _unshared(first: Floats, second: Floats) -> float:
    a, b = (
        np.asarray(Image.fromarray(np.float32(ink)).resize((16, 8), Image.Resampling.BILINEAR))
        for ink in (first, second)
    )
    return float(abs(a - b).sum() / np.maximum(a, b).sum())


def _as_printed(look: Look, raster: Raster) -> Look:
    """A picture is printed at most a page wide, and then only gross shapes show in a speck."""
    if look.marker and look.marker.size < _SPECK * raster.side:
        return replace(look, marker=replace(look.marker, blur=look.marker.blur + _SPECK_BLUR))
    return look


def _neighbors(first: Key, second: Key) -> bool:
    """Whether two keys stand one above the other, or one after the other's text."""
    size = max(first.text.height, second.text.height)
    if first.text == second.text or min(first.text.height, second.text.height) < size / 2.5:
        return False
    across, down = abs(np.subtract(first.box.center, second.box.center))
    # A dashed key may end in a gap, and text may be centered, but something lines up exactly.
    edges = abs(np.subtract([first.box, first.text], [second.box, second.text]))[:, ::2]
    aligned = min(across, *edges[0]) <= 1 + size / 12 and (
        across <= _OFF_COLUMN * size or edges[1].min() <= size / 4
    )
    stacked = aligned and 0.7 * size <= down <= _LINE_SPACING * size
    one, other = sorted(Box.around([key.box, key.text]) for key in (first, second))
    in_line = (
        down <= 1 + size / 8
        and abs(first.text.center[1] - second.text.center[1]) <= size / 3
        and 0 < other.left - one.right <= _COLUMN_SPACING * size
    )
    return bool(stacked or in_line)


def _look_of(raster: Raster, key: Key) -> tuple[Look, Rgba, Floats]:
    """What a key looks like, the color around it, and its ink from 0 to 1."""
    around = raster[key.box.grown(2)].rgb
    ground = np.median(np.concatenate([around[:, 0], around[:, -1]], axis=1), axis=1)
    rgb = raster[key.box].rgb
    contrast = difference(rgb, ground.astype(np.uint8)[:, None, None])
    if (
        body := contrast > 0.3 * contrast.max()
    ).any() and contrast.max() > 100:  # without JPEG's halo
        rows, columns = (np.flatnonzero(body.any(axis=axis)) for axis in (1, 0))
        crop = slice(rows[0], rows[-1] + 1), slice(columns[0], columns[-1] + 1)
        rgb, contrast = rgb[(slice(None), *crop)], contrast[crop]
    height, width = contrast.shape
    rim = min(height, width) // 5 + (min(height, width) > 4)
    inside = rgb[(slice(None), *(slice(rim, side - rim) for side in contrast.shape))]
    filled = (contrast > min(COLORED, contrast.max() / 2)).mean()
    tall = height > _THICKEST_LINE * key.text.height
    squarish = width < 1.3 * height and height < 1.5 * key.text.height
    color = _strongest(rgb, contrast)
    ink = np.clip(contrast / max(abs(np.multiply(color[:3], LEVELS) - ground).max(), 1), 0, 1)
    if (
        tall
        and (filled >= _SWATCH or _is_framed(contrast))
        and not (squarish and _is_round(contrast))
    ):
        look = _swatch(rgb, inside)
    elif width < _LINE * height and not _has_stubs(ink):
        look = Look("markers", color, marker=outlines.from_pixels(ink))
    else:
        look = _line(ink, color)
    return look, tuple(ground / LEVELS), ink


def _is_framed(contrast: Plane) -> bool:
    sides = contrast[:2], contrast[-2:], contrast.T[:2], contrast.T[-2:]
    return all((side.max(axis=0) > contrast.max() / 3).mean() > 0.9 for side in sides)


def _is_round(contrast: Plane) -> bool:
    """Whether the corners are empty."""
    return bool(contrast[[0, 0, -1, -1], [0, -1, 0, -1]].mean() < 0.15 * contrast.max())


def _has_stubs(ink: Floats) -> bool:
    """Whether a marker has a line through it."""
    thickness = ink.sum(axis=0)
    ends = max(len(thickness) // 6, 1)
    wide = ink.shape[1] > 1.4 * ink.shape[0]
    return bool(wide and max(thickness[:ends].max(), thickness[-ends:].max()) < 0.5 * len(ink))


def _strongest(rgb: Plane, contrast: Plane) -> Rgba:
    """The color of the fullest pixels, and of the colored ones if there are enough."""
    colored = np.ptp(rgb, axis=0) > COLORED
    among = colored if colored.sum() >= (contrast > contrast.max() / 2).sum() / 3 else contrast > 0
    among = among if among.any() else ~among
    fullest = among & (contrast >= np.percentile(contrast[among], 75))
    return (*(np.median(rgb[:, fullest], axis=1) / LEVELS).tolist(), 1.0)


def _swatch(rgb: Plane, inside: Plane) -> Look:
    pixels = inside.reshape(3, -1)
    hued = pixels[:, np.ptp(pixels, axis=0) >= np.median(np.ptp(pixels, axis=0))]
    body = np.median(hued, axis=1)
    odd = abs(inside - body[:, None, None]).max(axis=0) > 2 * COLORED
    rim = np.concatenate([rgb[:, :2, :].reshape(3, -1), rgb[:, -2:, :].reshape(3, -1)], axis=1)
    edge = rim[:, np.ptp(rim, axis=0).argmax()] / LEVELS
    color = (*(body / LEVELS).tolist(), 1.0)
    # An edge counts only where it alone has a hue: thin lines are too blurred to compare.
    trim = (*edge.tolist(), 1.0) if is_neutral(color) and np.ptp(edge) > 0.3 else None
    return Look.of("area", color, trim, hatch=hatch_of(odd, np.ones_like(odd)))


def _line(ink: Floats, color: Rgba) -> Look:
    """A line that may be dashed, and may carry a marker."""
    thickness = ink.sum(axis=0)
    drawn = thickness > min(0.35 * np.percentile(thickness, 60), 0.8)
    width = float(np.percentile(thickness[drawn], 15)) if drawn.any() else 1.0
    extent = (ink > 0.4).sum(axis=0)
    bulges = np.flatnonzero(extent > 1.5 * width + 1.5)
    marker = None
    if len(bulges) > 1 and len(ink) > 2 * width + 1:
        middle = np.median(bulges[abs(bulges - bulges[len(bulges) // 2]) <= len(ink)]) + 0.5
        first = max(round(middle - len(ink) / 2), 0)
        marker = outlines.from_pixels(ink[:, first : first + len(ink)])
        drawn[max(first - 2, 0) : first + len(ink) + 2] = True
    stretches = np.diff(np.flatnonzero(np.diff(np.r_[0, drawn, 0])))
    dashes: tuple[float, ...] = ()
    if len(stretches) > 1:
        on = stretches[::2] if marker is None else stretches[[0, -1]]
        whole = on[:-1] if len(on) > 2 else on[:1]  # the key may end within a dash
        lengths = [whole.max(), whole.min()] if whole.max() > 2 * whole.min() + 1 else [whole.max()]
        dashes = tuple(float(length / max(width, 1)) for length in lengths)
    return Look("line", color, width=max(width, 1.5), dashes=dashes, marker=marker)
