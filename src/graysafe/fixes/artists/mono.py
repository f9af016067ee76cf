"""Take all color out of a figure: black and gray lines with dashes and markers, hatched areas."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from graysafe.arguments import Floats
from graysafe.checks.cues import cues_for, identity, keys_with_markers
from graysafe.checks.forms import Pair, look_alikes
from graysafe.checks.problem import Step, code_of, once
from graysafe.checks.remedy import Restyle
from graysafe.color.gray import MODELS
from graysafe.color.rgb import as_hex
from graysafe.fixes.artists.journal import Journal
from graysafe.fixes.artists.paint import repaint, repainted, set_colormap
from graysafe.fixes.artists.scales import recolor_bar
from graysafe.scene.artists.figure import colorbars_of
from graysafe.scene.artists.mapped import is_mapped
from graysafe.scene.model import Rgb, Scene, Series

# Grays on a light ground. On a dark one they are turned around.
_SECOND_LINE = 0.5
_MARKERS = 0.0, 0.68
_AREAS = 0.3, 0.88
_OFF_GROUND = 0.12  # the lightest area stays this far below a gray panel
_ONE_AREA = 0.65
_BLACK_LINES = 6  # more than these take turns with gray, as there are only so many dashes
_GRAYS_SUFFICE = 5  # areas; up to this many need no hatch where that would drown them
_CLOUD = 25  # markers
_NARROW = 5  # points; a hatch on a narrower bar is only noise
_APART = 0.2  # of the gray scale, beyond which two marks need no other cue


def mono_steps(scene: Scene, dpi: float) -> list[Step]:
    """A gray for each colored series, and the cues that then keep them apart."""
    everyone = [each for legend in scene.legends for each in legend.entries]
    everyone += [each for panel in scene.panels for each in panel.series]
    drawn = [each for each in everyone if not each.doubt]  # the rest are in pictures
    grays = {
        key: gray
        for kind in ("line", "markers", "arrow", "area")
        for key, gray in _grays(drawn, kind)
    }
    grouped: dict[tuple[Rgb, float], list[Series]] = {}
    for each in filter(_is_colored, drawn):
        ink = each.look.ink
        band = each.look.kind == "area" and each.guide
        kinds = ("line", "markers") if band else (each.look.kind, "line", "markers", "arrow")
        gray = next((grays[ink, kind] for kind in kinds if (ink, kind) in grays), None)
        if gray is not None or each.look.kind != "area":  # a mere backdrop keeps its own gray
            light = np.mean(each.ground) > 0.5
            grouped.setdefault((ink, (gray or 0) if light else 1 - (gray or 0)), []).append(each)
    new = {each: gray for (_, gray), series in grouped.items() for each in series}
    steps = [
        Step(Restyle(code_of(series[0]), _code(gray)), series, [])
        for (_, gray), series in grouped.items()
    ]

    def gray_of(series: Series) -> float:
        return new.get(series, float(np.mean(series.look.ink)))

    def near(a: Series, b: Series) -> bool:
        return a.look.kind != "arrow" or abs(gray_of(a) - gray_of(b)) < _APART

    data = [each for each in drawn if not each.guide]
    clashes = [
        pair for pair in look_alikes(scene) if _needs_cue(pair, new, data, dpi) and near(*pair[:2])
    ]
    for key, cue in cues_for(clashes, data, near).items():
        series = [each for each in data if identity(each) == key]
        series += keys_with_markers(scene, key, cue)
        code = _code(gray_of(series[0]))
        steps.append(Step(Restyle(code, code, key[1], **cue), series, []))
    return steps


def drain(journal: Journal, figure: Any) -> None:
    """Turn every color that is left into its gray."""
    for artist in figure.findobj():
        if artist.get_visible():
            repaint(journal, artist, _gray)
    for bar in colorbars_of(figure):
        set_colormap(journal, bar.mappable, repainted(bar.mappable.cmap, _gray))
        if bar.cmap is not bar.mappable.cmap and repainted(bar.cmap, _gray) is not bar.cmap:
            recolor_bar(journal, bar, bar.mappable.cmap, _gray)


def _gray(rgb: Floats) -> Floats:
    return MODELS["icc"](rgb)[:, None].repeat(3, axis=1)


def _code(gray: float) -> str:
    return as_hex(np.full((1, 3), gray))[0]


def _is_colored(series: Series) -> bool:
    return bool(np.ptp(series.look.ink))


def _grays(series: list[Series], kind: str) -> Iterator[tuple[tuple[Rgb, str], float]]:
    """A gray for each color of one kind of mark. Areas keep their order of lightness."""
    own = [
        each for each in series if each.look.kind == kind and not each.guide and _is_colored(each)
    ]
    data = [each for each in series if not each.guide]
    clouds = {e.look.ink for e in data if e.look.kind == "markers" and len(e.boxes) > _CLOUD}
    lines = {each.look.ink for each in data if each.look.kind == "line"} - clouds
    # Markers follow the line that they are on, but a line follows the cloud that it is fitted to.
    following = {"markers": lines, "line": clouds}.get(kind, set())
    inks: list[Rgb] = once([each.look.ink for each in own if each.look.ink not in following])
    if kind == "line":
        grays = [_SECOND_LINE * (at % 2) * (len(inks) > _BLACK_LINES) for at in range(len(inks))]
    elif kind == "area":
        grounds = [max(np.mean(each.ground), 1 - np.mean(each.ground)) for each in own]
        lightest = min([_AREAS[1], *(float(each) - _OFF_GROUND for each in grounds)])
        inks.sort(key=lambda ink: float(MODELS["icc"](np.array(ink))))
        grays = np.linspace(_AREAS[0], lightest, len(inks)).tolist() if inks[1:] else [_ONE_AREA]
    else:
        grays = np.linspace(*_MARKERS, len(inks)).tolist()
    yield from (((ink, kind), gray) for ink, gray in zip(inks, grays, strict=False))


def _needs_cue(pair: Pair, new: dict[Series, float], data: list[Series], dpi: float) -> bool:
    a, b, _ = pair
    if (
        identity(a) == identity(b)
        or not (a in new or b in new)
        or (a.look.ink == b.look.ink and not (a.label and b.label))
    ):
        return False
    if a.look.kind != "area":
        return True
    areas = [each for each in data if each.look.kind == "area"]
    if any(
        is_mapped(part) or len(getattr(part, "_facecolors", ())) > 1
        for each in areas
        for part in each.parts[:1]
    ):
        return False  # one collection cannot have several hatches
    widths = [min(box.width, box.height) for each in areas for box in each.boxes]
    narrow = bool(widths) and np.median(widths) < _NARROW * dpi / 72
    return not (narrow and len({each.look.ink for each in areas}) <= _GRAYS_SUFFICE)
