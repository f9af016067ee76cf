"""Find the series of one axes that differ only by colors which print as the same gray."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from graysafe.arguments import Floats
from graysafe.checks import advice
from graysafe.checks.report import Finding
from graysafe.checks.series import Form, Series
from graysafe.color.rgb import as_hex
from graysafe.color.routes import Route, Routes
from graysafe.measures.separation import (
    collide,
    differences,
    gray_gaps,
    thinned,
    tied_values,
)

MOST_CATEGORIES = 32  # more colors than this in one form are samples of a continuous scale
_BOLDER = 2  # a line this many times as wide as another is told from it
_PAIRS_SHOWN = 4


def colliding_series(
    series: list[Series], background: Floats, where: str, models: Routes
) -> Iterator[Finding]:
    """One finding for each form (solid lines, say, or plain bars) in which colors collide."""
    by_form: dict[Form, dict[object, Series]] = defaultdict(dict)
    for each in series:
        by_form[each.form].setdefault((each.rgba, each.width), each)
    for form, distinct in by_form.items():
        everyone = list(distinct.values())
        group = [everyone[index] for index in thinned(np.arange(len(everyone)))]
        rgb = np.array([each.printed(background) for each in group])
        hits = {model: _pairs(group, rgb, model) for model in models}
        if pairs := sorted({pair for found in hits.values() for pair in found}):
            a, b = pairs[0]
            # Where the bodies are of one color, it is the trims that collide.
            part = int(np.array_equal(rgb[a, 0], rgb[b, 0]))
            colors = as_hex(rgb[:, part])
            names = [f"{each} ({color})" for each, color in zip(group, colors, strict=True)]
            listed = "; ".join(f"{names[a]} and {names[b]}" for a, b in pairs[:_PAIRS_SHOWN])
            if len(pairs) > _PAIRS_SHOWN:
                listed += f"; {len(pairs) - _PAIRS_SHOWN} more pairs"
            involved = np.unique(pairs)
            yield Finding(
                where,
                f"these print as the same gray: {listed}",
                tuple(colors[index] for index in involved),
                tuple(model.name for model in models if hits[model]),
                _fix(form, len(set(colors))),
                tuple(dict.fromkeys(group[index].label for index in involved)),
            )


def vanishing_series(
    series: list[Series], background: Floats, where: str, models: Routes
) -> Iterator[Finding]:
    """A finding for each series that shows on screen and prints as its background."""
    plain = [each for each in series if not each.form.hatch and each.form.kind != "guide"]
    distinct = {each.rgba: each for each in plain}
    if len(distinct) > MOST_CATEGORIES:
        return
    for each in distinct.values():
        rgb = np.array([[background, background], each.printed(background)])
        if hit := tuple(model.name for model in models if _print_alike(rgb, model)[0, 1]):
            ground, color = as_hex(rgb[:, 0])
            yield Finding(
                where,
                f"{each} ({color}) prints as the gray of the background ({ground})",
                (color, ground),
                hit,
                "use a color of graysafe.palette(n) on white, or add an outline",
                (each.label,),
            )


def _pairs(group: list[Series], rgb: Floats, model: Route) -> list[tuple[int, int]]:
    if len(np.unique(rgb[:, 0], axis=0)) > MOST_CATEGORIES:
        return [tie] if (tie := tied_values(rgb[:, 0], model)) else []
    widths = np.array([each.width or 1 for each in group])
    ratios = widths[:, None] / widths
    alike = _print_alike(rgb, model) & (np.maximum(ratios, ratios.T) < _BOLDER)
    return [(int(a), int(b)) for a, b in np.argwhere(np.triu(alike))]


def _print_alike(rgb: Floats, model: Route) -> NDArray[np.bool_]:
    """For ``(n, 2, 3)`` bodies and trims: a part differs on screen, and neither does in gray."""
    body, trim = rgb[:, 0], rgb[:, 1]
    gaps = np.maximum(gray_gaps(body, model), gray_gaps(trim, model))
    return collide(np.maximum(differences(body), differences(trim)), gaps)


def _fix(form: Form, count: int) -> str:
    if count > MOST_CATEGORIES:
        return advice.FOR_UNKNOWN_MAP
    if form.kind == "area":
        return advice.for_categories(count, "hatch")
    return advice.for_categories(count, "marker" if form.dashes is None else "line style or marker")
