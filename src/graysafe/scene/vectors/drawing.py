"""The exact series, keys and text of a vector page."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from xml.etree.ElementTree import Element

import numpy as np

from graysafe.color.rgb import LEVELS
from graysafe.pages.page import POINTS, Page
from graysafe.scene.model import Box, Look, Series, Words, is_neutral
from graysafe.scene.pixels.raster import FAINT, Raster
from graysafe.scene.vectors import marks as figures
from graysafe.scene.vectors.shapes import Shape, Unreadable

_BUDGET = 45_000  # instructions or points; a page with more takes too long to read by shape
_LARGEST_MARKER = 0.035  # of the page's long side
_BACKDROP = 0.8  # of a panel; an area this large is its background
_POINTS = 120  # sampled on a series
_MOST_SAMPLED = 60  # series; more are the steps of a scale, and need no samples
_FEWEST_PLAIN_MARKERS = 4  # black ones, which might otherwise be letters or arrowheads
_FEWEST_DASHES = 8


def read_drawing(page: Page, raster: Raster) -> "Drawing | None":
    """The shapes of a page, unless it has none, or they are `Unreadable`."""
    from graysafe.scene.vectors import pdf, svg  # not needed for a picture, and slow to load

    size = raster.box.width, raster.box.height
    try:
        if page.vectors is None:
            return None
        if isinstance(page.vectors, Element):
            shapes = svg.Walker(page.vectors, _BUDGET).shapes(size)
        else:
            shapes = pdf.page_shapes(page.vectors, page.number, size, _BUDGET)
    except Unreadable:
        return None
    point = (page.dpi or (POINTS,))[0] / POINTS * size[0] / page.image.width
    shapes = [each for each in shapes if min(each.box.width, each.box.height) >= 0]
    painted = [each for each in shapes if each.kind == "path" and _shows(each)]
    return Drawing(
        raster,
        point,
        figures.marks_of(painted, _LARGEST_MARKER * raster.side),
        [each for each in shapes if each.kind == "text" and each.text],
        [each.box for each in shapes if each.kind == "picture"],
    )


def _shows(shape: Shape) -> bool:
    """Take away the paint that is fully transparent, and say whether any is left."""
    shape.fill, shape.stroke = (
        each if each and each[3] > 0 else None for each in (shape.fill, shape.stroke)
    )
    return bool(shape.stroke or (shape.fill and shape.box.area > 0))


@dataclass
class Drawing:
    """Shapes in the coordinates of the page's `raster`, where a point is `point` pixels."""

    raster: Raster
    point: float
    marks: list[Shape]
    texts: list[Shape]
    pictures: list[Box]

    def text_at(self, box: Box) -> str | None:
        """What the text that begins in a box says."""
        near = box.grown(box.height / 4)
        found = [
            each
            for each in self.texts
            if near.clipped(each.box).area > 0.4 * min(each.box.area, box.area)
        ]
        return " ".join(each.text for each in sorted(found, key=lambda each: each.box.left)) or None

    def spelled(self, words: Sequence[Words], keys: Sequence[Box]) -> list[Words]:
        """The page's own text apart from that of `keys`, and the `words` that are only outlines."""
        own = [
            Words(each.box, each.text)
            for each in self.texts
            if not any(key.clipped(each.box).area for key in keys)
        ]
        if not own:
            return list(words)
        boxes = np.array([each.box for each in self.texts])

        def is_outlines(box: Box) -> bool:
            return not ((boxes[:, :2] <= box[2:]) & (boxes[:, 2:] >= box[:2])).all(axis=1).any()

        return own + [
            each
            for each in words
            if is_outlines(each.box) and each.box.width > 1.5 * each.box.height
        ]

    def look_in(self, key: Box) -> Look | None:
        """The look of the shapes that make a legend's key."""
        room = key.grown(2 + key.height / 4)
        inside = [each for each in self.marks if room.clipped(each.box) == each.box]
        if not inside or Box.around([each.box for each in inside]).width < key.width / 2:
            return None
        size = max(key.width, key.height) + 2
        looks = [
            (figures.look_of(each, min(size, key.height + 2), self.point), each) for each in inside
        ]
        if any(not is_neutral(look.color) for look, _ in looks):  # ggplot2 puts a gray tile behind
            looks = [
                (look, each)
                for look, each in looks
                if not (
                    is_neutral(look.color)
                    and min(look.color[:3]) > 0.7
                    and figures.is_rectangle(each)
                )
            ]
        lines = [
            look for look, each in looks if look.kind == "line" and each.box.width > each.box.height
        ]
        markers = [(look, each) for look, each in looks if look.kind == "markers"]
        areas = [look for look, _ in looks if look.kind == "area"]
        if lines and not (areas and areas[-1].color[3] > 0.6):
            line = lines[0]
            if len(lines) > 2 and not line.dashes:
                return None  # dashes that are drawn one by one
            if not markers:
                return line
            marker = markers[-1][0]
            return Look.of(
                "line",
                line.color,
                marker.color,
                width=line.width,
                dashes=line.dashes,
                marker=marker.marker,
            )
        if markers and not areas:
            look, mark = markers[-1]
            swatch = mark.fill and figures.is_rectangle(mark)
            return replace(look, kind="area", marker=None) if swatch else look
        return areas[-1] if areas else None

    def leave_out(self, taken: Sequence[Box], writing: Sequence[Box]) -> None:
        """Drop the shapes of colorbars and keys, and the outlines of letters."""
        if not self.marks:
            return
        boxes = np.array([each.box for each in self.marks])
        glyph = np.array([not each.stroke for each in self.marks])
        dropped = np.zeros(len(boxes), bool)
        for rooms, among in ((taken, True), (writing, glyph)):
            for room in rooms:
                room = room.grown(2)
                dropped |= among & ((boxes[:, :2] >= room[:2]) & (boxes[:, 2:] <= room[2:])).all(
                    axis=1
                )
        self.marks = [each for each, gone in zip(self.marks, dropped, strict=True) if not gone]

    def pictured(self, box: Box) -> float:
        """The share of a box that images and gradients cover."""
        return sum(box.clipped(each).area for each in self.pictures) / box.area

    def series_in(self, box: Box) -> list[Series]:
        """The series of a panel. They are then taken, so that no other panel has them."""
        room, largest = box.grown(3), _LARGEST_MARKER * self.raster.side
        own = [
            room.clipped(each.box).width >= 0.6 * each.box.width
            and room.clipped(each.box).height >= 0.6 * each.box.height
            for each in self.marks
        ]
        marks = [each for each, mine in zip(self.marks, own, strict=True) if mine]
        self.marks = [each for each, mine in zip(self.marks, own, strict=True) if not mine]
        ground = self._ground(box)
        grouped: dict[Hashable, list[Shape]] = defaultdict(list)
        looks: dict[Hashable, Look] = {}
        seen = [(mark, figures.look_of(mark, largest, self.point)) for mark in marks]
        barred = {
            look.color for mark, look in seen if look.kind == "area" and figures.is_rectangle(mark)
        }
        for mark, look in seen:
            if look.kind == "markers" and look.color in barred and figures.is_rectangle(mark):
                look = replace(look, kind="area", marker=None)  # a short bar
            if self._is_furniture(mark, look, box):
                continue
            ruled = look.kind == "line" and (
                figures.is_ruled(mark)
                or (figures.is_closed(mark) and len(marks) > 1 and mark.box.area < box.area / 12)
            )
            form = look.marker and (
                round(look.marker.size),
                round(4 * look.marker.coverage.mean()),
                round(look.marker.coverage[:3, :3].mean()),
                round(look.marker.coverage[-3:, :3].mean()),
            )
            key = replace(look, marker=None), form, ruled
            grouped[key].append(mark)
            looks.setdefault(key, look)
        series = []
        for key, members in grouped.items():
            look = looks[key]
            if (
                is_neutral(look.color)
                and look.kind == "markers"
                and len(members) < _FEWEST_PLAIN_MARKERS
            ):
                continue
            each = Series(look, guide=key[2], ground=ground, boxes=[mark.box for mark in members])  # type: ignore[index]
            if len(grouped) <= _MOST_SAMPLED:
                self._describe(each, members)
            series.append(each)
        return _with_companions(series) + self._writing(box, ground)

    def _ground(self, box: Box) -> tuple[float, ...]:
        """The color of a panel where nothing is drawn."""
        inner = self.raster[box]
        pale = inner.rgb[:, ::4, ::4][:, (inner.strength <= FAINT)[::4, ::4]]
        return tuple((np.median(pale, axis=1) if pale.size else inner.paper) / LEVELS)

    def _is_furniture(self, mark: Shape, look: Look, box: Box) -> bool:
        """Whether a mark is a background, a frame, a grid line or a tick."""
        if (
            look.kind == "area"
            and mark.box.area > _BACKDROP * box.area
            and figures.is_rectangle(mark)
        ):
            return True
        if not is_neutral(look.color):
            return False
        paper = (
            abs(np.multiply(look.ink, LEVELS) - self.raster.paper).max() * look.color[3] <= FAINT
        )
        glyph = (
            look.kind == "area"
            and not figures.is_rectangle(mark)
            and max(mark.box.width, mark.box.height) < 2 * _LARGEST_MARKER * self.raster.side
        )
        return bool(
            paper
            or glyph
            or (look.kind == "line" and (figures.is_ruled(mark) or figures.is_straight(mark)))
        )

    def _describe(self, series: Series, marks: list[Shape]) -> None:
        """Add where a series lies, and on what."""
        look = series.look
        series.points, across = figures.places_on(marks, _POINTS)
        if look.kind == "area":
            # Its outline may be a shape of its own, so look at the page.
            rim = self.raster.at(series.points[:, None] + across[:, None] * [[-1], [0], [1]])
            edged = (
                bool(np.mean(rim.sum(axis=2).min(axis=1) < series.shown().sum() - 0.3) > 0.6)
                if len(rim)
                else False
            )
            series.maybe_placed = edged and len(marks) == 1 and not figures.is_rectangle(marks[0])
            return
        if look.kind == "line":
            lengths = [np.hypot(mark.box.width, mark.box.height) for mark in marks]
            short = (
                len(marks) >= _FEWEST_DASHES
                and max(lengths) < 2 * _LARGEST_MARKER * self.raster.side
            )
            if short and not (look.dashes or series.guide):  # dashes that are drawn one by one
                series.look = replace(
                    look, dashes=(float(np.median(lengths) / self.point / look.width),)
                )
            elif len(marks) == 1 and figures.is_straight(marks[0]):
                series.parts = ["straight"]
            reach = across * (marks[0].width / 2 + 2)
            beside = np.concatenate([series.points + reach, series.points - reach])
        else:
            beside = np.concatenate(
                [_around(mark.box.grown(mark.width / 2 + 2)) for mark in marks[:30]]
            )
        if not is_neutral(look.color):
            series.under = self.raster.at(beside)

    def _writing(self, box: Box, ground: tuple[float, ...]) -> list[Series]:
        """The text in a panel, with what lies around its letters."""
        found = []
        for text in self.texts:
            if (
                text.fill
                and box.holds(text.box.center)
                and not text.stroke
                and len(found) < 5 * _MOST_SAMPLED
            ):
                series = Series(Look("text", text.fill), text.text, True, ground, boxes=[text.box])
                series.under = self.raster.at(_around(text.box.grown(1.5)))
                found.append(series)
        return found


