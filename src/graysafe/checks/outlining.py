"""Keep marks visible on whatever lies under them."""

from collections.abc import Iterable

import numpy as np

from graysafe.arguments import Floats
from graysafe.checks.problem import Step, code_of
from graysafe.checks.remedy import Restyle
from graysafe.checks.shades import VISIBLE
from graysafe.checks.vanishing import contrast, is_exposed
from graysafe.color.rgb import LEVELS
from graysafe.color.routes import Routes
from graysafe.scene.model import Series, is_neutral

_HIDDEN = 0.2  # of a mark's samples; with more than this lost, it gets an outline
_PLAIN, _READABLE = 1.6, 2  # times the least contrast, for a mark and for text on a field


def outline_steps(marks: Iterable[tuple[Series, Floats]], routes: Routes) -> list[Step]:
    """An outline for each series that is hard to see on some samples. Plain text changes color."""
    hidden: dict[Restyle, list[Series]] = {}
    for series, under in marks:
        if not is_exposed(series):
            continue
        plain_text = series.look.kind == "text" and is_neutral(series.look.color)
        gaps = np.min([contrast(series, under, route) for route in routes], axis=0)
        if np.mean(gaps < VISIBLE * (_READABLE if plain_text else _PLAIN)) > _HIDDEN:
            against = under.mean(axis=0) if plain_text else np.array(series.look.ink)
            other = "#ffffff" if routes[0](against) < LEVELS / 2 else "#000000"
            code = code_of(series)
            if not plain_text:
                hidden.setdefault(Restyle(code, code, outline=other), []).append(series)
            elif other != code:
                hidden.setdefault(Restyle(code, other, text=True), []).append(series)
    return [Step(remedy, series, []) for remedy, series in hidden.items()]
