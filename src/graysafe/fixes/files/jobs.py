"""What to repaint on a page. Boxes are in shares of the page."""

from dataclasses import dataclass, field

import numpy as np

from graysafe.arguments import Floats
from graysafe.checks.problem import Problem
from graysafe.fixes.changes import Change
from graysafe.scene.model import WHITE, Box, Rgb


@dataclass(frozen=True, eq=False)
class ScaleArea:
    """A box in which each color of `old` becomes that of `new`: a field, or its colorbar."""

    box: Box
    old: Floats
    new: Floats
    banded: bool
    is_bar: bool = False
    exact: bool = False  # whether `old` is a known map's own table, and not a measurement
    holes: tuple[Box, ...] = ()  # insets, which are panels of their own
    paper: Rgb = WHITE


@dataclass(frozen=True, eq=False)
class SeriesArea:
    """A box in which each color of `old` becomes that of `new`. Those that stay are listed too."""

    box: Box
    old: Floats
    new: Floats
    holes: tuple[Box, ...] = ()
    paper: Rgb = WHITE


Area = ScaleArea | SeriesArea


@dataclass(eq=False)
class Job:
    """Areas that change together or not at all, so that a key never disagrees with its marks."""

    problem: Problem
    changes: list[Change]
    areas: list[Area] = field(default_factory=list)


def covers(area: Area, point: tuple[float, float]) -> bool:
    """Whether a point is in an area, and in none of its holes."""
    return area.box.holds(point) and not any(hole.holds(point) for hole in area.holes)


def nearest(colors: Floats, table: Floats) -> tuple[np.ndarray, Floats]:
    """For each color, the nearest row of a table and the RGB distance to it."""
    table, colors = table.astype(np.float32), colors.astype(np.float32)
    squares = (table**2).sum(axis=1)
    chunks = np.array_split(colors, len(colors) // 4096 + 1)
    rows = np.concatenate([(squares - 2 * chunk @ table.T).argmin(axis=1) for chunk in chunks])
    return rows, np.linalg.norm(colors - table[rows], axis=1)
