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
from graysafe.measures.separation import collide, differences, gray_gaps

_STEEPEST = 3.0  # the most CAM02-UCS units that a safe map changes per level of gray
_FEWEST_BANDS, _MOST_CATEGORIES = 5, 14


def pixel_findings(image: Image.Image, models: tuple[str, ...]) -> Iterator[Finding]:
    """A finding for each panel of `image` in which colors collide."""
    if Image.getmodebase(image.mode) == "L" and image.mode != "P":
        return
    raster = Raster.of(image)
    reported = False
    for box, within, colors in _panel_colors(raster):
        hits = {model: _collisions(colors, model) for model in models}
        if len(colors.rgb) <= _MOST_CATEGORIES and np.any(list(hits.values())):
            colors = colors[~only_text(raster[box], within, colors.rgb)]
            hits = {model: _collisions(colors, model) for model in models}
        if not np.any(list(hits.values())):
            continue
        if reported and max(within.shape) > 6 * min(within.shape):
            continue  # the colorbar of a panel that has been reported
        reported = True
        worst = np.max(list(hits.values()), axis=0)
        pair = as_hex(colors.rgb[sorted(divmod(int(worst.argmax()), len(worst)))])
        others = int(np.count_nonzero(worst)) // 2 - 1
        problem = f"{' and '.join(pair)} print as the same gray"
        if len(colors.rgb) > _MOST_CATEGORIES:
            problem, fix = f"{problem}, in a color scale", advice.FOR_UNKNOWN_MAP
        else:
            problem += f", as do {others} more pair{'s' * (others > 1)}" * (others > 0)
            fix = advice.for_categories(len(colors.rgb), "line style, marker or hatch")
            fix += f"; for a color scale, {advice.FOR_UNKNOWN_MAP}" * (len(colors.rgb) > 4)
        failed = tuple(model for model in models if hits[model].any())
        yield Finding(_place(box, raster), problem, tuple(pair), failed, fix)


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


def _collisions(colors: Swatches, model: str) -> Floats:
    """For every two colors, how different they are if they collide, and else 0."""
    apart, gaps = differences(colors.rgb), gray_gaps(colors.rgb, model)
    sure = apart - np.maximum.outer(colors.doubt, colors.doubt)
    sure[hue_gaps(hue(colors.rgb)) < SAME_HUE] = 0
    if _is_scale(colors):
        # Neighbors on a scale are meant to be close in gray. Only a tie or a fold is a fault.
        sure -= (_STEEPEST - 1) * gaps
    return apart * collide(sure, gaps)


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
