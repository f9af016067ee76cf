"""Walk through what an SVG paints."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import cos, pi, sin
from xml.etree.ElementTree import Element

from fontTools.pens.basePen import BasePen
from fontTools.svgLib.path import parse_path

from graysafe.pages.svg_source import pixels, tag
from graysafe.scene.model import Box, Rgba
from graysafe.scene.vectors import css
from graysafe.scene.vectors.shapes import (
    EVERYWHERE,
    Matrix,
    Point,
    Shape,
    Unreadable,
    bounds,
    curve,
    dash_pattern,
    moved,
    product,
    rectangle,
    zoom_of,
)

_GROUPS = {"svg", "g", "a", "switch"}
_FIGURES = {"path", "rect", "circle", "ellipse", "line", "polyline", "polygon"}
_CIRCLE = [(cos(pi * step / 8), sin(pi * step / 8)) for step in range(17)]
_LETTER_WIDTH, _LETTER_HEIGHT = 0.55, 0.75  # of the font size, on average
_DEEPEST = 300  # elements, counting those that `use` brings in
_ELEMENT_COST = 8  # of the budget, as against 1 for a point


@dataclass(frozen=True)
class Source:
    """The element that paints a shape, and the `use` elements that lead to it."""

    element: Element
    uses: tuple[Element, ...]
    servers: dict[str, Element]  # a gradient or a pattern, for "fill" or "stroke"
    colors: dict[str, Rgba]  # as written, without the opacity of the element
    zoom: float  # from the element's units to those of the shape


@dataclass(frozen=True)
class _Context:
    matrix: Matrix
    style: css.Style
    view: tuple[float, float]  # what percentages are of
    clip: Box = EVERYWHERE
    opacity: float = 1
    uses: tuple[Element, ...] = ()
    depth: int = 0


class Walker:
    """Reads a document. With a `budget` of points, a larger one is `Unreadable`."""

    def __init__(self, root: Element, budget: float = float("inf")) -> None:
        self.root, self.budget, self.styles = root, budget, css.Styles(root)
        self.ids = {each.attrib["id"]: each for each in root.iter() if "id" in each.attrib}
        self._outlines: dict[Element, list[list[Point]]] = {}

    def shapes(self, size: tuple[float, float]) -> list[Shape]:
        """Every shape, in the coordinates of a picture of this size."""
        width, height = (pixels(self.root.get(side)) or 1 for side in ("width", "height"))
        matrix = (size[0] / width, 0, 0, size[1] / height, 0, 0)
        try:
            return list(self._walk(self.root, _Context(matrix, {"fill": "black"}, (width, height))))
        except (LookupError, TypeError, ValueError, ArithmeticError, RecursionError) as error:
            raise Unreadable(str(error)) from error

    def linked(self, text: str | None) -> Element | None:
        """The element that ``url(#id)`` or ``#id`` names."""
        match = re.search(r"#([^\s)'\"]+)", text or "")
        return self.ids.get(match[1]) if match else None

    def _walk(self, element: Element, outer: _Context) -> Iterator[Shape]:
        name = tag(element)
        used_symbol = name == "symbol" and outer.uses
        if not (
            name in _GROUPS or name in _FIGURES or name in ("use", "text", "image") or used_symbol
        ):
            return
        self.budget -= _ELEMENT_COST
        if self.budget < 0 or outer.depth > _DEEPEST:
            raise Unreadable("the page is too crowded")
        own = self.styles[element]
        if own.get("display") == "none":
            return
        context = self._inside(element, own, outer)
        if name == "use":
            if (target := self.linked(href(element))) is not None:
                yield from self._walk(target, replace(context, uses=(*context.uses, element)))
        elif name in _GROUPS or used_symbol:
            for child in element:
                yield from self._walk(child, context)
        elif context.style.get("visibility") not in ("hidden", "collapse"):
            yield from (
                self._text(element, context) if name == "text" else self._figure(element, context)
            )

    def _inside(self, element: Element, own: css.Style, outer: _Context) -> _Context:
        matrix, view, clip = outer.matrix, outer.view, outer.clip
        if "transform" in element.attrib:
            matrix = product(matrix, css.transform(element.get("transform")))
        if tag(element) in ("use", "svg") and element is not self.root:
            matrix = product(matrix, (1, 0, 0, 1, *_lengths(element, view, "x", "y")))
        if len(box := css.numbers(element.get("viewBox"))) == 4:
            matrix, view = product(matrix, _fitted(element, box, outer)), (box[2], box[3])
        if (clipper := self.linked(own.get("clip-path"))) is not None and clipper.get(
            "clipPathUnits"
        ) != "objectBoundingBox":
            inner = _Context(
                product(matrix, css.transform(clipper.get("transform"))),
                {"fill": "black"},
                view,
                depth=outer.depth + 9,
            )
            if boxes := [shape.box for child in clipper for shape in self._walk(child, inner)]:
                clip = clip.clipped(bounds([[box[:2], box[2:]] for box in boxes]))
        style = outer.style | {name: own[name] for name in own.keys() & css.INHERITED}
        opacity = outer.opacity * css.share(own["opacity"]) if "opacity" in own else outer.opacity
        return _Context(matrix, style, view, clip, opacity, outer.uses, outer.depth + 1)

    def _figure(self, element: Element, context: _Context) -> Iterator[Shape]:
        if element not in self._outlines:
            if len(element.get("d", "")) > 30 * self.budget:
                raise Unreadable("the page is too crowded")
            self._outlines[element] = _outline(element, context.view)
        paths = [moved(context.matrix, path) for path in self._outlines[element] if path]
        self.budget -= sum(map(len, paths))
        if paths:
            box = bounds(paths).clipped(context.clip)
            shape = Shape("picture" if tag(element) == "image" else "path", box, paths)
            yield self._painted(shape, element, context)

    def _text(self, element: Element, context: _Context) -> Iterator[Shape]:
        """A box for a text from its length, since the fonts are not at hand."""
        text = " ".join("".join(element.itertext()).split())
        spans = [each for each in element.iter() if (each.text or "").strip()] or [element]
        placed = next((each for each in (spans[0], element) if "x" in each.attrib), element)
        style = context.style | (self.styles[spans[0]] if spans[0] is not element else {})
        size = pixels(style.get("font-size")) or 16
        x, y = ([*css.numbers(placed.get(axis) or element.get(axis)), 0][0] for axis in "xy")
        y += pixels(element.get("dy"), size) or 0
        width = _LETTER_WIDTH * size * len(text)
        x -= width * {"middle": 0.5, "end": 1}.get(style.get("text-anchor", ""), 0)
        box = bounds([moved(context.matrix, rectangle(x, y, width, -_LETTER_HEIGHT * size))])
        if text:
            yield self._painted(
                Shape("text", box, text=text), element, replace(context, style=style)
            )

    def _painted(self, shape: Shape, element: Element, context: _Context) -> Shape:
        style, source = (
            context.style,
            Source(element, context.uses, {}, {}, zoom_of(context.matrix) or 1),
        )
        for side in ("fill", "stroke") if tag(element) != "image" else ():
            text = style.get(side, "none")
            text = style.get("color", "black") if text.lower() == "currentcolor" else text
            opacity = context.opacity * css.share(style.get(f"{side}-opacity"))
            if text.startswith("url"):
                if (server := self.linked(text)) is not None:
                    source.servers[side] = server
                    self._served(shape, server, context)
            elif (rgba := css.color(text)) and rgba[3] * opacity > 0:
                source.colors[side] = rgba
                setattr(shape, side, (*rgba[:3], rgba[3] * opacity))
        if tag(element) == "line":
            shape.fill = None
        width = pixels(style.get("stroke-width", "1")) or 0
        shape.stroke = shape.stroke if width else None
        shape.width = width * zoom_of(context.matrix)
        shape.dashes = dash_pattern(css.numbers(style.get("stroke-dasharray")), width)
        shape.source = source
        return shape

    def _served(self, shape: Shape, server: Element, context: _Context) -> None:
        """Paint with a pattern's ground color and hatch. A gradient is a picture."""
        tiles = self.tiles(server, context.depth) if tag(server) == "pattern" else []
        if not tiles or any(tile.kind == "picture" for tile in tiles):
            shape.kind = "picture"
            return
        ground = tiles[0].fill if len(tiles) > 1 and len(tiles[0].paths) == 1 else None
        shape.fill = ground or tiles[-1].stroke or tiles[-1].fill
        shape.hatch = hash(
            (
                server.get("patternTransform"),
                len(tiles[-1].paths),
                *(p for path in tiles[-1].paths[:9] for p in path[:4]),
            )
        )

    def tiles(self, pattern: Element, depth: int = 0) -> list[Shape]:
        """The shapes of a pattern."""
        context = _Context((1, 0, 0, 1, 0, 0), {"fill": "black"}, (1, 1), depth=depth + 30)
        return [shape for child in pattern for shape in self._walk(child, context)]


def href(element: Element) -> str | None:
    """An element's link, in either spelling."""
    return element.get("href") or element.get("{http://www.w3.org/1999/xlink}href")


def _lengths(element: Element, view: tuple[float, float], *names: str) -> list[float]:
    def length(name: str) -> float:
        text = element.get(name, "0")
        upright = "y" in name or name == "height"
        return css.numbers(text)[0] / 100 * view[upright] if "%" in text else pixels(text) or 0

    return [*map(length, names)]


def _fitted(element: Element, box: list[float], outer: _Context) -> Matrix:
    """From a view box to the room that its element has."""
    holder = (
        outer.uses[-1] if tag(element) == "symbol" and "width" in outer.uses[-1].attrib else element
    )
    width, height = _lengths(holder, outer.view, "width", "height")
    width, height = width or outer.view[0], height or outer.view[1]
    x, y = width / box[2], height / box[3]
    way = element.get("preserveAspectRatio", "xMidYMid")
    if "none" not in way:
        x = y = max(x, y) if "slice" in way else min(x, y)
    across, down = (
        0 if f"{axis}Min" in way else 1 if f"{axis}Max" in way else 0.5 for axis in "xY"
    )
    return (
        x,
        0,
        0,
        y,
        across * (width - x * box[2]) - x * box[0],
        down * (height - y * box[3]) - y * box[1],
    )


def _outline(element: Element, view: tuple[float, float]) -> list[list[Point]]:
    name = tag(element)
    if name == "path":
        pen = _Polylines()
        parse_path(element.get("d", ""), pen)
        return pen.paths
    if name in ("rect", "image"):
        return [rectangle(*_lengths(element, view, "x", "y", "width", "height"))]
    if name in ("circle", "ellipse"):
        x, y, r, rx, ry = _lengths(element, view, "cx", "cy", "r", "rx", "ry")
        return [moved((r or rx, 0, 0, r or ry, x, y), _CIRCLE)]
    values = (
        _lengths(element, view, "x1", "y1", "x2", "y2")
        if name == "line"
        else css.numbers(element.get("points"))
    )
    points = list(zip(values[::2], values[1::2], strict=False))
    return [points + points[: name == "polygon"]]


class _Polylines(BasePen):  # type: ignore[misc]
    """A fontTools pen that collects a path as polylines."""

    def __init__(self) -> None:
        super().__init__(None)
        self.paths: list[list[Point]] = []

    def _moveTo(self, point: Point) -> None:
        self.paths.append([point])

    def _lineTo(self, point: Point) -> None:
        self.paths[-1].append(point)

    def _curveToOne(self, first: Point, second: Point, end: Point) -> None:
        self.paths[-1] += curve(self.paths[-1][-1], first, second, end)

    def _closePath(self) -> None:
        self.paths[-1].append(self.paths[-1][0])
