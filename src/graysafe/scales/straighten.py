"""Give an existing colormap a straight gray ramp."""

import numpy as np
from matplotlib.colors import Colormap

from graysafe.color.gray import DEFAULT_MODEL, gray_model
from graysafe.color.hexagon import chroma, hue
from graysafe.color.segments import from_table
from graysafe.color.tables import ColormapLike, as_colormap, with_extremes_of
from graysafe.scales.solver import capped_chroma_rgb

_LEAST_RANGE = 0.5  # of gray; a straight ramp that hardly rises would repair nothing


def repair(cmap: ColormapLike, model: str = DEFAULT_MODEL) -> Colormap:
    """Return a colormap with the same hues whose gray is a straight ramp under one model.

    The ramp runs between the map's darkest and lightest grays, widened to half the gray scale if
    they are closer, and rises toward the end that was lighter. Each color keeps its hue, its
    transparency, and as much of its chroma as the cube allows at its new gray.

    Examples
    --------
    >>> repair("jet").name
    'jet_repaired'
    """
    gray, source = gray_model(model), as_colormap(cmap)
    rgba = source(np.arange(max(source.N, 2)).clip(max=source.N - 1))
    rgb = rgba[:, :3]
    grays = gray(rgb)
    extent = max(np.ptp(grays), _LEAST_RANGE)
    low = np.clip((grays.min() + grays.max() - extent) / 2, 0, 1 - extent)
    ramp = np.linspace(low, low + extent, len(rgb))
    if grays[0] > grays[-1]:
        ramp = ramp[::-1]
    rgba[:, :3] = capped_chroma_rgb(np.nan_to_num(hue(rgb)), ramp, chroma(rgb), gray)
    return with_extremes_of(source, from_table(f"{source.name}_repaired", rgba))
