"""Choose new shades for colliding colors: the same hues, moved as little as it takes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from graysafe.arguments import Floats
from graysafe.checks.forms import Pair
from graysafe.color.gray import MODELS
from graysafe.color.hexagon import chroma, hue
from graysafe.color.press import load_press
from graysafe.color.rgb import LEVELS, quantize
from graysafe.color.routes import Route, Routes
from graysafe.measures.separation import SAME_GRAY, difference
from graysafe.scales.solver import capped_chroma_rgb
from graysafe.scene.model import Rgb, Series, is_neutral

# In levels of gray.
ENOUGH = SAME_GRAY + 3  # between two series, with room for rounding and compression
VISIBLE = 36  # between a mark and what is under it
_PLAIN_LINE = 100  # between a line and its ground, where there is room
_COMFORTABLE = 45  # between two series, where there is room
_ON_PRESS = ENOUGH + 2

_GRAYS = np.linspace(0.13, 0.9, 34)
_CHROMAS = (1.1, 0.7, 0.42)  # as shares of the old one; duller colors differ less between models
_LEAST_CHROMA = 0.3
_BEAM = 120  # partial choices that are kept
# Costs, beside the CAM02-UCS distance that a color moves.
_ANY_MOVE, _NEUTRAL_MOVE, _SHARED_MOVE = 14, 60, 25
_DULLING = 45  # for all of its chroma
_FAINT = 0.7  # for each level
_CLASH, _CLASH_ON_PRESS, _CRAMPED = 400, 120, 1.6  # the last for each level


@dataclass(frozen=True)
class Ink:
    """A color that may change, and the series that are drawn in it."""

    rgb: Rgb
    series: list[Series]
    exposed: list[tuple[Series, Floats]]  # those that must show, each with what will be under it
    shared: bool  # whether safe panels use it too, so that it had better stay
    fixed: bool = False


def new_shades(inks: Sequence[Ink], pairs: Sequence[Pair], routes: Routes) -> dict[Rgb, Rgb]:
    """A color for each ink such that the `pairs` print apart, as far as that can be done.

    They are kept apart on a press too, where there is room. This is a beam search.
    """
    spare = tuple(Route(model, load_press()) for model in MODELS)
    options = [np.array([ink.rgb]) if ink.fixed else _candidates(ink.rgb) for ink in inks]
    index = {series: at for at, ink in enumerate(inks) for series in ink.series}
    alone = [_own_costs(ink, colors, routes) for ink, colors in zip(inks, options, strict=True)]
    together: dict[tuple[int, int], Floats] = {}
    grays: dict[object, Floats] = {}

    def grays_of(series: Series) -> Floats:
        key = index.get(series), series.look.color, series.ground
        if key not in grays:
            colors = options[index[series]] if series in index else np.array([series.look.ink])
            alpha = series.look.color[3]
            shown = colors * alpha + np.multiply(series.ground, 1 - alpha)
            grays[key] = np.array([route(shown) for route in (*routes, *spare)], np.float32)
        return grays[key]

    done = set()
    for first, second, _ in pairs:
        first, second = sorted((first, second), key=lambda each: -index.get(each, -1))
        a, b = index.get(first), index.get(second)
        key = a, b, first.look.color, second.look.color
        if a is None or a == b or key in done:
            continue
        done.add(key)
        cost = _pair_costs(grays_of(first), grays_of(second), len(routes), len(inks))
        if b is None:
            alone[a] += cost[:, 0]
        else:
            together[a, b] = np.maximum(together.get((a, b), 0), cost)
    chosen = _search(alone, together)
    return {
        ink.rgb: tuple(colors[at].tolist()) if at else ink.rgb
        for ink, colors, at in zip(inks, options, chosen, strict=True)
    }


def _candidates(rgb: Rgb) -> Floats:
    """The color itself, then its hue at every lightness, within what a press can print."""
    grays = np.tile(_GRAYS, len(_CHROMAS))
    caps = np.repeat(_CHROMAS, len(_GRAYS)) * chroma(rgb) * (not is_neutral(rgb))
    hues = np.full(len(grays), np.nan_to_num(hue(rgb)))
    shades = capped_chroma_rgb(hues, grays, caps, MODELS["icc"])
    for _ in range(4):  # give up chroma, and keep the hue, until the press can follow
        shifted = difference(shades, load_press().proof(shades)) > 6
        caps = np.where(shifted, 0.86 * chroma(shades), caps)
        shades = capped_chroma_rgb(hues, grays, caps, MODELS["icc"])
    # Near black a hue is no longer seen, and a caption's "red line" must stay true.
    shades = shades[
        chroma(shades) >= min(_LEAST_CHROMA, 0.55 * float(chroma(rgb))) * (not is_neutral(rgb))
    ]
    ends = [[0, 0, 0], [1, 1, 1]] if is_neutral(rgb) else np.empty((0, 3))
    return np.vstack([rgb, quantize(shades) / LEVELS, ends])


def _own_costs(ink: Ink, colors: Floats, routes: Routes) -> Floats:
    costs = difference(colors, colors[:1]) + _DULLING * np.maximum(
        1 - chroma(colors) / np.maximum(chroma(ink.rgb), 0.1), 0
    )
    costs += _ANY_MOVE + _NEUTRAL_MOVE * is_neutral(ink.rgb) + _SHARED_MOVE * ink.shared
    costs[0] = 0
    hidden, faint = np.zeros((2, len(colors)))
    for series, under in ink.exposed[:20]:
        alpha, under = series.look.color[3], under[:: len(under) // 24 + 1]
        shown = colors[:, None] * alpha + under * (1 - alpha)
        gaps = np.min([abs(route(shown) - route(under)) for route in routes], axis=0)
        # The old color need only pass. A new one must be plain to see, and a thin one more so.
        wanted = np.full(
            (len(colors), 1),
            VISIBLE * (1.4 if series.look.kind != "area" else 0.8) * max(alpha, 0.5),
        )
        wanted[0] = SAME_GRAY
        if series.look.kind == "line":
            faint[1:] = np.maximum(
                faint, np.maximum(_PLAIN_LINE * alpha - np.median(gaps, axis=1), 0)
            )[1:]
        hidden = np.maximum(hidden, np.maximum((gaps < wanted).mean(axis=1) - 0.25, 0))
    return costs + 2 * _CLASH * hidden + _FAINT * faint


def _pair_costs(first: Floats, second: Floats, tried: int, crowd: int) -> Floats:
    """For each candidate of one series and each of another, what their nearness costs."""
    gaps = abs(first[:, :, None] - second[:, None])
    nearest, on_press = gaps[:tried].min(axis=0), gaps[tried:].min(axis=0)
    costs = _CLASH * (nearest < ENOUGH) + _CLASH_ON_PRESS * (on_press < _ON_PRESS)
    costs = costs + _CRAMPED * np.maximum(min(_COMFORTABLE, 170 / crowd) - nearest, 0)
    if nearest[0, 0] >= SAME_GRAY:  # they are safe as they are
        costs[0, 0] = 0
    return costs


def _search(alone: list[Floats], together: dict[tuple[int, int], Floats]) -> list[int]:
    """The cheapest candidate for each ink. `together` has each pair with its later ink first."""
    choices, totals = np.zeros((1, 0), int), np.zeros(1)
    for at, own in enumerate(alone):
        costs = totals[:, None] + own
        for earlier in range(at):
            if (at, earlier) in together:
                costs += together[at, earlier][:, choices[:, earlier]].T
        kept = np.argsort(costs, axis=None, kind="stable")[: _BEAM * min(len(alone), 8)]
        rows, columns = np.unravel_index(kept, costs.shape)
        choices, totals = np.column_stack([choices[rows], columns]), costs[rows, columns]
    return choices[0].tolist()
