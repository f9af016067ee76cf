"""The gallery's still pictures."""

from collections.abc import Iterator
from io import BytesIO

import matplotlib as mpl
import numpy as np
from matplotlib.figure import Figure
from PIL import Image

from graysafe.arguments import Floats
from graysafe.catalog.registry import tables
from graysafe.catalog.shipped import palettes, paper_name, paper_scales
from graysafe.color.gray import DEFAULT_MODEL, MODELS
from graysafe.color.hexagon import SECTOR, pure_color
from graysafe.color.rgb import as_rgb, quantize
from graysafe.color.tables import SIZE, entries, interpolate
from graysafe.figures.drawing import label_row, paint, show
from graysafe.figures.samples import elevation
from graysafe.figures.views import VIEWS
from graysafe.gallery.exhibits import FIGURES, Exhibit, worst_scales
from graysafe.scales.scale import Scale

_gray = VIEWS[DEFAULT_MODEL].apply


def pictures(shown: list[Exhibit]) -> Iterator[tuple[str, bytes]]:
    """Each picture's file name and PNG."""
    yield "hero.png", _png(_hero())
    figures = (_scales(list(paper_scales().values())), _scales(worst_scales()), _intensities())
    yield from zip(FIGURES, map(_png, figures), strict=True)
    yield "palettes.png", _png(_palettes())
    for exhibit in shown:
        if exhibit.section != "worst":
            step = 1 if exhibit.section == "designed" else 2
            yield f"{exhibit.name}.png", _tile(exhibit.table, step)
            yield f"{exhibit.name}_gray.png", _tile(_gray(exhibit.table), step)


def _png(figure: Figure) -> bytes:
    buffer = BytesIO()
    figure.savefig(buffer, format="png", dpi=100, metadata={"Software": None})
    return buffer.getvalue()


def _tile(table: Floats, step: int) -> bytes:
    """The terrain above a strip, smaller by `step`. A palette PNG is a third the size of RGB."""
    terrain, white = elevation()[90::step, ::step], SIZE - 1
    strip = np.tile(np.linspace(0, 1, terrain.shape[1]), (28 // step, 1))
    indices = paint(np.vstack([terrain, strip]), np.arange(white, dtype=np.uint8))
    image = Image.fromarray(np.insert(indices, [len(terrain)] * (8 // step), white, axis=0))
    image.putpalette(quantize(np.vstack([interpolate(table, white), np.ones(3)])).tobytes())
    buffer = BytesIO()
    image.save(buffer, "PNG", optimize=True)
    return buffer.getvalue()


def _hero() -> Figure:
    """The case for the package: jet beside ours, in color and in gray."""
    figure = Figure((10, 2.9), layout="constrained")
    maps = {"jet": entries(mpl.colormaps["jet"]), "graysafe_aurora": tables()["graysafe_aurora"]}
    remarks = ("in gray, peaks look like valleys", "in gray, higher is lighter")
    for side, (name, table), remark in zip(
        figure.subfigures(1, 2, squeeze=False, wspace=0.05).flat, maps.items(), remarks, strict=True
    ):
        axes = side.subplots(2, 2, height_ratios=[14, 1])
        for (image, strip), colors in zip(axes.T, (table, _gray(table)), strict=True):
            show(image, paint(elevation(), colors), aspect="auto")
            show(strip, colors)
        axes[0, 0].set_title(name, size=12, weight="bold", loc="left")
        axes[0, 1].set_title(remark, size=10, loc="left")
    return figure


def _scales(scales: list[Scale]) -> Figure:
    """Figures 1 and 2 of the paper, with each scale's gray beside it."""
    figure = Figure((9, 6.2), layout="constrained")
    axes = figure.subplots(len(scales), 2, width_ratios=[3, 1])
    for (color, gray), scale in zip(axes, scales, strict=True):
        show(color, scale.lut())
        show(gray, _gray(scale.lut()))
        label_row(
            color,
            f"{scale.hue_span:+4.0f}°  {scale.i_min:.1f} to {scale.i_max:.1f}",
            family="monospace",
        )
        remark = f"{scale.hue_start:5.1f}°  {scale.mean_chroma:.3f}"
        gray.text(1.06, 0.5, remark, transform=gray.transAxes, va="center", family="monospace")
    axes[0, 0].text(
        -0.02,
        1.4,
        "span   intensity",
        transform=axes[0, 0].transAxes,
        ha="right",
        family="monospace",
    )
    axes[0, 1].text(1.06, 1.4, " start  chroma", transform=axes[0, 1].transAxes, family="monospace")
    return figure


def _intensities() -> Figure:
    """Figure 3 of the paper: intensity against hue."""
    figure = Figure((9, 4.4), layout="constrained")
    ax = figure.subplots()
    corners = np.arange(-180, 361, SECTOR)
    pure = pure_color(corners).T
    intensities = MODELS[DEFAULT_MODEL](pure)
    ax.plot(corners, intensities, "k", label="colors of chroma 1")
    ax.scatter(corners, intensities, 110, pure, edgecolors="k", zorder=3, clip_on=False)
    for span, near, dashes in ((360, -180, "--"), (-360, 360, "-.")):
        scale = paper_scales()[paper_name(span, 0, 1)]
        start = scale.hue_start + 360 * round((near - scale.hue_start) / 360)
        hues, grays = np.linspace(start, start + span, 256), np.linspace(0, 1, 256)
        ax.scatter(hues, grays, 150, scale.lut(), linewidths=0, clip_on=False)
        ax.plot(hues, grays, "k" + dashes, linewidth=1.2, label=f"best scale of span {span:+}°")
    ax.set(xlabel="hue (degrees)", ylabel="intensity", xticks=corners, ylim=(-0.04, 1.04))
    ax.spines[["top", "right"]].set_visible(False)
    figure.legend(loc="outside upper center", ncols=3, frameon=False)
    return figure


def _palettes() -> Figure:
    figure = Figure((9, 3.2), layout="constrained")
    rows = figure.subplots(len(palettes()), 2)
    for (color, gray), (n, colors) in zip(rows, palettes().items(), strict=True):
        show(color, as_rgb(colors))
        show(gray, _gray(as_rgb(colors)))
        label_row(color, f"palette({n})", family="monospace")
    return figure
