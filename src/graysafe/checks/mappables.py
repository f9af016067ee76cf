"""Judge the colormap of an image, mesh, contour set or scatter by the colors that it shows."""

from collections.abc import Iterator
from copy import deepcopy
from typing import Any

import numpy as np
from matplotlib.colors import Colormap, ListedColormap
from matplotlib.contour import ContourSet

from graysafe.arguments import Floats
from graysafe.checks import advice
from graysafe.checks.collisions import MOST_CATEGORIES
from graysafe.checks.report import Finding
from graysafe.color.rgb import as_hex, over
from graysafe.color.routes import Route, Routes
from graysafe.color.tables import entries, is_qualitative
from graysafe.measures.separation import (
    ambiguous_values,
    closest_categories,
    thinned,
    tied_values,
)


def colormap_findings(
    mappable: Any, background: Floats, where: str, models: Routes, whole: bool
) -> Iterator[Finding]:
    """Findings on the part of the map that the data uses, or the `whole` that a colorbar shows."""
    cmap = mappable.cmap
    if not isinstance(cmap, Colormap) or _patterned(mappable):
        return
    used, extremes = _used_entries(mappable)
    listed = isinstance(cmap, ListedColormap)
    qualitative = listed and is_qualitative(entries(cmap))
    categorical = qualitative or (listed and cmap.N <= MOST_CATEGORIES)
    if whole and not isinstance(mappable, ContourSet):
        used = np.arange(cmap.N)
    elif len(used) and not categorical:
        used = np.arange(used[0], used[-1] + 1)
    if not len(used):
        return
    alpha = mappable.get_alpha() if hasattr(mappable, "get_alpha") else None
    opacity = [1, 1, 1, 1 if alpha is None else np.max(alpha)]
    rgba = cmap(thinned(used)) * opacity
    # Fully transparent entries are holes that show what lies below; they stand for no value.
    rgb = over(rgba[rgba[:, 3] > 0], background)
    if not len(rgb):
        return
    hits = {model: ambiguous_values(rgb, model) for model in models}
    if categorical:  # unordered grays are fine for categories, as long as they differ
        hits = {model: hits[model] and closest_categories(rgb, model) for model in models}
    if any(hits.values()):
        problem = f"colormap {cmap.name!r} gives different values the same gray"
        fix = (
            advice.for_categories(len(rgb), "hatch or marker")
            if qualitative
            else advice.for_colormap(cmap)
        )
        yield _finding(where, problem, rgb, hits, fix)
        return
    for which, color in extremes.items():
        if color[3] > 0:
            both = np.vstack([rgb, over(color * opacity, background)])
            ties = {model: tied_values(both, model) for model in models}
            if any(ties.values()):
                problem = f"the {which} color of {cmap.name!r} prints as one of its values"
                yield _finding(where, problem, both, ties, f'use with_extremes({which}="white")')


def _patterned(mappable: Any) -> bool:
    """Whether each level of a contour set has a hatch or a line style of its own."""
    if not isinstance(mappable, ContourSet):
        return False
    patterns = mappable.hatches if mappable.filled else mappable.get_linestyle()
    return len(set(map(str, patterns))) >= np.size(np.asarray(mappable.levels)) - mappable.filled


def _used_entries(mappable: Any) -> tuple[Any, dict[str, Floats]]:
    """The sorted entries that the data falls on, and the special colors that it calls for."""
    cmap, data = mappable.cmap, mappable.get_array()
    data = np.ma.masked_invalid(np.ma.ravel([] if data is None else data))
    if not data.count():
        return np.array([], int), {}
    # A norm that has no limits yet takes them from the data, so use a copy.
    scaled = np.ma.masked_invalid(deepcopy(mappable.norm)(data))
    values = scaled.compressed()
    if values.dtype.kind == "f":
        values = np.where(values == 1, cmap.N - 1, np.floor(values * cmap.N))
    special = {
        "bad": (np.ma.is_masked(scaled), cmap.get_bad()),
        "under": ((values < 0).any(), cmap.get_under()),
        "over": ((values >= cmap.N).any(), cmap.get_over()),
    }
    used = np.flatnonzero(np.bincount(values.clip(0, cmap.N - 1).astype(int)))
    return used, {which: color for which, (needed, color) in special.items() if needed}


def _finding(
    where: str, problem: str, rgb: Floats, hits: dict[Route, tuple[int, int] | None], fix: str
) -> Finding:
    found = {model.name: pair for model, pair in hits.items() if pair}
    colors = as_hex(rgb[list(next(iter(found.values())))])
    return Finding(where, f"{problem} ({' and '.join(colors)})", tuple(colors), tuple(found), fix)
