"""The scales that ship with the package, read from the data that `recipes` generates."""

import json
from pathlib import Path
from typing import Any

import numpy as np

from graysafe.arguments import Floats, count
from graysafe.scales.scale import Scale

PREFIX = "graysafe_"
DATA = Path(__file__).with_name("data")

# The 16 cases of the paper, in the order of its figures: (hue_span, i_min, i_max).
PAPER_CASES = tuple(
    (span, i_min, i_max)
    for span in (360, 300, -360, -300)
    for i_min in (0, 0.1)
    for i_max in (1, 0.9)
)


def paper_name(span: float, i_min: float, i_max: float) -> str:
    """The name of the best scale of one of the paper's cases."""
    family = f"{PREFIX}{'cyan' if span > 0 else 'red'}{abs(span):g}"
    return family if (i_min, i_max) == (0, 1) else f"{family}_i{100 * i_min:g}_{100 * i_max:g}"


def paper_scales() -> dict[str, Scale]:
    """The paper's 16 best scales, by name."""
    starts = _read("start_hues")
    return {paper_name(*case): Scale(starts[paper_name(*case)], *case) for case in PAPER_CASES}


def designed_tables() -> dict[str, Floats]:
    """The tables of the designed maps, by name."""
    return {name: np.array(table) for name, table in _read("designed").items()}


def tables() -> dict[str, Floats]:
    """The table of every named map, the designed ones first."""
    return designed_tables() | {name: scale.lut() for name, scale in paper_scales().items()}


def names() -> list[str]:
    """Return the name of each map once: in the underscore spelling, without ``_r``.

    Examples
    --------
    >>> names()[:2]
    ['graysafe_aurora', 'graysafe_lagoon']
    """
    return [*_read("designed"), *_read("start_hues")]


def palettes() -> dict[int, list[str]]:
    """Every palette, by its size."""
    return {len(colors): colors for colors in _read("palettes")}


def palette(n: int) -> list[str]:
    """Return `n` hex colors, 2 to 8, for lines and bars that must stay apart in gray.

    They also stay apart with each color vision deficiency, and all show on white. The first few
    are the most distinct, but ``palette(3)`` is better than three colors of ``palette(8)``.

    Examples
    --------
    >>> len(palette(4))
    4
    """
    by_size = palettes()
    return by_size[count("n", n, min(by_size), max(by_size))]


def _read(stem: str) -> Any:
    return json.loads((DATA / f"{stem}.json").read_bytes())
