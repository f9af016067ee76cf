"""Rule: a color scale must not give different values the same gray."""

from collections.abc import Iterator

import numpy as np

from graysafe.checks.problem import Problem, Step, once
from graysafe.checks.remedy import Remap
from graysafe.checks.replacements import replacement_for
from graysafe.color.rgb import LEVELS, as_hex
from graysafe.color.routes import Route, Routes
from graysafe.color.tables import is_cyclic
from graysafe.color.words import in_words
from graysafe.measures.separation import (
    ambiguous_values,
    closest_categories,
    collide,
    differences,
    gray_gaps,
    tied_values,
    worst_pair,
)
from graysafe.measures.verdict import CYCLIC
from graysafe.scene.model import ColorScale, Scene

_STEEPEST = 3.0  # the most CAM02-UCS units that a safe map changes per level of gray


def ambiguous_scales(scene: Scene, routes: Routes) -> Iterator[Problem]:
    """One problem for each map, however many panels and colorbars show it."""
    problems: list[Problem] = []
    for panel in scene.panels:
        for scale in panel.scales:
            if problem := _ambiguity(scale, routes) or _extreme(scale, routes):
                first = next((each for each in problems if _are_one(each, problem)), problem)
                first.panels, first.scales = (
                    once([*first.panels, panel]),
                    once([*first.scales, scale]),
                )
                problems += [problem] * (first is problem)
                for step in first.steps:
                    step.scales[:] = first.scales
    yield from problems


def confused(scale: ColorScale, route: Route) -> tuple[int, int] | None:
    """Two colors of a scale that its gray does not keep apart, or keep in order."""
    colors = scale.colors
    if len(colors) < 2:
        return None
    if scale.ordered and not (scale.banded or scale.doubt):
        return ambiguous_values(colors, route)
    # Neighbors on a scale are meant to be close in gray, but not while far apart in color.
    apart, gaps = differences(colors), gray_gaps(colors, route)
    steep = worst_pair(apart * collide(apart - scale.doubt - (_STEEPEST - 1) * gaps, gaps))
    if steep or not scale.ordered:
        return steep
    if scale.banded:  # a few grays out of order can still be matched to the colorbar
        return ambiguous_values(colors, route, scale.doubt / 2) and closest_categories(
            colors, route
        )
    return ambiguous_values(colors, route, scale.doubt)


def _ambiguity(scale: ColorScale, routes: Routes) -> Problem | None:
    hits = {route.name: pair for route in routes if (pair := confused(scale, route))}
    if not hits:
        return None
    colors = as_hex(scale.colors[list(next(iter(hits.values())))])
    which = f"colormap {scale.name!r}" if scale.name else "the color scale"
    text = f"{which} gives different values the same gray ({' and '.join(map(in_words, colors))})"
    problem = Problem(text, [], colors, list(hits), scales=[scale])
    if scale.spelled_out:
        problem.text += ", but the values are printed on it"
        problem.sure = False
    if scale.ordered and is_cyclic(scale.colors):
        other = Remap("graysafe_aurora_press")
        problem.advice = f"it is cyclic, and {CYCLIC}: add contours or arrows, "
        problem.advice += f"or if the data does not wrap, {other}"
        return problem
    problem.steps = [Step(replacement_for(scale), [], [scale])]
    if scale.parts and scale.name:
        problem.advice = 'or keep these hues with graysafe.repair(cmap, model="all")'
    return problem


def _extreme(scale: ColorScale, routes: Routes) -> Problem | None:
    """An under, over or bad color must not print as one of the values."""
    for which, color in scale.extremes.items():
        both = np.vstack([scale.colors, color])
        hits = {
            route.name: pair
            for route in routes
            if (pair := tied_values(both, route)) and len(scale.colors) in pair
        }
        if hits:
            colors = as_hex(both[list(next(iter(hits.values())))])
            text = f"the {which} color of {scale.name!r} ({in_words(colors[1])})"
            text += " prints as one of its values"
            grays = routes[0](scale.colors)
            light = (
                LEVELS - grays.max() > grays.min()
                if which == "bad"
                else (grays[-1] > grays[0]) == (which == "over")
            )
            remedy = Remap(extremes=((which, "#ffffff" if light else "#000000"),))
            return Problem(
                text, [], colors, list(hits), scales=[scale], steps=[Step(remedy, [], [scale])]
            )
    return None


def _are_one(first: Problem, second: Problem) -> bool:
    a, b = first.scales[0], second.scales[0]
    same_remedy = [step.remedy for step in first.steps] == [step.remedy for step in second.steps]
    return a.name == b.name and same_remedy and first.sure == second.sure
