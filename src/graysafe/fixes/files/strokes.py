"""Give series new colors, in their blends with the paper, with gray and with each other too."""

from functools import reduce
from itertools import combinations

import numpy as np

from graysafe.arguments import Floats
from graysafe.color.rgb import LEVELS, blocks, quantize
from graysafe.fixes.files.distinct import Distinct
from graysafe.fixes.files.jobs import SeriesArea
from graysafe.scene.pixels.masks import Mask, Plane

# RGB distances from a pixel to the blend that explains it.
_CLOSE, _NEAR, _LOSSY = 3.5 / LEVELS, 12 / LEVELS, 40 / LEVELS
_FULLEST = 1.5  # of an ink; one that was measured on a thin line is paler than it is
_GRAYEST = 0.3  # of the ink in a pixel that is two inks and gray
_FAINTEST = 2.5 / LEVELS  # chroma


def repaint_series(
    pixels: Plane, area: SeriesArea, lossy: bool, within: Mask | None = None
) -> bool:
    """Change ``(height, width, 3)`` pixels in place, or those `within` a mask. Say if any did.

    A chart is mostly long runs of one color, so only the first pixel of each is looked at.
    """
    bands = np.moveaxis(pixels, -1, 0)
    first = np.ones(pixels.shape[:2], bool)
    first[:, 1:] = reduce(np.logical_or, (band[:, 1:] != band[:, :-1] for band in bands))
    starts = np.flatnonzero(first)
    distinct = Distinct.of(pixels[np.unravel_index(starts, first.shape)])
    colors = distinct.colors
    new = np.concatenate([quantize(reinked(colors[at], area, lossy)) for at in blocks(len(colors))])
    if np.array_equal(new, quantize(colors)):
        return False
    lengths = np.diff(starts, append=first.size)
    for band, levels in zip(bands, new[distinct.which].T, strict=True):
        whole = levels.repeat(lengths).reshape(first.shape)
        np.copyto(band, whole, where=True if within is None else within)
    return True


def reinked(colors: Floats, area: SeriesArea, lossy: bool = False) -> Floats:
    """Each color with its share of each old ink replaced. The simplest explanation is taken."""
    inks, tints = area.old - area.paper, colors - area.paper
    singles = [[index] for index in range(len(inks))]
    pairs = [list(pair) for pair in combinations(range(len(inks)), 2)]
    trials = [  # the inks that are mixed, whether with gray too, and how closely they must fit
        (singles, False, _CLOSE),
        (singles, True, _CLOSE),
        (pairs, False, _CLOSE),
        (singles, True, _LOSSY if lossy else _NEAR),
        (pairs, True, _CLOSE),
    ]
    shift = np.zeros_like(colors)
    left = np.flatnonzero(np.ptp(tints, axis=1) > _FAINTEST)
    for mixes, grayed, tolerance in trials:
        best, moves = np.full(len(left), np.inf), np.zeros((len(left), 3))
        for used in mixes:
            basis = np.vstack([inks[used], np.ones((int(grayed), 3))])
            shares = tints[left] @ np.linalg.pinv(basis)
            off = np.linalg.norm(shares @ basis - tints[left], axis=1)
            shares = shares[:, : len(used)]
            possible = (
                (off <= tolerance) & (shares.min(axis=1) >= 0) & (shares.sum(axis=1) <= _FULLEST)
            )
            if len(basis) > 2:  # three always fit, so the pixel must be mostly these inks
                off = abs(tints[left] - shares @ inks[used]).max(axis=1)
                possible &= off < _GRAYEST * shares.sum(axis=1)
            # Of two inks of one hue, a pixel is the one that it is all of, or else the stronger.
            excess = shares.sum(axis=1) - 1
            cost = off + np.where(abs(excess) < 0.03, 0, _CLOSE + np.maximum(excess, 0))
            better = possible & (cost < best)
            best[better], moves[better] = cost[better], shares[better] @ (area.new - area.old)[used]
        shift[left], left = moves, left[np.isinf(best)]
    return (colors + shift).clip(0, 1)
