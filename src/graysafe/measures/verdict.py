"""Audit a colormap: its measures, and what they mean for print."""

from dataclasses import dataclass, field

import numpy as np

from graysafe.arguments import Floats
from graysafe.color.gray import DEFAULT_MODEL, MODELS, programs
from graysafe.color.tables import ColormapLike, as_colormap, entries, interpolate, is_qualitative
from graysafe.color.vision import DEFICIENCIES
from graysafe.measures.profile import MEASURES, Profile, fall, worst
from graysafe.measures.separation import (
    ambiguous_values,
    closest_categories,
    pairs,
    thinned,
    worst_distances,
    worst_gaps,
)

_NARROW = 0.3  # a gray_range too small to show much
_VISIBLE = 1.0  # CAM02-UCS; about the smallest difference that can be seen
_CONFUSABLE = 10.0  # CAM02-UCS; separate marks that are closer are easily taken for each other


@dataclass(frozen=True)
class GrayAudit:
    """The gray measures under one model, and whether the map reads correctly under it."""

    gray_range: float
    gray_error: float
    gray_slope: float
    gray_reversal: float
    ok: bool


@dataclass(frozen=True)
class Audit:
    """What `audit` found. Each measure is the worst over the gray models or the deficiencies."""

    name: str
    kind: str  # "dark to light", "light to dark" or "qualitative"
    chroma: float
    gray_range: float
    gray_error: float
    gray_slope: float
    gray_reversal: float
    length: float
    unevenness: float
    cvd_length: float
    cvd_reversal: float
    turn: float
    models: dict[str, GrayAudit] = field(repr=False)
    ok: bool  # whether it reads correctly under every gray model
    verdict: str

    def __str__(self) -> str:
        rows = [
            f"  {name:<13} {text:>7}  {MEASURES[name].meaning}"
            for name, text in formatted(self).items()
        ]
        return "\n".join([f"{self.name} ({self.kind}): {self.verdict}", *rows])


def formatted(result: Audit) -> dict[str, str]:
    """Each of the ten measures as text, with its own number of decimals."""
    return {name: f"{getattr(result, name):.{each.decimals}f}" for name, each in MEASURES.items()}


def audit(cmap: ColormapLike) -> Audit:
    """Measure a colormap, and say whether it will read correctly in gray.

    The measures are taken on 256 colors from dark to light: a light-to-dark map is turned around.
    A qualitative map is measured on its own colors, sorted by gray, and judged by their gaps.

    Parameters
    ----------
    cmap : Colormap, name or table of colors

    Examples
    --------
    >>> result = audit("viridis")
    >>> result.ok, round(result.chroma, 3), round(result.models["rec601"].gray_range, 3)
    (True, 0.458, 0.725)
    """
    cmap = as_colormap(cmap)
    kind, colors = _dark_to_light(entries(cmap))
    table = colors if kind == "qualitative" else interpolate(colors)
    profile = Profile.of(table)
    if kind == "qualitative":
        colors = thinned(colors)
        at_risk = [model for model in MODELS if closest_categories(colors, model)]
        verdict = _category_verdict(colors, at_risk)
    else:
        at_risk = [model for model in MODELS if ambiguous_values(table, model)]
        verdict = _scale_verdict(profile, at_risk)
    gray_terms = {name: terms for name, terms in profile.terms().items() if name[:4] == "gray"}
    models = {
        model: GrayAudit(
            **{name: worst(name, terms[row]) for name, terms in gray_terms.items()},
            ok=model not in at_risk,
        )
        for row, model in enumerate(MODELS)
    }
    return Audit(
        cmap.name, kind, **profile.measures(), models=models, ok=not at_risk, verdict=verdict
    )


def _dark_to_light(colors: Floats) -> tuple[str, Floats]:
    gray = MODELS[DEFAULT_MODEL](colors)
    if is_qualitative(colors):
        return "qualitative", colors[np.argsort(gray, kind="stable")]
    return ("light to dark", colors[::-1]) if gray[0] > gray[-1] else ("dark to light", colors)


def _scale_verdict(profile: Profile, at_risk: list[str]) -> str:
    measures = profile.measures()
    verdict = _gray_verdict(at_risk, "different values get the same gray")
    if at_risk and measures["gray_reversal"] >= 1:
        verdict += f" Its gray runs backwards by up to {measures['gray_reversal']:.0f} of 255."
    elif measures["gray_range"] < _NARROW:
        verdict += f" It spans only {measures['gray_range']:.0%} of the gray scale."
    falls = fall(profile.cvd_ucs[..., 0]).max(axis=-1)
    if kinds := [kind for kind, size in zip(DEFICIENCIES, falls, strict=True) if size > _VISIBLE]:
        verdict += f" Its lightness runs backwards for {', '.join(kinds)} readers."
    return verdict


def _category_verdict(colors: Floats, at_risk: list[str]) -> str:
    verdict = _gray_verdict(at_risk, "different categories get the same gray")
    verdict += f" The closest two grays are {pairs(worst_gaps(colors)).min():.1f} levels apart."
    if pairs(worst_distances(colors)).min() < _CONFUSABLE:
        verdict += " Some colors are hard to tell apart with a color vision deficiency."
    return verdict


def _gray_verdict(at_risk: list[str], problem: str) -> str:
    if not at_risk:
        return "Safe: it reads correctly with every gray converter."
    return f"At risk with {', '.join(programs(at_risk))}: {problem}."
