"""Design a colormap that is as vivid as limits on its measures allow.

The map is a cubic B-spline in sRGB. A least-squares solver moves its control points to trade
chroma against smoothness, while a growing penalty pushes every measure inside its limit.
"""

import sys
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from matplotlib.colors import LinearSegmentedColormap

from graysafe.arguments import Floats, number, word
from graysafe.color.gray import DEFAULT_MODEL, MODELS
from graysafe.color.segments import from_table
from graysafe.color.tables import (
    SIZE,
    ColormapLike,
    as_colormap,
    entries,
    interpolate,
    positions,
)
from graysafe.extras import require
from graysafe.measures.profile import MEASURES, Profile, fall, step_deviations

NEUTRAL = 3.0  # the CAM02-UCS colorfulness up to which a color passes for gray

_CONTROL_POINTS = 24
_FLOOR = 0.002  # CAM02-UCS is too steep to differentiate next to black
_PENALTIES = (0.3, 1, 3, 10, 30, 100, 300)
_EVALUATIONS = 60  # per penalty
_DELTA = 1e-6  # for finite differences
_MARGIN = 0.1  # aim this many units inside each limit, since a penalty stops just short
_LEAST_RISE = 0.02  # per step, in levels or J': what "no reversal" aims for
# A miss of one unit in any measure is about equally serious.
_UNITS = {
    "chroma": 0.003,
    "gray_range": 0.005,
    "gray_error": 2.0,
    "gray_slope": 0.1,
    "gray_reversal": 0.1,
    "length": 1.5,
    "unevenness": 0.003,
    "cvd_length": 1.5,
    "cvd_reversal": 0.05,
    "turn": 2.0,
}


def design(
    start: ColormapLike,
    *,
    name: str = "designed",
    smoothness: float = 1.0,
    calm: float = 0.0,
    loyalty: float = 0.0,
    neutral_at: float | None = None,
    progress: bool = False,
    **limits: float,
) -> LinearSegmentedColormap:
    """Return a vivid, smooth colormap that keeps within limits on its measures.

    The search is local and deterministic: the result follows the hues of `start`, and runs the
    same way, dark to light or light to dark. It needs the ``tools`` extra.

    Parameters
    ----------
    start : Scale, colormap, name or table of colors
    name : str
        The name of the result, which is not registered.
    smoothness : float
        How much bends and changes of pace in lightness count against chroma. They show as bands.
    calm : float
        How much glow counts against chroma: a saturated color that outshines those after it
        shows as a bright band, even where lightness rises evenly.
    loyalty : float
        How much straying from the colors of `start` counts against chroma.
    neutral_at : float, optional
        A position from 0 to 1 that must be gray, for a diverging map.
    progress : bool
        Report each round on standard error.
    **limits : float
        The worst value allowed for any of the ten measures of `audit`, by name.
        `gray_reversal` and `cvd_reversal` are 0 unless given.

    Raises
    ------
    ValueError
        With the limits that stay unmet, if there are any.

    Examples
    --------
    >>> cmap = design("viridis", chroma=0.6, gray_slope=0.4, unevenness=0.05)  # doctest: +SKIP
    """
    for measure, limit in limits.items():
        number(word("a limit", measure, MEASURES), limit)
    table = interpolate(entries(as_colormap(start)))
    first, last = MODELS[DEFAULT_MODEL](table[[0, -1]])
    order = -1 if first > last else 1
    if neutral_at is not None:
        neutral_at = number("neutral_at", neutral_at, 0, 1)
        neutral_at = neutral_at if order == 1 else 1 - neutral_at
    brief = _Brief(
        table[::order],
        {"gray_reversal": 0, "cvd_reversal": 0} | limits,
        number("smoothness", smoothness, 0),
        number("calm", calm, 0),
        number("loyalty", loyalty, 0),
        neutral_at,
    )
    return from_table(name, _solve(brief, name if progress else None)[::order])


