"""Wrap a table as a colormap. Registration needs this, so it imports as little as it can."""

from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.colors import LinearSegmentedColormap

if TYPE_CHECKING:
    from graysafe.arguments import Floats


def from_table(name: str, table: "Floats") -> LinearSegmentedColormap:
    """A colormap whose entries are the RGB or RGBA rows of `table`."""
    # For each channel, rows of: position, value on its left, value on its right.
    rows = np.empty((*table.T.shape, 3))
    rows[..., 0] = np.linspace(0, 1, len(table))
    rows[..., 1] = rows[..., 2] = table.T
    segments: Any = dict(zip(("red", "green", "blue", "alpha"), rows, strict=False))
    return LinearSegmentedColormap(name, segments, N=len(table))
