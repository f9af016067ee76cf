import numpy as np
import pytest
from PIL import Image

from graysafe import to_gray
from graysafe.color.gray import ALL_MODELS

RNG = np.random.default_rng(0)


@pytest.mark.parametrize(
    ("model", "expected"),
    [
        ("rec601", [0.299, 0.587, 0.114]),
        ("rec709", [0.2126, 0.7152, 0.0722]),
        ("luminance", [0.49844, 0.86249, 0.29787]),
        ("icc", [0.50904, 0.86340, 0.27307]),
        ("mean", [1 / 3] * 3),
    ],
)
def test_primaries(model, expected):
    assert to_gray(np.eye(3), model) == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize("model", ALL_MODELS)
@pytest.mark.parametrize("channels", [3, 4])
def test_eight_bits_are_the_rounded_floats(model, channels):
    image = RNG.integers(256, size=(150, 200, channels), dtype=np.uint8)
    gray = to_gray(image, model)
    assert (gray.dtype, gray.shape) == (np.uint8, (150, 200))
    assert abs(gray - 255 * to_gray(image / 255, model)).max() < 0.51


@pytest.mark.parametrize("model", ALL_MODELS)
def test_gray_stays_as_it_is(model):
    levels = np.arange(256, dtype=np.uint8)
    assert (to_gray(np.stack([levels] * 3, -1), model) == levels).all()
    assert to_gray("white", model) == 1


def test_forms_of_input():
    forms = ["red", "#f00", (1, 0, 0), [1.0, 0, 0, 1], np.float32([1, 0, 0])]
    assert [to_gray(form) for form in forms] == pytest.approx([0.299] * 5)
    assert to_gray(["red", (0, 0, 1)]) == pytest.approx([0.299, 0.114])
    assert to_gray(np.float32([[1, 0, 0]])).dtype == np.float32
    assert to_gray(Image.new("RGB", (3, 2), "red").quantize()).tolist() == [[76] * 3] * 2
    assert to_gray(np.empty((0, 3))).shape == (0,)


def test_alpha_is_over_white():
    assert to_gray([0, 0, 0, 0.25]) == 0.75


@pytest.mark.parametrize(
    ("colors", "message"),
    [([255.0, 0, 0], "0..255"), ([np.nan, 0, 0], "NaN"), ([-0.1, 0, 0], "0 to 1"), ([0, 1], "RGB")],
)
def test_bad_colors(colors, message):
    with pytest.raises(ValueError, match=message):
        to_gray(colors)


def test_bad_model():
    with pytest.raises(ValueError, match=r"model must be one of 'rec601'"):
        to_gray("red", "pillow")