@dataclass(frozen=True)
class _Brief:
    """What is asked of a design, with everything ordered dark to light."""

    start: Floats
    limits: dict[str, float]
    smoothness: float
    calm: float
    loyalty: float
    neutral_at: float | None

    def unmet(self, table: Floats) -> list[str]:
        """A phrase for each limit that `table` breaks."""
        profile = Profile.of(table)
        unmet = []
        for name, value in profile.measures().items():
            limit, higher = self.limits.get(name, value), MEASURES[name].higher_is_better
            if not (value >= limit if higher else value <= limit):
                unmet.append(f"{name} is {value:.4g}, not {'>=' if higher else '<='} {limit:g}")
        if (tint := self._tint(profile).max(initial=0)) > NEUTRAL:
            unmet.append(f"colorfulness at neutral_at is {tint:.3g}, not <= {NEUTRAL:g}")
        return unmet

    def residuals(self, tables: Floats, penalty: float) -> Floats:
        """The values whose squares are to be small: one row for each of a batch of tables."""
        profile = Profile.of(tables)
        bends = np.diff(profile.ucs, 2, axis=-2) * [4, 1, 1]  # the eye finds edges by lightness
        wishes = [
            (1 - profile.chroma) / 4,
            self.smoothness * bends,
            self.calm * fall(tables.max(axis=-1)),
            self.loyalty * (tables - self.start),
        ]
        parts = wishes + [penalty * miss for miss in self._misses(profile)]
        return np.concatenate([part.reshape(len(tables), -1) for part in parts], axis=1)

    def _misses(self, profile: Profile) -> list[Floats]:
        """How far each limit is missed, in its units, everywhere that it applies."""
        terms = profile.terms()
        rises = {"gray_reversal": profile.grays, "cvd_reversal": profile.cvd_ucs[..., 0]}
        misses = [np.maximum(self._tint(profile) - NEUTRAL + _MARGIN, 0)]
        for name, limit in self.limits.items():
            excess = (terms[name] - limit) * (-1 if MEASURES[name].higher_is_better else 1)
            if name in rises and limit <= _MARGIN * _UNITS[name]:
                excess = _LEAST_RISE - np.diff(rises[name])
            miss = np.maximum(excess / _UNITS[name] + _MARGIN, 0)
            if name == "unevenness":
                # The same sum of squares, spread over the steps, shows the solver its curvature.
                share = miss / np.maximum(terms[name], 1e-12) / np.sqrt(SIZE - 1)
                miss = step_deviations(profile.ucs) * share[:, None]
            misses.append(miss)
        return misses

    def _tint(self, profile: Profile) -> Floats:
        """The colorfulness of the entries next to `neutral_at`; of none, if it is not set."""
        at = np.inf if self.neutral_at is None else self.neutral_at * (SIZE - 1)
        return np.linalg.norm(profile.ucs[..., abs(np.arange(SIZE) - at) < 1, 1:], axis=-1)


def _solve(brief: _Brief, label: str | None) -> Floats:
    """The table for `brief`. With a `label`, each round is reported under it."""
    least_squares = require("scipy.optimize", "design").least_squares
    knots = np.pad(positions(_CONTROL_POINTS - 2), 3, mode="edge")
    spline = require("scipy.interpolate", "design").BSpline
    basis = spline.design_matrix(positions(SIZE), knots, 3).toarray()

    def tables(points: Floats) -> Floats:
        return np.clip(basis @ points.reshape(-1, _CONTROL_POINTS, 3), 0, 1)

    def residuals(points: Floats, penalty: float) -> Floats:
        return brief.residuals(tables(points), penalty)

    # Begin well inside the cube, where every control point is free to move.
    faded = 0.7 * brief.start + 0.3 * MODELS[DEFAULT_MODEL](brief.start)[:, None]
    points = np.linalg.lstsq(basis, faded, rcond=None)[0].clip(0.01, 0.99).ravel()
    for done, penalty in enumerate(_PENALTIES, 1):
        batch = partial(residuals, penalty=penalty)
        points = least_squares(
            lambda x, batch=batch: batch(x)[0],
            points,
            partial(_jacobian, batch),
            bounds=(_FLOOR, 1),
            ftol=1e-5,
            max_nfev=_EVALUATIONS,
        ).x
        table = tables(points)[0]
        unmet = brief.unmet(table)
        if label is not None:
            state = "; ".join(unmet) or "all limits met"
            print(f"{label}: round {done} of at most {len(_PENALTIES)}: {state}", file=sys.stderr)
        if not unmet:
            return table
    raise ValueError(f"design could not meet these limits from this start: {'; '.join(unmet)}")


def _jacobian(batch: Callable[[Floats], Floats], x: Floats) -> Floats:
    """Finite differences from one batched evaluation, taken toward the middle of the cube."""
    deltas = np.where(x > 0.5, -_DELTA, _DELTA)
    values = batch(np.vstack([x, x + np.diag(deltas)]))
    return (values[1:] - values[0]).T / deltas
