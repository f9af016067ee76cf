"""Rule: a mark or a text must not print as the gray of what lies under it."""

from collections.abc import Iterator

import numpy as np

from graysafe.arguments import Floats
from graysafe.checks.problem import Problem, code_of, described, once
from graysafe.color.rgb import as_hex
from graysafe.color.routes import Route, Routes
from graysafe.color.words import in_words
from graysafe.measures.separation import SAME_GRAY, collide, difference
from graysafe.scene.model import Rgba, Scene, Series

_MOSTLY = 0.5  # of a mark's samples; a line is still followed across a short lost stretch
_SMALL = 4 / 3  # times the contrast that a line or an area needs, for a marker
_SOME = 0.3  # of markers, each of which is lost for good


def vanishing(scene: Scene, routes: Routes) -> Iterator[Problem]:
    """One problem for each color that vanishes."""
    problems: dict[str, Problem] = {}
    for panel in scene.panels:
        for series in filter(is_exposed, panel.series):
            color = on_ground(series, series.look.color, series.under)
            if np.min([abs(route(color) - route(series.under)) for route in routes]) >= SAME_GRAY * _SMALL:
                continue
            need = _SMALL if series.look.kind == "markers" else 1
            apart = difference(color, series.under) - series.doubt
            lost = {route.name: collide(apart, contrast(series, series.under, route) / need) for route in routes}
            least = _SOME if series.look.kind == "markers" else _MOSTLY
            if failed := [name for name, hits in lost.items() if hits.mean() > least]:
                code, [ground] = code_of(series), as_hex(series.under[lost[failed[0]]][:1])
                text = f"{described(series)} prints as the gray of what lies under it ({in_words(ground)})"
                problem = problems.setdefault(code, Problem(text, [], [code, ground]))
                problem.panels = once([*problem.panels, panel])
                problem.routes = once(problem.routes + failed)
                problem.series.append(series)
    yield from problems.values()


def is_exposed(series: Series) -> bool:
    """Whether a series depends on its contrast with what is under it. A mere band does not."""
    look = series.look
    return len(series.under) > 0 and not look.hatch and not (series.guide and look.kind == "area")


def on_ground(series: Series, rgba: Rgba, under: Floats) -> Floats:
    """A color as it appears on each sample of what is under a series."""
    return np.multiply(rgba[:3], rgba[3]) + under * (1 - rgba[3])


def contrast(series: Series, under: Floats, route: Route) -> Floats:
    """The levels by which the most visible part of a mark differs from each sample under it."""
    parts = filter(None, (series.look.color, series.look.trim, series.look.halo))
    return np.max([abs(route(on_ground(series, part, under)) - route(under)) for part in parts], axis=0)
