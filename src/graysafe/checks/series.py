"""Read the lines, markers and areas of an axes as series: what each looks like, and its label."""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import Collection, LineCollection, PathCollection
from matplotlib.colors import to_rgba
from matplotlib.container import ErrorbarContainer, StemContainer
from matplotlib.lines import Line2D
from matplotlib.markers import MarkerStyle
from matplotlib.patches import FancyArrowPatch, Patch, Rectangle, Shadow, Wedge
from matplotlib.path import Path

from graysafe.arguments import Floats
from graysafe.color.rgb import over
from graysafe.measures.separation import thinned

_CLEAR = (0.0, 0.0, 0.0, 0.0)


@dataclass(frozen=True)
class Form:
    """All that tells a series apart without color."""

    kind: str  # "line", "area" or "guide"; markers alone are a line without dashes
    dashes: Hashable = None
    marker: Hashable = None
    hatch: str | None = None


@dataclass(frozen=True)
class Series:
    """Marks that look the same."""

    label: str
    form: Form
    rgba: tuple[tuple[float, ...], ...]  # of the body and of the trim: an edge, or markers
    width: float = 0  # of a line, in points
    named: bool = False  # whether the label is the user's own

    def __str__(self) -> str:
        return f"'{' '.join(self.label.split())}'" if self.named else self.label

    @property
    def rgb(self) -> tuple[float, ...]:
        """The color of the body, without its alpha."""
        return self.rgba[0][:3]

    def printed(self, background: Floats) -> Floats:
        """The colors of body and trim on `background`."""
        return over(np.array(self.rgba), background)


def series_of(ax: Axes) -> list[Series]:
    """The visible series in `ax` that are not colored through a colormap."""
    labels, trimmings = _containers(ax)
    found: list[Series] = []
    for noun, artists in (
        ("line", ax.lines),
        ("collection", ax.collections),
        ("patch", ax.patches),
    ):
        for index, artist in enumerate(artists, 1):
            if artist.get_visible() and artist not in trimmings:
                given = _given_label(artist) or labels.get(artist)
                name = {Wedge: "wedge", Rectangle: "bar"}.get(type(artist), noun)
                read = _read(artist, given or f"{name} {index}", bool(given))
                found += [replace(each, named=bool(given)) for each in read]
    # A translucent, unlabeled area in the color of a line is that line's error band.
    lines = {each.rgb for each in found if each.form.kind == "line"}
    keys = _legend_labels(ax)
    return [
        each
        if each.named or each.rgb not in keys
        else replace(each, label=keys[each.rgb], named=True)
        for each in found
        if each.named or each.form.kind != "area" or each.rgba[0][3] == 1 or each.rgb not in lines
    ]


def _legend_labels(ax: Axes) -> dict[tuple[float, ...], str]:
    """The legend's text for each color. Seaborn labels its series nowhere else."""
    legend = ax.get_legend()
    labels: dict[tuple[float, ...], str] = {}
    if legend is None:
        return labels
    for handle, text in zip(legend.legend_handles, legend.get_texts(), strict=False):
        if isinstance(handle, Line2D):
            labels[to_rgba(handle.get_markerfacecolor())[:3]] = text.get_text()
        elif isinstance(handle, Patch):
            labels[to_rgba(handle.get_facecolor())[:3]] = text.get_text()
    return labels


def _given_label(artist: Any) -> str | None:
    label = str(artist.get_label() or "")
    return label if label and not label.startswith("_") else None


def _containers(ax: Axes) -> tuple[dict[Artist, str | None], set[Artist]]:
    """The label of each artist's container, and the artists that only adorn another."""
    labels: dict[Artist, str | None] = {}
    trimmings: set[Artist] = set()
    for container in ax.containers:
        parts = container.get_children()
        # A histogram labels its first bar in place of the container.
        label = _given_label(container) or next(filter(None, map(_given_label, parts[:1])), None)
        labels |= dict.fromkeys(parts, label)
        if isinstance(container, ErrorbarContainer | StemContainer) and container[0] is not None:
            trimmings.update(parts[1:])
    return labels, trimmings


def _read(artist: Any, label: str, labeled: bool) -> Iterator[Series]:
    if isinstance(artist, Collection):
        if artist.get_array() is None:
            yield from _collection(artist, label)
        return
    # Unlabeled rules and spans across the axes are told from data by their shape.
    transform = Artist.get_transform(artist)
    guide = not labeled and not transform.contains_branch(artist.axes.transData)
    if isinstance(artist, Line2D):
        yield from _line(artist, label, "guide" if guide else "line")
    elif _shows_data(artist):
        face, edge, width = artist.get_facecolor(), artist.get_edgecolor(), artist.get_linewidth()
        dashes = _dashes(artist)
        yield from _shape(label, face, edge, width, dashes, artist.get_hatch(), guide=guide)


