import matplotlib as mpl
import numpy as np
import pytest

import graysafe
from graysafe import audit, palette

COLUMNS = (
    "chroma",
    "gray_range",
    "gray_error",
    "gray_slope",
    "length",
    "unevenness",
    "cvd_length",
    "turn",
)
# Measured independently.
PEERS = {
    "viridis": "0.458 0.725 17.8 0.434 123.9 0.012 102.1 3.7",
    "inferno": "0.517 0.953 40.3 0.265 152.2 0.011 135.8 11.0",
    "cubehelix": "0.209 1.000 13.4 0.625 196.7 0.337 154.6 25.0",
    "CMRmap": "0.526 1.000 24.8 0.169 203.4 0.530 175.1 63.8",
    "cmr.rainforest": "0.382 1.000 34.0 0.058 188.8 0.000 159.1 10.7",
    "cet_diverging_linear_bjy_30_90_c45": "0.355 0.602 13.1 -0.005 98.5 0.230 69.1 21.7",
}


@pytest.mark.filterwarnings("ignore::matplotlib.MatplotlibDeprecationWarning")  # from the peers
@pytest.mark.parametrize(("name", "row"), PEERS.items())
def test_peers(name, row):
    result = audit(name)
    for column, expected in zip(COLUMNS, row.split(), strict=True):
        assert f"{getattr(result, column):.{len(expected.split('.')[1])}f}" == expected


def test_light_to_dark_is_turned_around():
    forward, backward = audit("viridis"), audit("viridis_r")
    assert (backward.kind, backward.ok) == ("light to dark", True)
    assert backward.gray_slope == pytest.approx(forward.gray_slope)


def test_a_table_is_its_colormap():
    assert audit(mpl.colormaps["magma"].colors).length == pytest.approx(audit("magma").length)


@pytest.mark.parametrize("name", graysafe.names()[4:20])
def test_paper_scales_are_safe_under_their_own_model_alone(name):
    result = audit(name)
    assert result.models["rec601"].gray_error < 1e-9
    assert [model for model, figures in result.models.items() if figures.ok] == ["rec601"]
    assert "Ghostscript" in result.verdict
    assert "Pillow" not in result.verdict


@pytest.mark.parametrize("name", ["cividis", "gray", "gist_heat", "plasma", "Blues", "cubehelix"])
def test_safe_maps(name):
    assert audit(name).verdict.startswith("Safe")


@pytest.mark.parametrize("name", ["jet", "turbo", "RdBu", "coolwarm", "hsv", "twilight"])
def test_unsafe_maps(name):
    assert "At risk with Pillow" in str(audit(name))


@pytest.mark.parametrize(
    ("name", "shift", "holds"),
    [("viridis", 6.6, True), ("inferno", 7.0, True), ("graysafe_aurora", 16.6, False)],
)
def test_the_press_and_imagej(name, shift, holds, profiles):
    results = [audit(name, profile) for profile in profiles]
    assert round(max(result.press_shift for result in results), 1) == shift
    for result in (*results, audit(name)):
        assert result.ok
        assert (result.mean_reversal == 0) == (result.press_reversal <= 2.5) == holds
        assert ("at risk in ImageJ and after a CMYK press" in result.verdict) != holds


@pytest.mark.parametrize(("name", "cyclic"), [("hsv", True), ("twilight", True), ("jet", False)])
def test_cyclic_maps_are_called_so(name, cyclic):
    assert ("no map can both wrap" in audit(name).verdict) == cyclic


def test_a_map_of_one_gray_is_unsafe():
    assert not audit(graysafe.Scale(0, 180, 0.5, 0.5).colormap()).models["rec601"].ok


def test_qualitative_maps_are_judged_by_their_gaps():
    default, ours = audit("tab10"), audit(palette(6))
    assert (default.kind, default.ok) == ("qualitative", False)
    assert (ours.kind, ours.ok, ours.gray_reversal) == ("qualitative", True, 0)


def test_a_constant_map_has_finite_measures():
    result = audit(["red", "red"])
    assert np.isfinite([getattr(result, column) for column in COLUMNS]).all()
    assert "only 0%" in result.verdict
