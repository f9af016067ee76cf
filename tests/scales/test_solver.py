import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.colors import hsv_to_rgb
from scipy.optimize import linprog

from graysafe import chroma, hue, max_chroma_rgb, to_gray
from graysafe.color.gray import ALL_MODELS


@given(st.floats(-720, 720), st.floats(0, 1), st.sampled_from(["rec601", "rec709"]))
def test_chroma_is_the_linear_programming_maximum(degrees, intensity, model):
    # Unknowns: the smallest channel and the chroma. The color is their sum on the pure color.
    pure = hsv_to_rgb([degrees % 360 / 360, 1, 1])
    equation = [[1, pure @ ALL_MODELS[model].weights]]
    best = linprog([0, -1], A_ub=[[1, 1]], b_ub=[1], A_eq=equation, b_eq=[intensity])
    assert chroma(max_chroma_rgb(degrees, intensity, model)) == pytest.approx(-best.fun, abs=1e-6)


@pytest.mark.parametrize("model", ALL_MODELS)
def test_exact_and_on_a_face_of_the_cube(model):
    rng = np.random.default_rng(0)
    hues, intensities = rng.uniform(-1e4, 1e4, 40_000), rng.random(40_000)
    rgb = max_chroma_rgb(hues, intensities, model)
    assert ((rgb >= 0) & (rgb <= 1)).all()
    assert ((rgb.min(1) == 0) | (rgb.max(1) == 1)).all()
    assert abs(to_gray(rgb, model) - intensities).max() < 1e-12
    # Next to white, floats cannot hold a hue more finely than their spacing over the chroma.
    assert (abs((hue(rgb) - hues % 360 + 180) % 360 - 180) * chroma(rgb)).max() < 1e-12


@pytest.mark.parametrize("model", ALL_MODELS)
def test_ends_and_broadcasting(model):
    rgb = max_chroma_rgb(np.arange(0, 361, 30)[:, None], [0, 1], model)
    assert rgb.shape == (13, 2, 3)
    assert rgb == pytest.approx(np.broadcast_to([[0], [1]], rgb.shape), abs=1e-15)


def test_any_real_hue():
    assert max_chroma_rgb(1e20, 0.5) == pytest.approx(max_chroma_rgb(10**20 % 360, 0.5))
    assert max_chroma_rgb(-1e-20, 0.299).tolist() == [1, 0, 0]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((np.nan, 0.5), "hue must be a finite number"),
        (([0, np.inf], 0.5), "hue"),
        (("red", 0.5), "hue"),
        ((0, 1.1), "intensity must be a finite number from 0 to 1"),
        (([0, 1], [0, 1, 0]), "broadcast"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises((ValueError, TypeError), match=message):
        max_chroma_rgb(*arguments)