def _shows_data(patch: Patch) -> bool:
    if isinstance(patch, Rectangle):
        return bool(abs(patch.get_width() * patch.get_height()) > 0)
    if isinstance(patch, Wedge):
        return patch.theta1 != patch.theta2
    return not isinstance(patch, FancyArrowPatch | Shadow)


def _line(line: Line2D, label: str, kind: str) -> Iterator[Series]:
    points = np.isfinite(np.asarray(line.get_xydata())).all(axis=1).sum()
    alpha, width = line.get_alpha(), line.get_linewidth()
    stroke = to_rgba(line.get_color(), alpha)
    stroked = points > 1 and width > 0 and line.get_linestyle() != "None" and stroke[3] > 0
    style = MarkerStyle(line.get_marker(), line.get_fillstyle())
    face = to_rgba(line.get_markerfacecolor(), alpha)
    edge = to_rgba(line.get_markeredgecolor(), alpha)
    hollow = not (style.is_filled() and face[3])
    marked = points > 0 and bool(style) and line.get_markersize() > 0 and (edge[3] or not hollow)
    marker = (_outline(style.get_path().transformed(style.get_transform())), hollow)
    fill = edge if hollow else face
    if stroked:
        form = Form(kind, _dashes(line), marker if marked else None)
        yield Series(label, form, (stroke, fill if marked else stroke), width)
    elif marked:
        yield Series(label, Form(kind, None, marker), (fill, edge if edge[3] else fill))


def _collection(collection: Collection, label: str) -> Iterator[Series]:
    # The 3D subclasses project and sort when asked for their colors, so ask the base class.
    faces: Any = Collection.get_facecolor(collection)
    edges: Any = Collection.get_edgecolor(collection)
    paths, widths = collection.get_paths(), np.ravel(collection.get_linewidth())
    markers = isinstance(collection, PathCollection)
    count = len(np.asarray(collection.get_offsets())) if markers else len(paths)
    if hasattr(collection, "do_3d_projection"):  # it has no paths until it is drawn
        count = max(count, len(faces), len(edges))
    if not count:
        return
    faces = faces if len(faces) and not isinstance(collection, LineCollection) else [_CLEAR]
    edges = edges if len(edges) else [_CLEAR]
    styles: Any = collection.get_linestyle()
    shapes, shape_of = _distinct_outlines(paths) if markers and paths else ([None], [0])
    columns = [faces, edges, widths if len(widths) else [0], np.arange(len(styles)), shape_of]
    count = min(count, max(map(len, columns)))  # a million points are mostly of one look
    rows = np.column_stack(
        [np.take(column, np.arange(count) % len(column), 0) for column in columns]
    )
    first = np.sort(np.unique(rows, axis=0, return_index=True)[1])
    for row in thinned(rows[first]).tolist():
        face, edge, (width, style, shape) = tuple(row[:4]), tuple(row[4:8]), row[8:]
        dashes = _pattern(styles[int(style)][1], width)
        yield from _shape(
            label, face, edge, width, dashes, collection.get_hatch(), shapes[int(shape)]
        )


def _shape(
    label: str,
    face: Any,
    edge: Any,
    width: float,
    dashes: Hashable,
    hatch: str | None,
    marker: int | None = None,
    guide: bool = False,
) -> Iterator[Series]:
    """A filled or outlined shape. An outline alone is a line, unless it is a marker."""
    filled, outlined = face[3] > 0, edge[3] > 0 and width > 0
    rgba = (face if filled else edge, edge if outlined else face)
    if not (filled or outlined):
        return
    if marker is not None:
        yield Series(label, Form("line", None, (marker, not filled), hatch), rgba)
    elif filled or hatch:
        own_edge = outlined and edge[:3] != face[:3]
        form = Form("guide" if guide else "area", dashes if own_edge else (), None, hatch or None)
        yield Series(label, form, rgba)
    else:
        yield Series(label, Form("guide" if guide else "line", dashes), rgba, width)


def _dashes(artist: Line2D | Patch) -> Hashable:
    """The dash pattern. ``get_linestyle`` calls every custom pattern "--", so it is not enough."""
    return _pattern(getattr(artist, "_unscaled_dash_pattern")[1], 1)  # noqa: B009


def _pattern(dashes: Any, scale: float) -> Hashable:
    return () if dashes is None or not scale else tuple(round(dash / scale, 2) for dash in dashes)


def _distinct_outlines(paths: Sequence[Path]) -> tuple[list[int | None], list[int]]:
    """The different marker shapes, and which of them each path has. Seaborn gives one per point."""
    keys = {key: _outline(path) for key, path in {id(path): path for path in paths}.items()}
    shapes, shape_of = np.unique([keys[id(path)] for path in paths], return_inverse=True)
    return shapes.tolist(), shape_of.tolist()


def _outline(path: Path) -> int:
    """A key that is equal for markers of equal shape."""
    return hash(tuple(np.round(np.ravel(path.vertices), 3).tolist()))
