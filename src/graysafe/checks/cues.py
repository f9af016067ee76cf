"""Give dashes, markers or hatches to the series that lightness alone cannot keep apart."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from typing import Any

from matplotlib.lines import Line2D

from graysafe.checks.forms import Pair, same_form
from graysafe.checks.remedy import DASHES, HATCHES, MARKERS
from graysafe.scene.artists.looks import looks_of
from graysafe.scene.model import Look, Marker, Rgb, Scene, Series

Cue = dict[str, Any]  # some fields of a Restyle
Identity = tuple[Rgb, str | None, str]


def identity(series: Series) -> Identity:
    """What makes marks in several panels, and a legend's entry, one series."""
    return series.look.ink, series.label, series.look.kind


def cues_for(
    clashes: Sequence[Pair], everyone: Sequence[Series], near: Callable[[Series, Series], bool]
) -> dict[Identity, Cue]:
    """The first cue for each series of some `clashes` that tells it from all that are `near` it."""
    involved = {identity(each): each for pair in clashes for each in pair[:2]}
    settled = {identity(each): each for each in everyone if identity(each) not in involved}
    looks = {key: each.look for key, each in settled.items()}
    cues: dict[Identity, Cue] = {}
    order = dict.fromkeys(
        [*(identity(each) for each in everyone if identity(each) in involved), *involved]
    )
    for key in order:
        series = involved[key]
        rivals = [looks[other] for other, each in settled.items() if near(series, each)]
        options = ((cue, _with(series.look, cue)) for cue in _options(series.look))
        free = (
            option for option in options if not any(same_form(option[1], look) for look in rivals)
        )
        cue, looks[key] = next(free, ({}, series.look))
        settled[key] = series
        if cue:
            cues[key] = cue
    return cues


def keys_with_markers(scene: Scene, key: Identity, cue: Cue) -> list[Series]:
    """The keys that show a series of markers together with a line, and so need its new marker."""
    entries = [each for legend in scene.legends for each in legend.entries if each.look.marker]
    wanted = (*key[:2], "line") if key[2] == "markers" and "marker" in cue else None
    return [each for each in entries if identity(each) == wanted]


def _options(look: Look) -> Iterator[Cue]:
    """No cue, then each that suits the look. Dashes and markers that an author chose stay."""
    yield {}
    dashes = [*DASHES] if not look.dashes else []
    if look.kind in ("line", "arrow"):
        yield from ({"dashes": name} for name in dashes)
    if look.kind in ("line", "markers"):
        for name in [None, *dashes * (look.kind == "line")]:
            yield from (
                {"marker": marker} | ({"dashes": name} if name else {}) for marker in MARKERS
            )
    if look.kind == "area":
        yield from ({"hatch": hatch} for hatch in HATCHES)


def _with(look: Look, cue: Cue) -> Look:
    marker = look.marker
    if "marker" in cue:
        shape = _shape(cue["marker"])
        marker = replace(shape, size=look.marker.size) if look.marker else shape
    return replace(
        look,
        dashes=DASHES.get(cue.get("dashes", ""), look.dashes),
        marker=marker,
        hatch=cue.get("hatch", look.hatch),
    )


@cache
def _shape(name: str) -> Marker:
    [(look, _)] = looks_of(
        Line2D([0], [0], marker=MARKERS[name], markersize=6, markeredgewidth=1, color="k")
    )
    assert look.marker is not None
    return look.marker
