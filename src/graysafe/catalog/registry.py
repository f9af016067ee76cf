"""The tables of the named maps, and their registration. This is all that import runs."""

from pathlib import Path
from typing import TYPE_CHECKING

import matplotlib as mpl
import numpy as np

from graysafe.color.segments import from_table

if TYPE_CHECKING:
    from graysafe.arguments import Floats

PREFIX = "graysafe_"
DATA = Path(__file__).with_name("data")


def tables() -> dict[str, "Floats"]:
    """The table of every named map, in the order of their release."""
    records = np.load(DATA / "tables.npy")
    return dict(zip(records["name"].tolist(), records["table"], strict=True))


def names() -> list[str]:
    """Return the name of each map once: in the underscore spelling, without ``_r``.

    Examples
    --------
    >>> names()[:2]
    ['graysafe_aurora', 'graysafe_lagoon']
    """
    return list(tables())


def register() -> None:
    """Register both spellings of each map, with ``_r``. A name already taken is left alone."""
    taken = set(mpl.colormaps)
    for name, table in tables().items():
        hyphenated = "gray-safe-" + name.removeprefix(PREFIX).replace("_", "-")
        for suffix, colors in (("", table), ("_r", table[::-1])):
            cmap = from_table(name + suffix, colors)
            for spelling in (name + suffix, hyphenated + suffix):
                if spelling not in taken:
                    cmap.name = spelling  # the registry keeps a copy
                    mpl.colormaps.register(cmap)
