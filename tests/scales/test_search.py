import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from graysafe import Scale, chroma, max_chroma_rgb, optimize
from graysafe.color.gray import MODELS
from graysafe.scales.integral import mean_chroma

# Computed independently, by the midpoint rule on 200,000 points and a bounded search:
# span, i_min, i_max, then start hue and mean chroma of the best scale, and of the worst.
OPTIMA = [
    (360, 0, 1, 182.714, 0.654275, 20.545, 0.373670),
    (360, 0, 0.9, 177.007, 0.693207, 6.446, 0.406818),
    (360, 0.1, 1, 210.028, 0.697254, 34.644, 0.406818),
    (360, 0.1, 0.9, 203.003, 0.749341, 20.545, 0.448404),
    (300, 0, 1, 196.744, 0.687274, 51.130, 0.375698),
    (300, 0, 0.9, 187.574, 0.727352, 33.056, 0.407525),
    (300, 0.1, 1, 218.908, 0.728345, 64.723, 0.409007),
    (300, 0.1, 0.9, 213.396, 0.777226, 47.711, 0.448035),
    (-360, 0, 1, 2.714, 0.654275, 200.545, 0.373670),
    (-360, 0, 0.9, 30.028, 0.697254, 214.644, 0.406818),
    (-360, 0.1, 1, 357.007, 0.693207, 186.446, 0.406818),
    (-360, 0.1, 0.9, 23.003, 0.749341, 200.545, 0.448404),
    (-300, 0, 1, 316.744, 0.687274, 171.130, 0.375698),
    (-300, 0, 0.9, 338.908, 0.728345, 184.723, 0.409007),
    (-300, 0.1, 1, 307.574, 0.727352, 153.056, 0.407525),
    (-300, 0.1, 0.9, 333.396, 0.777226, 167.711, 0.448035),
]


@pytest.mark.parametrize("row", OPTIMA, ids=lambda row: str(row[:3]))
def test_reference_optima(row):
    for objective, (start, mean) in {"max": row[3:5], "min": row[5:]}.items():
        scale = optimize(*row[:3], objective=objective)
        assert scale.hue_start == pytest.approx(start, abs=0.01)
        assert scale.mean_chroma == pytest.approx(mean, abs=1e-6)


def test_the_papers_claims():
    best = {row[:3]: optimize(*row[:3]) for row in OPTIMA}
    for (span, i_min, i_max), scale in best.items():
        worst = optimize(span, i_min, i_max, objective="min")
        twin = best[-span, round(1 - i_max, 1), round(1 - i_min, 1)]
        assert 0.65 <= scale.mean_chroma < 0.78
        assert 55 <= round(100 * worst.mean_chroma / scale.mean_chroma) <= 60
        assert scale.mean_chroma == pytest.approx(twin.mean_chroma, abs=1e-12)
        near = 180 if span > 0 else 0  # cyan or red
        assert abs((scale.hue_start - near + 180) % 360 - 180) < 60


@settings(max_examples=60)
@given(st.floats(-800, 800), st.tuples(st.floats(0, 1), st.floats(0, 1)).map(sorted))
@example(0, [0.115, 0.115])
@example(0.3, [0.7, 0.701])
@example(0, [0, 1])
@example(360, [0.5, 0.5])
def test_no_start_hue_does_better(span, ends):
    swept = mean_chroma(np.arange(0, 360, 0.05), span, *ends, MODELS["rec601"])
    assert optimize(span, *ends).mean_chroma >= swept.max() - 1e-8
    assert optimize(span, *ends, objective="min").mean_chroma <= swept.min() + 1e-8


@pytest.mark.parametrize("model", ["rec709", "icc"])
def test_other_models(model):
    s = (np.arange(400) + 0.5) / 400
    swept = chroma(max_chroma_rgb(np.arange(360)[:, None] + 300 * s, s, model)).mean(axis=1)
    best = optimize(300, model=model)
    assert best == Scale(best.hue_start, 300, model=model)
    assert best.hue_start == pytest.approx(swept.argmax(), abs=1)
    assert best.mean_chroma == pytest.approx(swept.max(), abs=1e-4)


def test_bad_objective():
    with pytest.raises(ValueError, match="objective must be one of 'max', 'min'"):
        optimize(360, objective="best")
