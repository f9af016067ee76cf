from dataclasses import FrozenInstanceError

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from scipy.integrate import trapezoid

from graysafe import Scale, chroma, to_gray
from graysafe.color.gray import ALL_MODELS

ranges = st.tuples(st.floats(0, 1), st.floats(0, 1)).map(sorted)


@given(st.floats(-720, 720), st.floats(-800, 800), ranges, st.sampled_from(list(ALL_MODELS)))
@example(40, 0, [0, 1], "rec601")
@example(40, 1e-9, [0.3, 0.3 + 1e-12], "rec601")
@example(60, 5e-324, [0, 1], "rec601")
@example(0, 720, [0.5, 0.5], "rec601")
@example(0, 60, [0.299, 0.886], "rec601")
@example(240, 0, [0, 1], "icc")
def test_mean_chroma_agrees_with_quadrature(start, span, ends, model):
    scale, n = Scale(start, span, *ends, model), 100_001
    assert scale.mean_chroma == pytest.approx(trapezoid(chroma(scale.lut(n))) / (n - 1), abs=2e-8)


def test_mean_chroma_is_exact():
    assert Scale(77, 0).mean_chroma == pytest.approx(0.5, abs=1e-15)
    # At a constant 0.1, the chroma from red to yellow is 0.1 / (0.299 + 0.587 s).
    exact = 0.1 / 0.587 * np.log(0.886 / 0.299)
    assert Scale(0, 60, 0.1, 0.1).mean_chroma == pytest.approx(exact, abs=1e-15)


@pytest.mark.parametrize("model", ALL_MODELS)
def test_gray_is_straight(model):
    scale = Scale(200, -300, 0.1, 0.9, model)
    assert to_gray(scale.lut(7), model) == pytest.approx(np.linspace(0.1, 0.9, 7), abs=1e-12)


def test_colormap_holds_the_table():
    scale = Scale(200, 300)
    cmap = scale.colormap("mine", 33)
    assert (cmap.name, cmap.N) == ("mine", 33)
    assert cmap(np.arange(33))[:, :3] == pytest.approx(scale.lut(33), abs=1e-12)


def test_frozen():
    with pytest.raises(FrozenInstanceError):
        Scale(0, 360).i_min = 0.5


@pytest.mark.parametrize(
    ("arguments", "name"),
    [
        ((np.nan, 360), "hue_start"),
        ((0, 1e9), "hue_span"),
        ((0, [1, 2]), "hue_span"),
        ((0, 360, -0.1), "i_min"),
        ((0, 360, 0, 2), "i_max"),
        ((0, 360, 0.8, 0.2), "i_min must be at most i_max"),
        ((0, 360, 0, 1, "ntsc"), "model"),
    ],
)
def test_bad_arguments(arguments, name):
    with pytest.raises((ValueError, TypeError), match=name):
        Scale(*arguments)


@pytest.mark.parametrize("n", [1, 10**12, 2.5, "9"])
def test_bad_size(n):
    with pytest.raises((ValueError, TypeError), match="n must be an integer from 2"):
        Scale(0, 360).lut(n)