def _around(box: Box) -> np.ndarray:
    """The corners of a box, and the middles of its sides."""
    x, y = box.center
    return np.array(
        [
            (a, b)
            for a in (box.left, x, box.right)
            for b in (box.top, y, box.bottom)
            if (a, b) != (x, y)
        ]
    )


def _with_companions(series: list[Series]) -> list[Series]:
    """Join each line with the markers on it, and make guides of bands and lone straight lines."""
    lines = [each for each in series if each.look.kind == "line" and not each.guide]
    curved = any(not line.parts for line in lines)
    joined = []
    for line in lines:
        line.guide, line.parts = bool(line.parts) and curved, []
    for each in series:
        kin = (
            [line for line in lines if line.look.ink == each.look.ink]
            if each.look.kind != "line"
            else []
        )
        if each.look.kind == "area":
            each.guide |= bool(kin) and each.look.color[3] < 1
        elif kin and each.look.kind == "markers" and len(each.boxes) > 1:
            hull = Box.around(each.boxes)
            line = max(
                kin,
                key=lambda line: (
                    line.look.marker is None,
                    hull.clipped(Box.around(line.boxes).grown(3)).area,
                ),
            )
            line.look, line.guide = replace(line.look, marker=each.look.marker), False
            continue
        joined.append(each)
    return joined
