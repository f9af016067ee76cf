"""How well a panel's pixels lie on a scale, and under what even lighting."""

from dataclasses import dataclass

import numpy as np

from graysafe.arguments import Floats
from graysafe.color.rgb import LEVELS
from graysafe.fixes.files.jobs import nearest
from graysafe.scene.known import misses
from graysafe.scene.pixels.palette import sample_of
from graysafe.scene.pixels.raster import COLORED, Raster

_SAMPLES = 3000
_FEW_CALM = 0.12  # of the colored pixels; with fewer, the field is all fine detail
_SHADES = np.linspace(0.55, 0.98, 22)
_AS_IS = 0.97  # a fit that needs no lighting to explain it
_UNRELATED = 40 / LEVELS  # a color this far from a scale, however lit, is a mark on top
_LEAST_SPAN = 0.25  # of a scale must be in use to tell lighting from values


@dataclass(frozen=True)
class FieldFit:
    """The scale as it appears in a panel, and the share of the panel's colors that lie on it."""

    table: Floats
    share: float
    relit: bool = False


def fit_of(panel: Raster, within: np.ndarray, table: Floats, tolerance: float) -> FieldFit:
    """Fit a scale as it is, or else evenly dimmed or evenly translucent."""
    colored = within & (panel.chroma > COLORED)
    calm = colored & panel.calm
    rows, columns, _ = sample_of(calm if calm.sum() > _FEW_CALM * colored.sum() else colored)
    step = len(rows) // _SAMPLES + 1
    colors = panel.rgb[:, rows[::step], columns[::step]].T / LEVELS
    related = (
        misses(colors, table[:: len(table) // 64 + 1], shaded=True).min(axis=0) <= _UNRELATED
        if len(colors)
        else colors[:, 0] > 0
    )
    if not related.any() or related.mean() < 0.6:
        return FieldFit(table, float(related.mean()) if len(related) else 0)
    colors = colors[related]

    def fit(shown: Floats, relit: bool = True) -> FieldFit:
        at, off = nearest(colors, shown)
        on = off <= tolerance
        wide = not relit or (
            on.any() and np.ptp(np.percentile(at[on], [1, 99])) > _LEAST_SPAN * len(table)
        )
        return FieldFit(shown, float(on.mean()) * wide, relit)

    plain = fit(table, relit=False)
    if plain.share >= _AS_IS:
        return plain
    lit = [origin + share * (table - origin) for origin in (0, 1) for share in _SHADES]
    best = min(lit, key=lambda shown: nearest(colors[::6], shown)[1].mean())
    for _ in range(6):  # a lamp has a tint of its own, so fit each channel
        at = nearest(colors, best)[0]
        if best.min() <= table.min() and (table[at] ** 2).sum(axis=0).all():
            best = table * (colors * table[at]).sum(axis=0) / (table[at] ** 2).sum(axis=0)
    return max(plain, fit(best), key=lambda each: each.share - 0.03 * each.relit)
