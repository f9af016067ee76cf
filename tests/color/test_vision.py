import numpy as np
import pytest

from graysafe import simulate_cvd
from graysafe.color.vision import colorspacious

COLORS = np.random.default_rng(0).random((50, 3))


@pytest.mark.parametrize("severity", [0, 35, 100])
@pytest.mark.parametrize("kind", ["protanomaly", "deuteranomaly", "tritanomaly"])
def test_agrees_with_colorspacious(kind, severity):
    space = {"name": "sRGB1+CVD", "cvd_type": kind, "severity": severity}
    expected = colorspacious.cspace_convert(COLORS, space, "sRGB1").clip(0, 1)
    assert simulate_cvd(COLORS, kind[:4] + "an", severity) == pytest.approx(expected, abs=1e-6)


def test_rgba_bytes_give_rgb_bytes():
    seen = simulate_cvd(np.zeros((2, 5, 4), np.uint8), "protan")
    assert (seen.dtype, seen.shape, seen.min()) == (np.uint8, (2, 5, 3), 255)


@pytest.mark.parametrize(("arguments", "name"), [(["red"], "kind"), (["protan", 101], "severity")])
def test_bad_arguments(arguments, name):
    with pytest.raises(ValueError, match=name):
        simulate_cvd("red", *arguments)


def test_compiling_colorspacious_is_silent(python, tmp_path):
    code = f"import sys, matplotlib; sys.pycache_prefix = {str(tmp_path)!r}; import graysafe"
    assert python(f"{code}; print(graysafe.simulate_cvd('black', 'protan').max())") == "0.0"
