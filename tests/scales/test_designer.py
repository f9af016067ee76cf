import sys

import numpy as np
import pytest

from graysafe import audit, design, to_gray
from graysafe.scales import designer


def test_a_real_design_meets_its_limits_and_repeats(capsys):
    limits = {"chroma": 0.62, "gray_slope": 0.4, "gray_range": 0.75, "unevenness": 0.05}
    assert audit("viridis").chroma < limits["chroma"]
    cmap = design("viridis_r", name="mine", progress=True, control_points=8, **limits)
    result = audit(cmap)
    assert "mine: round 1" in capsys.readouterr().err
    assert (cmap.name, result.kind) == ("mine", "light to dark")
    assert result.chroma >= 0.62
    assert result.gray_slope >= 0.4
    assert result.gray_range >= 0.75
    assert result.unevenness <= 0.05
    assert result.gray_reversal == result.cvd_reversal == 0
    again = design("viridis_r", control_points=8, **limits)
    assert np.array_equal(again(range(256)), cmap(range(256)))
    assert capsys.readouterr().err == ""


def test_limits_on_the_press_and_a_pinned_end(profiles):
    limits = {"press_shift": 4.5, "press_reversal": 2.5, "mean_reversal": 0}
    start, ends = ["white", "#00c0ff", "#000060"], ("white", None)
    cmap = design(start, ends=ends, profile=profiles[1], control_points=8, **limits)
    result = audit(cmap, profiles[1])
    assert audit(start, profiles[1]).press_shift > 4.5
    assert cmap(0) == (1, 1, 1, 1)
    assert all(getattr(result, measure) <= limit for measure, limit in limits.items())


def test_unmet_limits_are_named(monkeypatch):
    monkeypatch.setattr(designer, "_EVALUATIONS", 3)
    with pytest.raises(ValueError, match=r"chroma is .*not >= 0\.99.*gray_slope is"):
        design(["black", "red", "white"], chroma=0.99, gray_slope=2, control_points=6)


def test_a_gray_start_is_no_trouble():
    grays = to_gray(design("gray", gray_range=0.8, control_points=6)(range(256)))
    assert grays[-1] - grays[0] >= 0.8


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"croma": 1}, "'chroma'"),
        ({"turn": np.nan}, "turn"),
        ({"neutral_at": 2}, "neutral_at"),
        ({"ends": "white"}, "ends"),
    ],
)
def test_bad_arguments(options, message):
    with pytest.raises(ValueError, match=message):
        design("viridis", **options)


def test_without_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "scipy.optimize", None)
    with pytest.raises(ImportError, match=r'pip install "graysafe\[tools\]"'):
        design("viridis")
