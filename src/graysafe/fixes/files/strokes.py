"""Give series new colors, in their blends with the paper, with gray and with each other too."""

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
_FAINTEST = 2.5 / LEVELS  # chroma


def repaint_series(
    pixels: Plane, area: SeriesArea, lossy: bool, within: Mask | None = None
) -> None:
    """Change ``(height, width, 3)`` pixels in place, or those `within` a mask."""
    distinct = Distinct.of(pixels)
    new = np.concatenate(
        [reinked(distinct.colors[block], area, lossy) for block in blocks(len(distinct.colors))]
    )
    np.copyto(
        pixels,
        quantize(new).take(distinct.which, axis=0),
        where=True if within is None else within[..., None],
    )


def reinked(colors: Floats, area: SeriesArea, lossy: bool = False) -> Floats:
    """Each color with its share of each old ink replaced. The simplest explanation is taken."""
    inks, tints = area.old - area.paper, colors - area.paper
    singles = [[index] for index in range(len(inks))]
    gray = np.ones((1, 3))
    trials = [
        ([(each, inks[each]) for each in singles], _CLOSE),
        ([(each, np.vstack([inks[each], gray])) for each in singles], _CLOSE),
        ([(list(pair), inks[list(pair)]) for pair in combinations(range(len(inks)), 2)], _CLOSE),
        ([(each, np.vstack([inks[each], gray])) for each in singles], _LOSSY if lossy else _NEAR),
        (
            [
                (list(pair), np.vstack([inks[list(pair)], gray]))
                for pair in combinations(range(len(inks)), 2)
            ],
            _CLOSE,
        ),
    ]
    shift = np.zeros_like(colors)
    left = np.flatnonzero(np.ptp(tints, axis=1) > _FAINTEST)
    for mixes, tolerance in trials:
        best, moves = np.full(len(left), np.inf), np.zeros((len(left), 3))
        for used, basis in mixes:
            shares = tints[left] @ np.linalg.pinv(basis)
            off = np.linalg.norm(shares @ basis - tints[left], axis=1)
            shares = shares[:, : len(used)]
            possible = (
                (off <= tolerance) & (shares.min(axis=1) >= 0) & (shares.sum(axis=1) <= _FULLEST)
            )
            if len(basis) > 2:  # three always fit, so the pixel must be mostly these inks
                possible &= abs(tints[left] - shares @ inks[used]).max(axis=1) < 0.3 * shares.sum(
                    axis=1
                )
                off = abs(tints[left] - shares @ inks[used]).max(axis=1)
            # Of two inks of one hue, a pixel is the one that it is all of, or else the stronger.
            excess = shares.sum(axis=1) - 1
            cost = off + np.where(abs(excess) < 0.03, 0, _CLOSE + np.maximum(excess, 0))
            better = possible & (cost < best)
            best[better], moves[better] = cost[better], shares[better] @ (area.new - area.old)[used]
        shift[left], left = moves, left[np.isinf(best)]
    return (colors + shift).clip(0, 1)
