"""The ways from a color on screen to a gray on paper: a converter, perhaps after a press."""

from collections.abc import Iterable
from dataclasses import dataclass

from graysafe.arguments import Floats, PathLike, word
from graysafe.color.gray import ALL_MODELS, MODELS
from graysafe.color.press import Press, load_press
from graysafe.color.rgb import LEVELS

_AFTER_PRESS = "press:"


@dataclass(frozen=True)
class Route:
    """A gray model, applied to the colors themselves or to their soft proof."""

    model: str
    press: Press | None = None

    @property
    def name(self) -> str:
        """``"icc"``, or after a press, ``"press:icc"``."""
        return _AFTER_PRESS * (self.press is not None) + self.model

    @property
    def rounding(self) -> float:
        """The levels by which 8-bit rounding alone can make a rising gray fall on this route."""
        return 1.0 if self.press is None else 2.5

    def __call__(self, rgb: Floats) -> Floats:
        """The gray of ``(..., 3)`` floats, in levels."""
        return LEVELS * ALL_MODELS[self.model](self.press.proof(rgb) if self.press else rgb)


Routes = tuple[Route, ...]
STANDARD: Routes = tuple(map(Route, MODELS))


def routes(models: str | Iterable[str] | None = None, press: bool | PathLike = False) -> Routes:
    """The routes that the arguments of `check` stand for."""
    given = MODELS if models is None else [models] if isinstance(models, str) else models
    chosen = dict.fromkeys(word("each of models", model, ALL_MODELS) for model in given)
    if not chosen:
        raise ValueError(f"models must name at least one of {', '.join(ALL_MODELS)}")
    presses: list[Press | None] = [None]
    if press not in (False, None):
        presses.append(load_press(None if isinstance(press, bool) else press))
    return tuple(Route(model, each) for each in presses for model in chosen)


def programs(names: Iterable[str]) -> tuple[str, ...]:
    """Who converts to gray by any of the routes of these `names`."""
    groups = (
        ("a CMYK press",) if name.startswith(_AFTER_PRESS) else ALL_MODELS[name].programs
        for name in names
    )
    return tuple(dict.fromkeys(program for group in groups for program in group))
