"""Put the named maps in matplotlib's registry."""

import matplotlib as mpl

from graysafe.catalog.shipped import PREFIX, tables
from graysafe.color.tables import from_table


def register() -> None:
    """Register both spellings of each map, with ``_r``. A name already taken is left alone."""
    taken = set(mpl.colormaps)
    for name, table in tables().items():
        hyphenated = "gray-safe-" + name.removeprefix(PREFIX).replace("_", "-")
        for spelling in (name, hyphenated):
            for full_name, colors in ((spelling, table), (f"{spelling}_r", table[::-1])):
                if full_name not in taken:
                    mpl.colormaps.register(from_table(full_name, colors))
