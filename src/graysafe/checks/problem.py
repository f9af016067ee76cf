"""What a rule finds, before it is put into words."""

from dataclasses import dataclass, field
from typing import NamedTuple

from graysafe.checks.remedy import Remap, Restyle
from graysafe.color.rgb import as_hex
from graysafe.color.words import in_words
from graysafe.scene.model import ColorScale, Panel, Series


class Step(NamedTuple):
    """A remedy, and the series or the scales that it is for."""

    remedy: Restyle | Remap
    series: list[Series]
    scales: list[ColorScale]


@dataclass(eq=False)
class Problem:
    """One problem, in all the panels that have it."""

    text: str
    panels: list[Panel]
    colors: list[str] = field(default_factory=list)
    routes: list[str] = field(default_factory=list)
    series: list[Series] = field(default_factory=list)
    scales: list[ColorScale] = field(default_factory=list)
    sure: bool = True  # or else it is a caution
    steps: list[Step] = field(default_factory=list)
    advice: str = ""  # what to do beyond the steps, or in their place


def code_of(series: Series) -> str:
    """The hex of a series' color, as its author gave it."""
    return as_hex([series.look.ink])[0]  # type: ignore[arg-type]


def described(series: Series) -> str:
    """A series by its label and its color."""
    color = in_words(code_of(series))
    return f"'{' '.join(series.label.split())[:60]}' ({color})" if series.label else color


def once(items: list) -> list:  # type: ignore[type-arg]
    """The items without repeats, in their order."""
    return list(dict.fromkeys(items))
