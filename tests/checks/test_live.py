import pickle

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
import seaborn as sns
import xarray as xr
from matplotlib.figure import Figure

from graysafe import check, palette, preview

X = np.linspace(0, 6, 30)
Y = np.sin(X)
Z = Y * np.cos(X)[:, None]
TABLE = pd.DataFrame({"x": np.tile(X[:10], 3), "y": Y + 2, "k": np.repeat(list("abc"), 10)})


def two(method, *arguments, **second):
    """Draw a red and a green series, which print alike."""

    def draw(ax):
        getattr(ax, method)(*arguments, color="red")
        getattr(ax, method)(*arguments, **{"color": "green"} | second)

    return draw


def three_d(ax):
    return ax.figure.add_subplot(projection="3d")


UNSAFE = {
    "lines": two("plot", X, Y),
    "bars": two("bar", X, Y),
    "scatter": two("scatter", X, Y),
    "areas": two("fill_between", X, Y),
    "hlines": two("hlines", Y, 0, 1),
    "steps": lambda ax: ax.hist([X, Y], color=["red", "green"], histtype="step"),
    "dots and scatter": lambda ax: (ax.plot(X, Y, "ro"), ax.scatter(X, -Y, c="g")),
    "line and hlines": lambda ax: (ax.plot(X, Y, "r--"), ax.hlines(0, 0, 1, "g", "--")),
    "one bar call": lambda ax: ax.bar([0, 1], 1, color=["C0", "C3"]),
    "wedges": lambda ax: ax.pie([1, 2, 3]),
    "stack": lambda ax: ax.stackplot(X, [X, X, X]),
    "alpha": lambda ax: (ax.bar(0, 1, color="C1"), ax.bar(1, 1, color="navy", alpha=0.43)),
    "twin": lambda ax: (ax.plot(X, Y, "r"), ax.twinx().plot(X, Y, "g")),
    "inset": lambda ax: ax.inset_axes((0, 0, 0.4, 0.4)).imshow(Z, cmap="jet"),
    "background": lambda ax: (ax.set_facecolor("green"), ax.plot(X, Y, "r")),
    "mesh": lambda ax: ax.pcolormesh(Z, cmap="turbo"),
    "contours": lambda ax: ax.contour(Z, cmap="coolwarm"),
    "mapped scatter": lambda ax: ax.scatter(X, Y, c=Y, cmap="RdBu"),
    "classes": lambda ax: ax.imshow([[0, 3]], cmap="tab10", vmin=0, vmax=9),
    "half under a colorbar": lambda ax: plt.colorbar(
        ax.imshow(abs(Z), cmap="RdBu", vmin=-1), ax=ax
    ),
    "colorbar alone": lambda ax: plt.colorbar(mpl.cm.ScalarMappable(cmap="jet"), ax=ax),
    "over color": lambda ax: ax.imshow(Z, cmap=plt.cm.viridis.with_extremes(over="r"), vmax=0),
    "rgb image": lambda ax: ax.imshow(plt.cm.jet(Z / 2 + 0.5)),
    "rgb mesh": lambda ax: ax.pcolormesh(plt.cm.jet(Z / 2 + 0.5)),
    "edges": lambda ax: ax.bar([0, 1], 1, color="w", edgecolor=["r", "g"]),
    "figure image": lambda ax: ax.figure.figimage(Z, cmap="jet"),
    "surface": lambda ax: three_d(ax).plot_surface(X, X[:, None], Z, cmap="coolwarm"),
    "3d scatter": lambda ax: two("scatter", X, Y, X)(three_d(ax)),
    "seaborn lines": lambda ax: sns.lineplot(TABLE, x="x", y="y", hue="k", ax=ax),
    "seaborn scatter": lambda ax: sns.scatterplot(TABLE, x="x", y="y", hue="k", ax=ax),
    "pandas": lambda ax: pd.DataFrame(abs(Z[:3, 1:5])).plot.bar(ax=ax),
    "xarray": lambda ax: xr.DataArray(Z).plot(ax=ax),
}
SAFE = {
    "nothing": lambda ax: None,
    "same color": two("plot", X, Y, color="red"),
    "dashes": two("plot", X, Y, linestyle="--"),
    "custom dashes": lambda ax: (ax.plot(X, "r", dashes=(8, 2)), ax.plot(Y, "g", dashes=(1, 4))),
    "marker": two("plot", X, Y, marker="s"),
    "width": two("plot", X, Y, linewidth=4),
    "scatter marker": two("scatter", X, Y, marker="^"),
    "hatch": lambda ax: (ax.bar(0, 1, color="red"), ax.bar(1, 1, color="green", hatch="//")),
    "alpha": two("bar", X, Y, alpha=0.4),
    "hidden": two("plot", X, Y, visible=False),
    "clear": two("plot", X, Y, alpha=0),
    "empty": lambda ax: (ax.plot(X, Y, "r"), ax.plot([], [], "g")),
    "line on bars": lambda ax: (ax.bar(X, Y, color="r"), ax.plot(X, Y, "g")),
    "zero line": lambda ax: (ax.plot(X, Y, "C0"), ax.axhline(color="gray")),
    "bands": lambda ax: [
        (ax.plot(X, Y, c=c), ax.fill_between(X, Y, color=c, alpha=0.3)) for c in palette(6)
    ],
    "error bars": lambda ax: ax.errorbar(X, Y, 0.1, color="r", ecolor="g", capsize=2),
    "secondary axis": lambda ax: (ax.plot(X, Y), ax.secondary_xaxis("top")),
    "stem": lambda ax: ax.stem(X, Y),
    "palette": lambda ax: ax.pie([1] * 8, colors=palette(8), shadow=True),
    "palette classes": lambda ax: ax.imshow(Z, cmap=mpl.colors.ListedColormap(palette(5))),
    "shades": lambda ax: [ax.plot(X, Y, c=c) for c in plt.cm.viridis(np.linspace(0, 1, 20))],
    "inset": lambda ax: (ax.plot(X, Y, "r"), ax.inset_axes((0, 0, 0.4, 0.4)).plot(X, Y, "g")),
    "hidden image": lambda ax: ax.imshow(Z, cmap="jet", visible=False),
    "hidden axes": lambda ax: (ax.imshow(Z, cmap="jet"), ax.set_visible(False)),
    "half of a map": lambda ax: ax.imshow(abs(Z), cmap="RdBu", vmin=-1),
    "masked, log": lambda ax: ax.imshow(np.ma.masked_less(Z, 0), norm="log", cmap="cividis"),
    "all NaN": lambda ax: ax.imshow(Z * np.nan, cmap="jet"),
    "black contours": lambda ax: (ax.contourf(Z, extend="both"), ax.contour(Z, colors="k")),
    "hatched contours": lambda ax: ax.contourf(
        Z, [-1, 0, 1], colors=["r", "g"], hatches=["/", "."]
    ),
    "surface": lambda ax: three_d(ax).plot_surface(X, X[:, None], Z),
    "seaborn styles": lambda ax: sns.scatterplot(TABLE, x="x", y="y", hue="k", style="k", ax=ax),
    "seaborn numbers": lambda ax: sns.scatterplot(x=X, y=Y, hue=Y, palette="viridis", ax=ax),
    "xarray": lambda ax: xr.DataArray(abs(Z)).plot.contourf(ax=ax),
}


