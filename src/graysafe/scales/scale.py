"""A scale of the paper: hue and intensity linear, chroma as large as the cube allows."""

from dataclasses import dataclass

import numpy as np
from matplotlib.colors import LinearSegmentedColormap

from graysafe.arguments import Floats, number
from graysafe.color.gray import DEFAULT_MODEL, gray_model
from graysafe.color.segments import from_table
from graysafe.color.tables import SIZE, positions
from graysafe.scales import integral
from graysafe.scales.solver import max_chroma_rgb

MAX_SPAN = 3600  # ten turns of the color wheel


@dataclass(frozen=True)
class Scale:
    """A color scale whose gray is a straight ramp under one gray model.

    Parameters
    ----------
    hue_start : float
        The hue of the dark end, in degrees.
    hue_span : float
        How far the hue turns, from -3600 to 3600 degrees. Positive goes red, green, blue.
    i_min, i_max : float
        The grays of the two ends, with ``0 <= i_min <= i_max <= 1``.
    model : {"rec601", "rec709", "luminance", "icc", "mean"}
        The formula for those grays.

    Examples
    --------
    >>> scale = Scale(180, 360, i_min=0.1, i_max=0.9)
    >>> scale.lut(5).shape, round(scale.mean_chroma, 3)
    ((5, 3), 0.733)
    """

    hue_start: float
    hue_span: float
    i_min: float = 0
    i_max: float = 1
    model: str = DEFAULT_MODEL

    def __post_init__(self) -> None:
        ranges = {
            "hue_start": (-np.inf, np.inf),
            "hue_span": (-MAX_SPAN, MAX_SPAN),
            "i_min": (0, 1),
            "i_max": (0, 1),
        }
        for name, (low, high) in ranges.items():
            object.__setattr__(self, name, number(name, getattr(self, name), low, high))
        if self.i_min > self.i_max:
            raise ValueError(
                f"i_min must be at most i_max, but {self.i_min} > {self.i_max}; "
                "for light to dark, reverse the colormap"
            )
        gray_model(self.model)

    @property
    def mean_chroma(self) -> float:
        """The integral of chroma along the scale (equation 9)."""
        start, gray = np.array([self.hue_start]), gray_model(self.model)
        return float(integral.mean_chroma(start, self.hue_span, self.i_min, self.i_max, gray)[0])

    def lut(self, n: int = SIZE) -> Floats:
        """Return an ``(n, 3)`` table of RGB colors, both ends included."""
        hue = self.hue_start % 360 + positions(n) * self.hue_span  # equation 7
        intensity = np.linspace(self.i_min, self.i_max, n)  # equation 8
        return max_chroma_rgb(hue, intensity, self.model)

    def colormap(self, name: str | None = None, n: int = SIZE) -> LinearSegmentedColormap:
        """Return the scale as a matplotlib colormap of `n` colors, without registering it."""
        if name is None:
            name = f"scale_{self.hue_start:.0f}_{self.hue_span:+.0f}"
        return from_table(name, self.lut(n))
