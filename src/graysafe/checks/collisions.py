"""Rule: series that only color tells apart must not print as the same gray."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from graysafe.checks.forms import Pair, look_alikes
from graysafe.checks.problem import Problem, code_of, described, once
from graysafe.color.routes import Routes
from graysafe.measures.separation import collide, difference
from graysafe.scene.model import Scene, Series, is_neutral

_PAIRS_SHOWN = 4
_THIN_TRIM = 3  # an edge is thin, so it must be this many times as far off in gray to tell by


def collisions(scene: Scene, routes: Routes) -> Iterator[Problem]:
    """One problem for each group of colors that collide, however many panels show it."""
    pairs = list(look_alikes(scene))
    if not pairs:
        return
    keys = {entry for legend in scene.legends for entry in legend.entries}
    hits = [
        (pair, [route.name for route, hit in zip(routes, row, strict=True) if hit or twins])
        for pair, row in zip(pairs, _print_alike(pairs, routes), strict=True)
        if (twins := pair[0] in keys and are_twins(*pair[:2])) or row.any()
    ]
    keyed = {entry.look.ink for entry in keys}
    unsure = [
        hit
        for hit in hits
        if all(each.maybe_placed and each.look.ink not in keyed for each in hit[0][:2])
    ]
    for group in _connected([hit for hit in hits if hit not in unsure]):
        yield _problem(group)
    for group in _connected(unsure):
        problem = _problem(group)
        problem.text += "; their places may be enough to tell them apart"
        problem.sure, problem.advice = False, "look at it in gray, and label them if need be"
        yield problem


def are_twins(first: Series, second: Series) -> bool:
    """Whether two entries of a legend have different names and the very same look."""
    a, b = first.look, second.look
    named = first.label and second.label and first.label != second.label
    sized = a.marker and b.marker and abs(a.marker.size - b.marker.size) > 0.01
    # Legends of sizes and of styles both have plain keys, which may meet by chance.
    plain = is_neutral(a.color) and (a.kind != "line" or first.doubt or second.doubt)
    same = (a.color, a.trim, a.width) == (b.color, b.trim, b.width)
    return bool(named and same and not sized and not plain)


def _print_alike(pairs: list[Pair], routes: Routes) -> NDArray[np.bool_]:
    """For each pair and route: one of their colors differs on screen, and neither does in gray."""
    series = {each for pair in pairs for each in pair[:2]}
    known = {each: (each.shown(), each.shown(each.look.trim)) for each in series}
    colors = np.array([[known[a], known[b]] for a, b, _ in pairs])  # (pair, side, part, 3)
    doubt = np.array([max(a.doubt, b.doubt) for a, b, _ in pairs])
    apart = difference(colors[:, 0], colors[:, 1]).max(axis=1) - doubt
    gaps = np.array([abs(np.diff(route(colors), axis=1))[:, 0] for route in routes])
    return collide(apart, np.maximum(gaps[..., 0], gaps[..., 1] / _THIN_TRIM)).T


def _connected(hits: list[tuple[Pair, list[str]]]) -> list[list[tuple[Pair, list[str]]]]:
    """Group the pairs that share a color, or a panel and a kind of mark."""
    groups: list[tuple[set[object], list[tuple[Pair, list[str]]]]] = []
    for hit in hits:
        a, b, panels = hit[0]
        ties: set[object] = {
            frozenset((a.look.ink, b.look.ink)),
            *((panel, a.look.kind) for panel in panels),
        }
        joined = [group for group in groups if group[0] & ties]
        groups = [group for group in groups if group not in joined]
        groups.append(
            (
                ties.union(*(each[0] for each in joined)),
                [old for each in joined for old in each[1]] + [hit],
            )
        )
    return [members for _, members in groups]


def _problem(hits: list[tuple[Pair, list[str]]]) -> Problem:
    series = once([each for pair, _ in hits for each in pair[:2]])
    # A legend's entry and the marks that it stands for are one series.
    listed: dict[object, str] = {}
    for (a, b, _), _ in sorted(hits, key=lambda hit: not hit[0][0].label):
        twins = a.look.ink == b.look.ink
        listed.setdefault(
            (frozenset((code_of(a), code_of(b))), twins and a.label),
            f"{described(a)} and {described(b)}",
        )
    more = [f"{len(listed) - _PAIRS_SHOWN} more pairs"] * (len(listed) > _PAIRS_SHOWN)
    return Problem(
        "these print as the same gray: " + "; ".join(list(listed.values())[:_PAIRS_SHOWN] + more),
        once([panel for pair, _ in hits for panel in pair[2]]),
        once([*map(code_of, series)]),
        once([name for _, names in hits for name in names]),
        series,
        advice=_other_ways(series),
    )


def _other_ways(series: list[Series]) -> str:
    cue = {"area": "hatch", "markers": "marker"}.get(series[0].look.kind, "line style or marker")
    return f"or vary the {cue}"
