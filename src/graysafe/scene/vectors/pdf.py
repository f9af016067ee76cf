"""Walk through what a PDF page paints."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from io import BytesIO
from math import inf
from pathlib import Path
from typing import Any

from graysafe.pages.pdf import Document, opened
from graysafe.scene.model import Box
from graysafe.scene.vectors.pdf_state import State, apply, load_pikepdf
from graysafe.scene.vectors.shapes import (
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

IDENTITY: Matrix = (1, 0, 0, 1, 0, 0)

_DEEPEST = 24  # forms inside forms
_COPIES = 40  # of a marker are all read
_SHAPE, _COPY = 25, 18  # instructions take as long as one shape, and one more copy of a marker
_FILLS = {"f", "F", "f*", "B", "B*", "b", "b*"}
_STROKES = {"S", "s", "B", "B*", "b", "b*"}
_SHOWS_TEXT = {"Tj", "TJ", "'", '"'}
_NUMERIC = {*"mlcvywgGkK", "re", "cm", "rg", "RG", "Tm", "Td", "TD"}
_UNIT_SQUARE = rectangle(0, 0, 1, 1)


@dataclass(frozen=True)
class Source:
    """Where a shape is painted: the instructions from `first` to `last` of a content stream."""

    first: int
    last: int
    state: State
    target: Any = None  # an image, a shading, or for a form, its shapes


class Walker:
    """Runs content streams. With a `budget` of instructions, a longer page is `Unreadable`."""

    def __init__(self, budget: float = inf) -> None:
        self.budget = budget
        self._copies: Counter[Any] = Counter()
        self._parsed: dict[Any, list[tuple[str, Any]]] = {}

    def shapes(self, owner: Any, resources: Any, state: State, depth: int = 0) -> Iterator[Shape]:
        """What a page, a form or a pattern paints. A form is one picture with shapes inside."""
        if depth > _DEEPEST:
            raise Unreadable("forms are nested too deeply")
        stack: list[State] = []
        paths: list[list[Point]] = []
        first, clipping, text = 0, False, IDENTITY
        for index, (name, values) in enumerate(self._instructions(owner)):
            if name in ("m", "re"):
                first = first if paths else index
                paths.append([(values[0], values[1])] if name == "m" else rectangle(*values))
            elif name in ("l", "c", "v", "y", "h"):
                if paths:
                    paths[-1] += _segment(name, values, paths[-1])
            elif name in _FILLS or name in _STROKES or name == "n":
                if paths:
                    if name in ("s", "b", "b*"):
                        paths[-1].append(paths[-1][0])
                    paths = [moved(state.matrix, path) for path in paths]
                    if name != "n":
                        source = Source(first, index, replace(state))
                        yield self._path(name, paths, source, depth)
                    if clipping:
                        state.clip = state.clip.clipped(bounds(paths))
                paths, clipping = [], False
            elif name in ("W", "W*"):
                clipping = True
            elif name == "q":
                stack.append(State(**vars(state)))
            elif name == "Q":
                state = stack.pop() if stack else state
            elif name in ("BT", "Tm", "Td", "TD"):
                step = (1, 0, 0, 1, *values) if name[1] in "dD" else None
                text = product(text, step) if step else tuple(values) or IDENTITY
            elif name in _SHOWS_TEXT:
                box = bounds([moved(product(state.matrix, text), [(0, 0)])])
                fill = state.fill.rgb and (*state.fill.rgb, state.fill.alpha)
                yield Shape("text", box, fill=fill, source=Source(index, index, replace(state)))
            elif name in ("Do", "sh", "INLINE IMAGE"):
                if name != "Do" or not self._is_spare(resources, values[0], state):
                    source = Source(index, index, replace(state))
                    yield self._object(name, values, resources, source, depth)
            else:
                apply(state, name, values, resources)

    def _is_spare(self, resources: Any, name: Any, state: State) -> bool:
        """On a budget, ever fewer copies of one marker are read, since a sample says as much."""
        if self.budget == inf:
            return False
        key = id(resources), str(name), state.fill.rgb, state.stroke.rgb, state.matrix[:4]
        self._copies[key] += 1
        return self._copies[key] % (1 + (self._copies[key] // _COPIES) ** 2) != 0

    def _instructions(self, owner: Any) -> list[tuple[str, Any]]:
        if owner.objgen not in self._parsed:
            contents = owner.get("/Contents", owner)
            streams = contents if isinstance(contents, load_pikepdf().Array) else [contents]
            # An instruction is rarely longer than this, so a longer stream need not be parsed.
            if sum(int(each.get("/Length", 0)) for each in streams) > 30 * self.budget:
                raise Unreadable("the page is too crowded")
            parsed = load_pikepdf().parse_content_stream(owner)
            if len(parsed) > self.budget:
                raise Unreadable("the page is too crowded")
            names = [str(each.operator) for each in parsed]
            if _least_cost(names) > self.budget:
                raise Unreadable("the page is too crowded")
            self._parsed[owner.objgen] = [
                (name, [*map(float, each.operands)] if name in _NUMERIC else each.operands)
                for name, each in zip(names, parsed, strict=True)
            ]
        self._spend(len(self._parsed[owner.objgen]))
        return self._parsed[owner.objgen]

    def _spend(self, instructions: int) -> None:
        self.budget -= instructions
        if self.budget < 0:
            raise Unreadable("the page is too crowded")

    def _path(self, name: str, paths: list[list[Point]], source: Source, depth: int) -> Shape:
        self._spend(_SHAPE)
        state = source.state
        shape = Shape("path", bounds(paths).clipped(state.clip), paths, source=source)
        for side, painted in (("fill", name in _FILLS), ("stroke", name in _STROKES)):
            paint = getattr(state, side)
            if painted and paint.rgb is not None:
                setattr(shape, side, (*paint.rgb, paint.alpha * state.veil))
            elif painted and paint.pattern is None:
                shape.kind = "picture"  # in a color space that only the renderer knows
        shape.width = state.width * zoom_of(state.matrix)
        shape.dashes = dash_pattern(list(state.dashes), state.width)
        if name in _FILLS and (pattern := state.fill.pattern) is not None:
            if pattern.get("/PatternType") == 1:
                self._hatch(shape, pattern, depth)
            else:
                shape.kind = "picture"
        return shape

    def _hatch(self, shape: Shape, pattern: Any, depth: int) -> None:
        """Give a shape the ground color of a tiling pattern, and the rest of it as a hatch."""
        tiles = flattened(
            self.shapes(pattern, pattern.get("/Resources"), State(IDENTITY), depth + 1)
        )
        cell = Box(*map(float, pattern.BBox))
        ground = [
            tile
            for tile in tiles
            if tile.fill and tile.box.area >= 0.9 * cell.area and len(tile.paths) == 1
        ]
        lines = [tile for tile in tiles if tile not in ground]
        if any(tile.kind == "picture" for tile in tiles):
            shape.kind = "picture"
        paths = [path for tile in lines for path in tile.paths]
        start = [round(value, 1) for path in paths[:9] for point in path[:4] for value in point]
        spacing = [round(each, 2) for each in (float(pattern.XStep), *_matrix(pattern)[:4])]
        shape.hatch = len(paths), *start, *spacing
        if ground:
            shape.fill = ground[0].fill
        elif not shape.fill and lines:
            shape.stroke = shape.stroke or lines[0].stroke or lines[0].fill

    def _object(self, name: str, values: Any, resources: Any, source: Source, depth: int) -> Shape:
        state = source.state
        if name == "sh":
            return Shape(
                "picture", state.clip, source=replace(source, target=resources.Shading[values[0]])
            )
        target = values[0] if name != "Do" else resources.XObject[values[0]]
        if name != "Do" or target.get("/Subtype") != "/Form":
            corners = moved(state.matrix, _UNIT_SQUARE)
            box = bounds([corners]).clipped(state.clip)
            return Shape("picture", box, [corners], source=replace(source, target=target))
        inner = replace(state, matrix=product(state.matrix, _matrix(target)))
        left, bottom, right, top = map(float, target.BBox)
        inner.clip = state.clip.clipped(
            bounds([moved(inner.matrix, rectangle(left, bottom, right - left, top - bottom))])
        )
        if "/Group" in target:
            inner.veil *= state.fill.alpha
            inner.fill, inner.stroke = replace(state.fill, alpha=1), replace(state.stroke, alpha=1)
        shapes = list(self.shapes(target, target.get("/Resources", resources), inner, depth + 1))
        return Shape("picture", inner.clip, source=replace(source, target=(target, shapes)))


def flattened(shapes: Iterator[Shape] | list[Shape]) -> list[Shape]:
    """Shapes with those of each form in its place."""
    flat = []
    for shape in shapes:
        target = shape.source.target
        flat += flattened(target[1]) if isinstance(target, tuple) else [shape]
    return flat


def page_matrix(page: Any, size: tuple[float, float]) -> Matrix:
    """From a page's own coordinates to those of its picture, which has this size."""
    boxes = [Box.around([*map(float, box)]) for box in (page.mediabox, page.cropbox)]
    box = boxes[0].clipped(boxes[1])
    unit = (1 / box.width, 0, 0, -1 / box.height, -box.left / box.width, box.bottom / box.height)
    for _ in range(int(page.obj.get("/Rotate", 0)) // 90 % 4):
        unit = product((0, 1, -1, 0, 1, 0), unit)  # type: ignore[assignment]
    return product((size[0], 0, 0, size[1], 0, 0), unit)


def page_shapes(
    source: Document, number: int, size: tuple[float, float], budget: int
) -> list[Shape]:
    """The shapes of a page, with its text as PDFium spells it."""
    pikepdf = load_pikepdf()
    try:
        with pikepdf.open(source if isinstance(source, Path) else BytesIO(source)) as document:
            page = document.pages[number - 1]
            if any(
                "/AP" in each or each.get("/Subtype") == "/Widget"
                for each in page.get("/Annots", ())
            ):
                raise Unreadable("annotations draw on the page")
            matrix = page_matrix(page, size)
            shapes = flattened(
                Walker(budget).shapes(page.obj, page.get("/Resources"), State(matrix))
            )
    except (
        pikepdf.PdfError,
        LookupError,
        AttributeError,
        TypeError,
        ValueError,
        ArithmeticError,
    ) as error:
        raise Unreadable(str(error)) from error
    origins = [shape for shape in shapes if shape.kind == "text"]
    painted = [shape for shape in shapes if shape.kind != "text"]
    for shape in shapes:
        shape.source = None  # the document is closed
    return painted + _texts(source, number, matrix, origins)


def _texts(source: Document, number: int, matrix: Matrix, origins: list[Shape]) -> list[Shape]:
    """Each run of text, in the color of the instruction that begins in it."""
    texts = []
    colored = [each for each in origins if each.fill and any(each.fill[:3])]
    with opened(source) as document:
        page = document[number - 1].get_textpage()
        for index in range(page.count_rects()):
            left, bottom, right, top = page.get_rect(index)
            box = bounds([moved(matrix, [(left, bottom), (right, top)])])
            near = box.grown(min(box.width, box.height) / 3)
            fill = next(
                (each.fill for each in colored if near.holds(each.box.center)), (0, 0, 0, 1)
            )
            text = page.get_text_bounded(left, bottom, right, top)
            texts.append(Shape("text", box, fill=fill, text=" ".join(text.split())))
    return texts


def _least_cost(names: list[str]) -> int:
    """What some instructions will take. Markers that each have their own color are all read."""
    counts = Counter(names)
    markers = min(counts["Do"], counts["rg"] + counts["scn"])
    shapes = sum(counts[name] for name in _FILLS | _STROKES) + 3 * markers
    return len(names) + _SHAPE * shapes + _COPY * counts["Do"]


def _matrix(owner: Any) -> Matrix:
    return tuple(map(float, owner.get("/Matrix", IDENTITY)))


def _segment(name: str, values: list[float], path: list[Point]) -> list[Point]:
    points = list(zip(values[::2], values[1::2], strict=True)) if name != "h" else path[:1]
    if name in ("l", "h"):
        return points
    controls = {"v": [path[-1], *points], "y": [*points, points[-1]]}.get(name, points)
    return curve(path[-1], *controls)
