"""The designed map that does the job of an unsafe one."""

import numpy as np

from graysafe.arguments import Floats
from graysafe.catalog.registry import tables
from graysafe.catalog.uses import FOR_PRESS, VIVID
from graysafe.color.gray import DEFAULT_MODEL, MODELS
from graysafe.color.hexagon import chroma, hue
from graysafe.color.tables import interpolate
from graysafe.scene.model import ColorScale

BALANCE, RELIEF = "graysafe_balance_press", "graysafe_relief"

_LAND_AND_SEA = ("terrain", "gist_earth", "topo", "cmo.topo", "cmc.oleron", "cmc.bukavu")
_PALE_CENTER = 0.36  # chroma
_LEAST_ARM = 0.1  # of a scale's length, and of the gray scale
_RAINBOW = 200  # degrees of hue
_COAST = 0.25  # in some channel, from one entry to the next


def replacement_for(scale: ColorScale) -> str:
    """The name of the press map for a scale's job, turned to run the same way."""
    table = interpolate(scale.colors if scale.whole is None else scale.whole)
    known = (scale.name or "").removesuffix("_r")
    named = {old: name for name, use in FOR_PRESS.items() for old in use.replaces}
    named |= {old: f"{old}_press" for old in VIVID} | dict.fromkeys(_LAND_AND_SEA, RELIEF)
    if not scale.ordered:
        return "graysafe_lagoon_press"
    if known in named and named[known] != BALANCE:
        return named[known] + "_r" * (known != scale.name)
    turned = np.nansum(abs((np.diff(hue(table[chroma(table) > 0.15])) + 180) % 360 - 180))
    name = "graysafe_aurora_press" if turned > _RAINBOW else "graysafe_lagoon_press"
    name = BALANCE if known in named or center_of(table) is not None else name
    name = RELIEF if not scale.banded and coast_of(table) is not None else name
    if scale.name and scale.name.endswith("_r") and name != BALANCE:
        return f"{name}_r"
    # The end that is bluer, or failing that darker, takes the blue and dark end of ours.
    first, last = table[: len(table) // 8].mean(axis=0), table[-len(table) // 8 :].mean(axis=0)
    rise = (last - first) @ ((1.3, 0.6, -0.9) if name == BALANCE else (0.8, 0.6, -0.4))
    return name + "_r" * bool(rise < 0 and (name == BALANCE or not scale.name or known not in tables() and known == ""))


def center_of(colors: Floats) -> float | None:
    """Where a diverging scale has its pale or dark center, from 0 to 1. Others have none."""
    table = interpolate(colors)
    gray = MODELS[DEFAULT_MODEL](table)
    for sign in (1, -1):
        at = int(np.median(np.flatnonzero(sign * gray >= (sign * gray).max() - 0.004)))
        arms = sign * (gray[at] - gray[[0, -1]])
        inside = _LEAST_ARM < at / len(table) < 1 - _LEAST_ARM
        if inside and arms.min() > _LEAST_ARM and chroma(table[at]) < _PALE_CENTER:
            return at / (len(table) - 1)
    return None


def coast_of(colors: Floats) -> float | None:
    """Where a scale jumps from blue water to land, from 0 to 1, if it does."""
    jumps = abs(np.diff(colors, axis=0)).max(axis=1)
    at = int(jumps.argmax())
    sea, land = colors[: at + 1].mean(axis=0), colors[at + 1 :].mean(axis=0)
    single = jumps[at] > _COAST and np.sort(jumps)[-min(4, len(jumps))] < jumps[at] / 4
    return (at + 0.5) / len(jumps) if single and sea.argmax() == 2 != land.argmax() else None
