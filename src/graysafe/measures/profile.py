"""The measures of a colormap, and the curves they are taken from."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from graysafe.arguments import Floats
from graysafe.color.gray import ALL_MODELS, MODELS
from graysafe.color.hexagon import chroma
from graysafe.color.press import Press
from graysafe.color.rgb import LEVELS
from graysafe.color.vision import DEFICIENCIES, to_ucs


@dataclass(frozen=True)
class Measure:
    """Which way a measure is better, and how to show it."""

    higher_is_better: bool
    decimals: int
    meaning: str


MEASURES = {
    "chroma": Measure(True, 3, "how vivid the colors are, 0 to 1"),
    "gray_range": Measure(True, 3, "how much of black to white it spans in gray"),
    "gray_error": Measure(False, 1, "levels by which its gray strays from a straight ramp"),
    "gray_slope": Measure(True, 3, "its smallest gray step; black to white has 1"),
    "gray_reversal": Measure(False, 1, "levels by which its gray runs backwards"),
    "length": Measure(True, 1, "how much visible change it holds"),
    "unevenness": Measure(False, 3, "how much its visible steps vary"),
    "cvd_length": Measure(True, 1, "visible change left with a color vision deficiency"),
    "cvd_reversal": Measure(False, 1, "how far lightness runs backwards with a deficiency"),
    "turn": Measure(False, 1, "its sharpest bend in degrees; a kink shows as a band"),
    "mean_reversal": Measure(False, 1, "levels by which its gray runs backwards in ImageJ"),
    "press_reversal": Measure(False, 1, "levels by which its gray runs backwards after a press"),
    "press_shift": Measure(False, 1, "the most that a press changes one of its colors"),
}
_CHORD = 3  # samples in each chord of `turn`


@dataclass(frozen=True)
class Profile:
    """The curves along a ``(..., n, 3)`` table, or a batch of tables, ordered dark to light."""

    chroma: Floats  # (..., n)
    grays: Floats  # (..., model, n), in levels
    ucs: Floats  # (..., n, 3)
    cvd_ucs: Floats  # (..., deficiency, n, 3)
    mean: Floats  # (..., n), in levels
    proof_grays: Floats  # (..., press, model, n), in levels
    proof_ucs: Floats  # (..., press, n, 3)

    @classmethod
    def of(cls, table: Floats, presses: Sequence[Press] = ()) -> "Profile":
        """Take the curves of `table`, and of its soft proof on each of `presses`."""
        proofs = np.empty((*table.shape[:-2], len(presses), *table.shape[-2:]))
        for index, press in enumerate(presses):
            proofs[..., index, :, :] = press.proof(table)
        return cls(
            chroma(table),
            _grays(table),
            to_ucs(table),
            np.stack([to_ucs(table, kind) for kind in DEFICIENCIES], axis=-3),
            LEVELS * ALL_MODELS["mean"](table),
            _grays(proofs),
            to_ucs(proofs),
        )

    def terms(self) -> dict[str, Floats]:
        """For each measure, the values whose worst it is. Gray measures are (..., model, k)."""
        grays, lightness, steps = self.grays, self.cvd_ucs[..., 0], step_sizes(self.ucs)
        line = np.linspace(grays[..., 0], grays[..., -1], grays.shape[-1], axis=-1)
        return {
            "chroma": self.chroma.mean(axis=-1),
            "gray_range": abs(grays[..., -1:] - grays[..., :1]) / LEVELS,
            "gray_error": abs(grays - line),
            "gray_slope": np.diff(grays),
            "gray_reversal": fall(grays),
            "length": steps.sum(axis=-1),
            "unevenness": np.sqrt(np.mean(step_deviations(self.ucs) ** 2, axis=-1)),
            "cvd_length": step_sizes(self.cvd_ucs).sum(axis=-1),
            "cvd_reversal": fall(lightness),
            "turn": _turns(self.ucs),
            "mean_reversal": fall(self.mean),
            "press_reversal": fall(self.proof_grays),
            "press_shift": np.linalg.norm(self.proof_ucs - self.ucs[..., None, :, :], axis=-1),
        }

    def measures(self) -> dict[str, float]:
        """The measures of one table."""
        return {name: worst(name, values) for name, values in self.terms().items()}


def worst(name: str, values: Floats) -> float:
    """The worst of `values` for the measure `name`."""
    return float(values.min() if MEASURES[name].higher_is_better else values.max(initial=0))


def fall(curve: Floats) -> Floats:
    """How far a curve lies below its running maximum."""
    return np.maximum.accumulate(curve, axis=-1) - curve


def step_sizes(ucs: Floats) -> Floats:
    """The distance from each color to the next."""
    return np.linalg.norm(np.diff(ucs, axis=-2), axis=-1)


def step_deviations(ucs: Floats) -> Floats:
    """How much each step differs from the mean step, as a share of it."""
    steps = step_sizes(ucs)
    mean = steps.mean(axis=-1, keepdims=True)
    return (steps - mean) / np.maximum(mean, 1e-12)


def _grays(table: Floats) -> Floats:
    return LEVELS * np.stack([gray(table) for gray in MODELS.values()], axis=-2)


def _turns(ucs: Floats) -> Floats:
    chords = np.diff(ucs[..., ::_CHORD, :], axis=-2)
    before, after = chords[..., :-1, :], chords[..., 1:, :]
    across = np.linalg.norm(np.cross(before, after), axis=-1)
    return np.degrees(np.arctan2(across, (before * after).sum(axis=-1)))