@pytest.mark.parametrize("draw", UNSAFE.values(), ids=UNSAFE)
def test_unsafe(draw):
    figure, ax = plt.subplots()
    draw(ax)
    assert len(check(figure).findings) == 1


@pytest.mark.parametrize("draw", SAFE.values(), ids=SAFE)
def test_safe(draw):
    figure, ax = plt.subplots()
    draw(ax)
    assert check(figure).findings == []


def test_a_finding_says_where_what_with_which_programs_and_the_fix(ax):
    ax.bar(0, 1, color="red", label="treated")
    ax.bar(1, 1, color="green", label="control")
    ax.set_title("Dose")
    report = check(ax)
    [finding] = report.findings
    assert not report
    assert (finding.where, finding.series) == ("axes 1 (Dose)", ("treated", "control"))
    assert (finding.colors, finding.models[0]) == (("#ff0000", "#008000"), "rec601")
    assert all(text in str(report) for text in ("'treated'", "Pillow", "palette(2", "hatch"))


@pytest.mark.parametrize(("cmap", "better"), [("jet", "aurora"), ("PiYG", "balance")])
def test_subfigures_and_a_colorbar_that_is_not_reported_twice(cmap, better):
    figure = Figure()
    for part, name in zip(figure.subfigures(1, 2), ("magma", cmap), strict=True):
        part.colorbar(part.subplots().imshow(Z, cmap=name))
    [finding] = check(figure).findings
    assert finding.where == "axes 2, image"
    assert f"graysafe_{better}" in finding.fix


@pytest.mark.parametrize("plot", [sns.scatterplot, sns.lineplot, sns.barplot])
def test_seaborn_series_are_named_by_the_legend(plot, ax):
    plot(TABLE, x="x", y="y", hue="k", palette=["C0", "C1", "C3"], ax=ax)
    assert check(ax, "rec601").findings[0].series == ("a", "c")


def test_labels_come_back_as_they_were_given(ax):
    labels = r"$\alpha$", "f'"
    for label, color in zip(labels, "rg", strict=True):
        ax.plot(X, Y, color, label=label)
    [finding] = check(ax).findings
    assert finding.series == labels
    assert r"'$\alpha$'" in finding.problem


def test_a_seaborn_grid():
    assert not check(sns.relplot(TABLE, x="x", y="y", hue="k")).ok


def test_models(ax):
    ax.imshow(Z, cmap="graysafe_red360")
    assert check(ax.figure, "rec601").ok
    assert check(ax.figure, ["rec601", "icc"]).findings[0].programs == ("Ghostscript",)
    for models in ([], ["pillow"]):
        with pytest.raises(ValueError, match="models"):
            check(ax.figure, models)


@pytest.mark.parametrize("layout", ["constrained", "tight", None])
def test_nothing_is_changed(layout, render):
    figure, (left, right) = plt.subplots(1, 2, layout=layout)
    figure.colorbar(left.imshow(Z, cmap="jet"))
    two("scatter", X, Y)(right)
    expected = render(pickle.loads(pickle.dumps(figure))).tobytes()

    def state():
        places = [ax.get_position().bounds for ax in figure.axes]
        return (
            places,
            figure.dpi,
            figure.canvas,
            plt.get_fignums(),
            plt.gcf(),
            plt.gca(),
            dict(plt.rcParams),
        )

    before = state()
    check(figure)
    preview(figure)
    assert state() == before
    assert render(figure).tobytes() == expected
