"""What to use instead."""

from matplotlib.colors import Colormap

from graysafe.catalog.recipes import DESIGNED
from graysafe.catalog.shipped import palettes
from graysafe.color.gray import DEFAULT_MODEL, MODELS
from graysafe.color.hexagon import chroma
from graysafe.color.tables import sample

FOR_UNKNOWN_MAP = 'use cmap="graysafe_lagoon", or "graysafe_balance" for data with a center'


def for_colormap(cmap: Colormap) -> str:
    """The designed map that does the job of `cmap`."""
    table = sample(cmap, 3)
    low, middle, high = MODELS[DEFAULT_MODEL](table)
    diverging = (middle - low) * (high - middle) < 0 and chroma(table[1]) < 0.3
    name = "graysafe_balance" if diverging else "graysafe_aurora"
    for designed, recipe in DESIGNED.items():
        if cmap.name.removesuffix("_r") in recipe.replaces:
            name = designed
    return f'use cmap="{name}", or keep these hues with graysafe.repair(cmap)'


def for_categories(count: int, cue: str) -> str:
    """Colors for `count` categories, or else a `cue` that is not a color."""
    if count > max(palettes()):
        return f"{count} categories are too many for gray alone: vary the {cue}"
    return f"use the colors of graysafe.palette({max(count, 2)}), or vary the {cue}"
