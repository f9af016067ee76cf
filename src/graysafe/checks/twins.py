"""Rule: two scales in one panel must not print as the same ramp."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from graysafe.checks.problem import Problem, Step, once
from graysafe.checks.remedy import Remap
from graysafe.color.gray import DEFAULT_MODEL, MODELS
from graysafe.color.hexagon import chroma, hue
from graysafe.color.rgb import as_hex
from graysafe.color.routes import Route, Routes
from graysafe.color.tables import interpolate
from graysafe.measures.separation import SAME_GRAY, difference
from graysafe.scales.solver import capped_chroma_rgb
from graysafe.scene.model import ColorScale, Scene

_CLEARLY_DIFFERENT = 15  # CAM02-UCS
_MOSTLY = 0.5  # of the shorter scale
_HUED = 0.1  # mean chroma; a gray scale under another is relief or a backdrop
_GRAYS = 0.1, 0.95  # the range that the scales are given shares of
_APART = 0.1  # of gray between two shares
_STOPS = 5


def twin_scales(scene: Scene, routes: Routes) -> Iterator[Problem]:
    """One problem for each set of such scales."""
    problems: dict[object, Problem] = {}
    for panel in scene.panels:
        scales = [
            each
            for each in panel.scales
            if each.ordered and each.drawn and chroma(each.colors).mean() > _HUED
        ]
        pairs = [
            (a, b)
            for a, b in combinations(scales, 2)
            if a.kind == b.kind and (a.name != b.name or not a.name)
        ]
        hits = [
            (pair, route.name) for pair in pairs for route in routes if _print_alike(*pair, route)
        ]
        if hits:
            twins: list[ColorScale] = once([scale for pair, _ in hits for scale in pair])
            names = " and ".join(
                repr(each.name) if each.name else "a color scale" for each in twins
            )
            colors = as_hex(np.array([each.colors[len(each.colors) // 2] for each in twins]))
            new = Problem(
                f"{names} print as the same ramp", [], colors, once([name for _, name in hits])
            )
            new.steps = [
                Step(_share(each, index, len(twins)), [], []) for index, each in enumerate(twins)
            ]
            problem = problems.setdefault(names, new)
            problem.panels.append(panel)
            problem.scales += twins
            for step, scale in zip(problem.steps, twins, strict=True):
                step.scales.append(scale)
    yield from problems.values()


def _print_alike(first: ColorScale, second: ColorScale, route: Route) -> bool:
    """Whether most of a scale has the gray of a clearly different color of the other."""
    shorter, longer = sorted((first.colors, second.colors), key=lambda each: np.ptp(route(each)))
    gaps = abs(route(shorter)[:, None] - route(longer))
    apart = difference(shorter, longer[gaps.argmin(axis=1)])
    return bool(np.mean((gaps.min(axis=1) < SAME_GRAY) & (apart > _CLEARLY_DIFFERENT)) > _MOSTLY)


def _share(scale: ColorScale, index: int, count: int) -> Remap:
    """A gradient in a scale's main hue, within its own share of the gray scale."""
    model = MODELS[DEFAULT_MODEL]
    table = interpolate(scale.colors if scale.whole is None else scale.whole, _STOPS)
    edges = np.linspace(_GRAYS[0], _GRAYS[1] + _APART, count + 1)
    grays = np.linspace(edges[index], edges[index + 1] - _APART, _STOPS)
    grays = grays[::-1] if model(table[0]) > model(table[-1]) else grays
    hues = np.full(_STOPS, hue(table[chroma(table).argmax()]))
    return Remap(stops=tuple(as_hex(capped_chroma_rgb(hues, grays, np.full(_STOPS, 0.3), model))))
