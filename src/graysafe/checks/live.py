"""Check a live figure by reading its artists. Nothing is drawn, and nothing is changed."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.image import AxesImage, FigureImage
from PIL import Image

from graysafe.arguments import Floats
from graysafe.checks.collisions import colliding_series, vanishing_series
from graysafe.checks.mappables import colormap_findings
from graysafe.checks.pixels import pixel_findings
from graysafe.checks.report import Finding
from graysafe.checks.series import series_of
from graysafe.color.rgb import over, quantize
from graysafe.color.routes import Routes

_NOUNS = {
    "QuadMesh": "mesh",
    "PolyQuadMesh": "mesh",
    "QuadContourSet": "contours",
    "TriContourSet": "contours",
    "PathCollection": "scatter",
}


def figure_findings(figure: Figure, models: Routes) -> Iterator[Finding]:
    """Every finding in `figure`, panel by panel."""
    everything = list(_visible_axes(figure.axes))
    colorbars = [bar for ax in everything if (bar := getattr(ax, "_colorbar", None))]
    keyed = [bar.mappable for bar in colorbars]
    seen: list[Any] = []

    def mapped(artists: list[Any], background: Floats, where: str) -> Iterator[Finding]:
        for artist in artists:
            seen.append(artist)
            place = f"{where}, {_noun(artist)}"
            if artist.get_array().ndim == 3:
                yield from _picture_findings(artist, background, place, models)
            else:
                yield from colormap_findings(artist, background, place, models, artist in keyed)

    panels = _panels([ax for ax in everything if not hasattr(ax, "_colorbar")])
    for number, panel in enumerate(panels, 1):
        where, background = _name(panel, number), _background(panel)
        artists = _mapped([each for ax in panel for each in (*ax.images, *ax.collections)])
        yield from dict.fromkeys(mapped(artists, background, where))
        series = [each for ax in panel for each in series_of(ax)]
        yield from colliding_series(series, background, where, models)
        if not artists:  # or else the series may lie on an image, not on the background
            yield from vanishing_series(series, background, where, models)
    yield from mapped(_mapped(figure.images), np.ones(3), "figure")
    for bar in colorbars:
        if not any(artist.cmap == bar.cmap for artist in seen):
            seen.append(bar.mappable)
            yield from colormap_findings(
                bar.mappable, _background([bar.ax]), "colorbar", models, True
            )


def _visible_axes(axes: list[Any]) -> Iterator[Axes]:
    for ax in axes:
        # A secondary axis is a child too, but holds no data.
        if (
            isinstance(ax, Axes)
            and ax.get_visible()
            and all(figure.get_visible() for figure in _enclosing(ax))
        ):
            yield ax
            yield from _visible_axes([*ax.child_axes, *getattr(ax, "parasites", ())])


def _enclosing(artist: Any) -> list[Any]:
    """The figure and the subfigures around an axes, outermost first."""
    figure = artist.figure
    chain = [figure]
    while not isinstance(figure, Figure):
        figure = figure._parent
        chain.insert(0, figure)
    return chain


def _panels(axes: list[Axes]) -> list[list[Axes]]:
    """Group twins, whose series share one frame."""
    panels: list[list[Axes]] = []
    for ax in axes:
        panel = next((panel for panel in panels if _twins(panel[0], ax)), None)
        if panel is None:
            panels.append([ax])
        else:
            panel.append(ax)
    return panels


def _twins(first: Any, second: Any) -> bool:
    return first._twinned_axes.joined(first, second) or second in getattr(first, "parasites", ())


def _name(panel: list[Axes], number: int) -> str:
    ax = panel[0]
    titles = (ax.get_title(), ax.get_title("left"), ax.get_title("right"), ax.get_ylabel())
    title = next(filter(None, titles), None)
    return f"axes {number}" + (f" ({' '.join(title.split())})" if title else "")


def _background(panel: list[Axes]) -> Floats:
    patches = [figure.patch for figure in _enclosing(panel[0])]
    patches += [ax.patch for ax in panel if ax.axison and ax.get_frame_on()]
    color = np.ones(3)
    for patch in patches:
        if patch.get_visible():
            color = over(np.array(patch.get_facecolor()), color)
    return color


def _mapped(artists: list[Any]) -> list[Any]:
    return [each for each in artists if each.get_visible() and each.get_array() is not None]


def _noun(artist: Any) -> str:
    default = "image" if isinstance(artist, AxesImage | FigureImage) else "collection"
    return _NOUNS.get(type(artist).__name__, default)


def _picture_findings(
    image: Any, background: Floats, where: str, models: Routes
) -> Iterator[Finding]:
    """An RGB image or mesh has no colormap to read, so its pixels are judged."""
    rgba = image.to_rgba(image.get_array(), bytes=True, norm=False).copy()
    if image.get_alpha() is not None:
        rgba[..., 3] = rgba[..., 3] * image.get_alpha()
    picture = Image.fromarray(rgba)
    ground = Image.new("RGBA", picture.size, tuple(quantize(background).tolist()))
    picture = Image.alpha_composite(ground, picture)
    return (replace(finding, where=where) for finding in pixel_findings(picture, models))
