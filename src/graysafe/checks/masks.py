"""Morphology on 2D arrays. SciPy has all this, but checking a PNG must not need the extra."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Mask = NDArray[np.bool_]
Plane = NDArray[Any]
Box = tuple[slice, slice]


def dilate(plane: Plane, radius: int) -> Plane:
    """The maximum over the square around each pixel."""
    return _spread(plane, radius, np.maximum)


def erode(plane: Plane, radius: int) -> Plane:
    """The minimum over the square around each pixel."""
    return _spread(plane, radius, np.minimum)


def _spread(plane: Plane, radius: int, pick: Callable[..., Plane]) -> Plane:
    for _ in range(2):
        source, plane = plane, plane.copy(order="K")
        for shift in range(1, radius + 1):
            pick(plane[shift:], source[:-shift], out=plane[shift:])
            pick(plane[:-shift], source[shift:], out=plane[:-shift])
        plane = plane.T
    return plane


def straight_runs(mask: Mask, length: int) -> Mask:
    """The pixels in a horizontal or vertical run of `length` or more."""
    found = np.zeros_like(mask)
    shifts = [min(2**k, length - 2**k) for k in range((length - 1).bit_length())]
    for source, target in ((mask, found), (mask.T, found.T)):
        runs = source.copy(order="K")
        for shift in shifts:  # keep the first pixel of each window that is full ...
            runs[:-shift] &= runs[shift:]
            runs[-shift:] = False
        for shift in shifts:  # ... and grow it back to the window
            runs[shift:] |= runs[:-shift]
        target |= runs
    return found


@dataclass(frozen=True)
class Regions:
    """The connected regions of a mask, held as the runs of pixels in each row."""

    shape: tuple[int, ...]
    begin: Plane  # of each run, as a flat index into the mask with one more column
    end: Plane
    region: Plane  # of each run, from 0

    @classmethod
    def of(cls, mask: Mask) -> "Regions":
        """Find the regions, with diagonal neighbors connected."""
        stride = mask.shape[1] + 1
        flat = np.concatenate([[False], np.pad(mask, ((0, 0), (0, 1))).ravel()])
        begin, end = np.flatnonzero(flat[1:] != flat[:-1]).reshape(-1, 2).T
        # The runs of the next row that touch a run are consecutive.
        first = np.searchsorted(end, begin + stride)
        counts = np.searchsorted(begin, end + stride, side="right") - first
        upper = np.repeat(np.arange(len(begin)), counts)
        lower = np.arange(len(upper)) + np.repeat(first - (np.cumsum(counts) - counts), counts)
        root = np.arange(len(begin))
        while len(upper):
            np.minimum.at(root, np.maximum(upper, lower), np.minimum(upper, lower))
            while not np.array_equal(root, higher := root[root]):
                root = higher
            upper, lower = root[upper], root[lower]
            upper, lower = upper[upper != lower], lower[upper != lower]
        return cls(mask.shape, begin, end, np.unique(root, return_inverse=True)[1])

    def bounds(self) -> Plane:
        """Top, left, bottom and right of each region; the last two are exclusive."""
        row, left = np.divmod(self.begin, self.shape[1] + 1)
        edges = (row, left, -(row + 1), -(left + self.end - self.begin))
        bounds = np.full((4, self.region.max(initial=-1) + 1), max(self.shape))
        for bound, edge in zip(bounds, edges, strict=True):
            np.minimum.at(bound, self.region, edge)
        return abs(bounds.T)
