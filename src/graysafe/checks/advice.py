"""What to use instead."""

from matplotlib.colors import Colormap

from graysafe.catalog.shipped import palettes
from graysafe.catalog.uses import FOR_PRESS
from graysafe.color.gray import DEFAULT_MODEL, MODELS
from graysafe.color.hexagon import chroma
from graysafe.color.tables import is_cyclic, sample
from graysafe.measures.verdict import CYCLIC

FOR_UNKNOWN_MAP = (
    'use cmap="graysafe_lagoon_press", or "graysafe_balance_press" for data with a center'
)


def for_colormap(cmap: Colormap) -> str:
    """The designed map that does the job of `cmap`."""
    if is_cyclic(sample(cmap)):
        return f"{CYCLIC}: mark the values with contours or arrows, or {FOR_UNKNOWN_MAP}"
    table = sample(cmap, 3)
    low, middle, high = MODELS[DEFAULT_MODEL](table)
    diverging = (middle - low) * (high - middle) < 0 and chroma(table[1]) < 0.3
    name = "graysafe_balance_press" if diverging else "graysafe_aurora_press"
    for designed, recipe in FOR_PRESS.items():
        if cmap.name.removesuffix("_r") in recipe.replaces:
            name = designed
    return f'use cmap="{name}", or keep these hues with graysafe.repair(cmap, model="all")'


def for_categories(count: int, cue: str) -> str:
    """Colors for `count` categories, or else a `cue` that is not a color."""
    if count > max(palettes()):
        return f"{count} categories are too many for gray alone: vary the {cue}"
    return f"use the colors of graysafe.palette({max(count, 2)}, press=True), or vary the {cue}"
