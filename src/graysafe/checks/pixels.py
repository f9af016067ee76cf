"""Check a picture from its pixels: in each panel, do clearly different colors share a gray?"""

from collections.abc import Iterator

import numpy as np
from PIL import Image

from graysafe.arguments import Floats
from graysafe.checks import advice
from graysafe.checks.layout import has_axis, panels
from graysafe.checks.lettering import only_text
from graysafe.checks.masks import Box, Mask
from graysafe.checks.raster import COLORED, Raster
from graysafe.checks.report import Finding
from graysafe.checks.swatches import DOUBT, SAME_HUE, Swatches, hue_gaps, swatches
from graysafe.color.gray import DEFAULT_MODEL, MODELS
from graysafe.color.hexagon import hue
from graysafe.color.rgb import as_hex
from graysafe.color.routes import Routes
from graysafe.measures.separation import collide, differences, gray_gaps, thinned

_STEEPEST = 3.0  # the most CAM02-UCS units that a safe map changes per level of gray
_SLENDER = 6  # a colorbar is at least this many times as long as it is wide
_FEWEST_BANDS, _MOST_CATEGORIES = 5, 14


def pixel_findings(image: Image.Image, models: Routes) -> Iterator[Finding]:
    """A finding for each panel of `image` in which colors collide."""
    if Image.getmodebase(image.mode) == "L" and image.mode != "P":
        return
    raster = Raster.of(image)
    reported = np.empty((0, 3))
    for box, within, colors in _panel_colors(raster):
        hits = _collisions(colors, models)
        if hits and len(colors.rgb) <= _MOST_CATEGORIES:
            colors = colors[~only_text(raster[box], within, colors.rgb)]
            hits = _collisions(colors, models)
        if hits and not _is_key(within, raster, colors, reported):
            reported = thinned(np.concatenate([reported, colors.rgb]))
            yield _finding(_place(box, raster), colors, hits)


def _is_key(within: Mask, raster: Raster, colors: Swatches, reported: Floats) -> bool:
    """Whether this is only the colorbar or the outside legend of what has been reported."""
    if not len(reported):
        return False
    if max(within.shape) > _SLENDER * min(within.shape):
        return True
    count = len(colors.rgb)
    nearest = differences(np.concatenate([colors.rgb, reported]))[:count, count:].min(axis=1)
    return within.shape == raster.calm.shape and bool((nearest < 2 * DOUBT).all())


def _finding(where: str, colors: Swatches, hits: dict[str, Floats]) -> Finding:
    worst, count = np.max(list(hits.values()), axis=0), len(colors.rgb)
    pair = as_hex(colors.rgb[sorted(divmod(int(worst.argmax()), count))])
    problem = f"{' and '.join(pair)} print as the same gray"
    if count > _MOST_CATEGORIES:
        problem, fix = f"{problem}, in a color scale", advice.FOR_UNKNOWN_MAP
    else:
        if (pairs := np.count_nonzero(worst) // 2) > 1:
            problem += f" (one of {pairs} such pairs)"
        fix = advice.for_categories(count, "line style, marker or hatch")
        if count >= _FEWEST_BANDS:
            fix += f"; for a color scale, {advice.FOR_UNKNOWN_MAP}"
    return Finding(where, problem, tuple(pair), tuple(hits), fix)


def _panel_colors(raster: Raster) -> list[tuple[Box, Mask, Swatches]]:
    """Each panel with its own pixels and their colors: largest first, and last what is left."""
    unclaimed = np.ones(raster.calm.shape, bool)
    found: list[tuple[Box, Mask, Swatches]] = []
    framed = False
    for box in reversed(panels(raster)):  # an inset takes its pixels before its parent
        panel = raster[box]
        colors = swatches(panel, unclaimed[box])
        axis = has_axis(panel)
        framed |= axis
        if axis or len(colors.rgb) > 1:  # one bare bar or wedge is not a panel
            found.append((box, unclaimed[box].copy(), colors))
            unclaimed[box] = False
    found.reverse()
    if (unclaimed & (raster.chroma > COLORED)).any():
        whole = slice(0, raster.calm.shape[0]), slice(0, raster.calm.shape[1])
        # Where there are axes, the thin strokes outside them are labels.
        found.append((whole, unclaimed, swatches(raster, unclaimed, strokes=not framed)))
    return [panel for panel in found if len(panel[2].rgb) > 1]


def _collisions(colors: Swatches, models: Routes) -> dict[str, Floats]:
    """For each model with collisions, how different every two colors are if they collide, or 0."""
    apart = differences(colors.rgb)
    sure = apart - np.maximum.outer(colors.doubt, colors.doubt)
    sure[hue_gaps(hue(colors.rgb)) < SAME_HUE] = 0
    # Neighbors on a scale are meant to be close in gray. Only a tie or a fold is a fault.
    allowance = _STEEPEST - 1 if _is_scale(colors) else 0
    hits = {}
    for model in models:
        gaps = gray_gaps(colors.rgb, model)
        if (hit := apart * collide(sure - allowance * gaps, gaps)).any():
            hits[model.name] = hit
    return hits


def _is_scale(colors: Swatches) -> bool:
    """Whether colors are the steps of a scale: many, or a path that never doubles back."""
    if len(colors.rgb) > _MOST_CATEGORIES:
        return True
    apart = differences(colors.rgb[np.argsort(MODELS[DEFAULT_MODEL](colors.rgb))])
    steps, strides = np.diagonal(apart, 1), np.diagonal(apart, 2)
    onward = strides + DOUBT > np.maximum(steps[1:], steps[:-1])
    return len(colors.rgb) >= _FEWEST_BANDS and bool(onward.all())


def _place(box: Box, raster: Raster) -> str:
    (top, bottom), (left, right) = (
        (f"{part.start / size:.0%}", f"{part.stop / size:.0%}")
        for part, size in zip(box, raster.calm.shape, strict=True)
    )
    return f"panel at {left}-{right} across, {top}-{bottom} down"
