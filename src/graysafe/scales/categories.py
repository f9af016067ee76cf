"""Design colors for categories that stay apart in every gray and with every deficiency."""

import numpy as np

from graysafe.arguments import Floats
from graysafe.color.gray import MODELS
from graysafe.color.hexagon import chroma
from graysafe.color.rgb import LEVELS, as_hex, as_rgb
from graysafe.color.vision import to_ucs
from graysafe.extras import require
from graysafe.measures.separation import pairs, worst_distances, worst_gaps

LIGHTEST = 0.82  # the lightest gray that still shows as a line on white
LEAST_CHROMA = 0.5

_MARGIN = 1.1  # levels, or CAM02-UCS units: room for rounding two colors to 8 bits


def design_palette(sketch: list[str], gap: float, distance: float) -> list[str]:
    """Move a dark-to-light `sketch` as little as it takes to be `gap` and `distance` apart."""
    least_squares = require("scipy.optimize", "Designing a palette").least_squares
    rgb = as_rgb(sketch)
    wanted = to_ucs(rgb)

    def room(rgb: Floats) -> Floats:
        """How far inside each limit the colors are."""
        grays = LEVELS * np.array([gray(rgb) for gray in MODELS.values()])
        return np.concatenate(
            [
                np.diff(grays).ravel() - gap,
                LEVELS * LIGHTEST - grays[:, -1],
                pairs(worst_distances(rgb)) - distance,
                [LEVELS * (chroma(rgb).mean() - LEAST_CHROMA)],
            ]
        )

    def residuals(flat: Floats, penalty: float) -> Floats:
        rgb = flat.reshape(-1, 3)
        misses = np.maximum(_MARGIN - room(rgb), 0)
        return np.concatenate([(to_ucs(rgb) - wanted).ravel(), penalty * misses])

    flat = rgb.clip(0.01, 0.99).ravel()
    for penalty in (1, 5, 30):
        flat = least_squares(residuals, flat, bounds=(0, 1), args=(penalty,), max_nfev=200).x
    rgb = as_rgb(as_hex(flat.reshape(-1, 3)))
    if room(rgb).min() < 0:
        raise ValueError(f"no palette near {sketch} has gap {gap} and distance {distance}")
    return as_hex(rgb[_most_distinct_first(rgb)])


def _most_distinct_first(rgb: Floats) -> list[int]:
    """The darkest color, then always the one farthest from all that came before."""
    apart = worst_gaps(rgb) + worst_distances(rgb)
    order = [0]
    while len(order) < len(rgb):
        order.append(int(apart[order].min(axis=0).argmax()))
    return order
