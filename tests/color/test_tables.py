import pickle

import matplotlib as mpl
import numpy as np
import pytest

from graysafe import Scale, gray_colormap, hex_colors, palette, to_gray


@pytest.mark.parametrize("name", ["jet", "tab10", "graysafe_red300"])
def test_gray_colormap(name):
    source, gray = mpl.colormaps[name], pickle.loads(pickle.dumps(gray_colormap(name, "icc")))
    x = np.linspace(0, 1, 500)
    assert gray(x)[:, :3] == pytest.approx(np.stack([to_gray(source(x), "icc")] * 3, -1))


def test_gray_colormap_keeps_extremes():
    source = mpl.colormaps["jet"].with_extremes(under="red", over="blue", bad=(0, 1, 0, 0.5))
    expected = [[0.299] * 3 + [1], [0.114] * 3 + [1], [0.587] * 3 + [0.5]]
    assert gray_colormap(source)([-1, 2, np.nan]) == pytest.approx(np.array(expected))
    assert gray_colormap("jet")(np.nan)[3] == 0


def test_hex_colors():
    assert hex_colors("viridis", 3) == ["#440154", "#21918c", "#fde725"]
    assert hex_colors(["black", "white"], 3) == ["#000000", "#808080", "#ffffff"]
    assert hex_colors(Scale(0, 360), 2) == ["#000000", "#ffffff"]
    assert set(hex_colors(palette(5))) == set(palette(5))


@pytest.mark.parametrize(("name", "hint"), [("lagoon", "graysafe_lagoon"), ("viridus", "viridis")])
def test_unknown_names_get_a_hint(name, hint):
    with pytest.raises(ValueError, match=f"did you mean '{hint}'"):
        gray_colormap(name)
