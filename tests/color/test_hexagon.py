import colorsys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from graysafe import chroma, hue


def test_pure_colors():
    colors = ["red", "yellow", "lime", "cyan", "blue", "magenta"]
    assert hue(colors).tolist() == [0, 60, 120, 180, 240, 300]
    assert chroma(colors).tolist() == [1] * 6


def test_gray_has_no_hue():
    assert np.isnan(hue([[0, 0, 0], [0.3, 0.3, 0.3]])).all()


def test_hue_stays_below_360():
    assert hue([1, 0, 1e-17]) == 0


@given(st.tuples(*[st.integers(0, 255)] * 3).filter(lambda rgb: len(set(rgb)) > 1))
def test_hue_agrees_with_the_standard_library(rgb):
    assert hue(np.uint8(rgb)) == pytest.approx(360 * colorsys.rgb_to_hsv(*rgb)[0])
