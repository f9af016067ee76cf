import matplotlib as mpl
import numpy as np
import pytest

from graysafe import audit, check, chroma, hue, max_chroma_rgb, repair, to_gray
from graysafe.color.gray import ALL_MODELS

X = np.arange(256)


@pytest.mark.parametrize("model", ALL_MODELS)
@pytest.mark.parametrize("name", ["jet", "turbo", "RdBu", "hsv", "cool"])
def test_gray_is_straight_and_hues_are_kept(name, model):
    before, after = mpl.colormaps[name](X), repair(name, model)(X)
    gray = to_gray(after, model)
    assert gray == pytest.approx(np.linspace(gray[0], gray[-1], 256), abs=1e-9)
    assert abs(gray[-1] - gray[0]) > 0.499
    assert abs((hue(after) - hue(before) + 180) % 360 - 180).max() < 1e-6
    most = chroma(max_chroma_rgb(hue(before), gray, model))
    assert chroma(after) == pytest.approx(np.minimum(chroma(before), most), abs=1e-9)


@pytest.mark.parametrize("name", ["gray", "gray_r", "graysafe_red300"])
def test_a_straight_map_is_unchanged(name):
    assert repair(name)(X) == pytest.approx(mpl.colormaps[name](X), abs=1e-9)


@pytest.mark.parametrize(
    "name",
    [
        "jet",
        "turbo",
        "rainbow",
        "RdBu",
        "coolwarm",
        "Spectral",
        "hsv",
        "terrain",
        "nipy_spectral",
        "hot",
        "tab10",
    ],
)
def test_all_models_at_once(name, ax, field):
    repaired = repair(name, model="all")
    ax.figure.colorbar(ax.imshow(field, cmap=repaired))
    assert check(ax).ok
    assert audit(repaired).ok
    assert name != "jet" or audit(repaired).chroma >= 0.5


def test_extremes_are_kept_only_where_set():
    repaired = repair(mpl.colormaps["jet"].with_extremes(under="white", bad="black"))
    assert repaired(-1.0) == (1, 1, 1, 1)
    assert repaired(np.nan) == (0, 0, 0, 1)
    assert repaired(2.0) == repaired(1.0)


def test_needs_no_scipy(python):
    assert (
        python("import graysafe, sys; graysafe.repair('jet', 'all'); print('scipy' in sys.modules)")
        == "False"
    )
