"""Decide the new paint of a vector page's shapes."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from PIL import Image

from graysafe.arguments import Floats
from graysafe.checks.shades import VISIBLE
from graysafe.color.gray import DEFAULT_MODEL, MODELS
from graysafe.color.rgb import LEVELS
from graysafe.fixes.files.fields import MEASURED
from graysafe.fixes.files.jobs import Area, ScaleArea, SeriesArea, covers, nearest
from graysafe.fixes.files.pictures import repainted
from graysafe.fixes.files.strokes import reinked
from graysafe.scene.known import FEWEST_STEPS
from graysafe.scene.model import Box, Rgb, Rgba, is_neutral
from graysafe.scene.pixels.raster import Raster
from graysafe.scene.vectors.marks import places_on
from graysafe.scene.vectors.shapes import Shape, moved, product

_BACKDROP = 0.8  # of an area; a plain shape this large is its background
_FRAME = 0.015  # of an area, within which a line is its frame or a tick
_HIDDEN = 0.15  # of a mark's samples
_MOST_MARKS = 3000  # that get a halo; more are a mesh, which a halo would only thicken
_NEARBY = 400  # shapes before and after one, in the order of painting
_SIDES = ("fill", "stroke")
HALO = 0.7  # points, on each side of a mark


@dataclass
class Repaint:
    """What becomes of one shape."""

    colors: dict[str, Rgb] = field(default_factory=dict)  # for "fill" and "stroke"
    halo: Rgb | None = None


@dataclass
class Painter:
    """Applies areas to shapes, which are in the coordinates of the page's `raster`."""

    areas: Sequence[Area]
    raster: Raster

    def repaints(self, shapes: Sequence[Shape]) -> dict[int, Repaint]:
        """The changes to paths and text, by the identity of their shapes."""
        repaints: dict[int, Repaint] = {}
        inside: dict[Area, list[Shape]] = {area: [] for area in self.areas}
        for shape in shapes:
            if area := self.area_at(shape):
                inside[area].append(shape)
        for area, members in inside.items():
            paths = [each for each in members if each.kind != "picture"]
            if not isinstance(area, ScaleArea):
                repaints |= _in_series(area, paths)
                continue
            repaints |= (found := self._on_scale(area, paths))
            field = {
                id(each): each for each in members if each.kind == "picture" or id(each) in found
            }
            first = next((at for at, each in enumerate(members) if id(each) in field), len(members))
            marks = [each for each in members[first:] if id(each) not in field]
            if not area.is_bar and 0 < len(marks) <= _MOST_MARKS:
                repaints |= self._halos(
                    area, marks, Box.around([each.box for each in field.values()])
                )
        return repaints

    def area_at(self, shape: Shape) -> Area | None:
        """The area that a shape is in, going by its middle. A colorbar comes before a panel."""
        if min(shape.box.width, shape.box.height) < 0:
            return None
        middle = self.shares(shape.box).center
        return min(
            (each for each in self.areas if covers(each, middle)),
            key=lambda each: each.box.area,
            default=None,
        )

    def shares(self, box: Box) -> Box:
        """A box in shares of the page."""
        return box.scaled(1 / self.raster.box.width, 1 / self.raster.box.height)

    def gradient(self, shape: Shape, colors: Floats) -> Floats | None:
        """The new colors of a gradient, if it is in an area and mostly on that area's scale."""
        area = self.area_at(shape)
        if not isinstance(area, ScaleArea):
            return reinked(colors, area) if area else None
        at, off = nearest(colors, area.old)
        return area.new[at] if np.mean(off <= 3 * MEASURED) > 0.9 else None

    def picture(
        self, shape: Shape, image: Image.Image, lossy: bool, flipped: bool
    ) -> Image.Image | None:
        """A new image for a shape whose path is the corners of the old one, if it changes."""
        (x, y), (ax, ay), _, (bx, by), _ = shape.paths[0]
        matrix = np.array([[ax - x, bx - x, x], [ay - y, by - y, y], [0, 0, 1]])
        if not np.linalg.det(matrix):
            return None
        inverse = tuple(np.linalg.inv(matrix)[:2].T.ravel())
        to_pixels = (
            (image.width, 0, 0, -image.height, 0, image.height)
            if flipped
            else (image.width, 0, 0, image.height, 0, 0)
        )
        page = (self.raster.box.width, 0, 0, self.raster.box.height, 0, 0)
        whole = product(to_pixels, product(inverse, page))
        here = self.shares(shape.box)
        areas = [
            each
            for each in self.areas
            if each.box.clipped(here).area > 0.02 * min(here.area, each.box.area)
        ]
        own = self.area_at(shape)
        if (
            own and own.box.clipped(here).area > _BACKDROP * here.area
        ):  # so all of it, clipped or not
            places = {own.box: Box(0, 0, *image.size)}
            return repainted(image, [own], lossy, lambda box: places.get(box, Box(0, 0, 0, 0)))

        def locate(box: Box) -> Box:
            return Box.around(moved(whole, [box[:2], box[2:]]))

        return repainted(image, areas, lossy, locate) if areas else None

    def _on_scale(self, area: ScaleArea, paths: list[Shape]) -> dict[int, Repaint]:
        """The shapes of the field. That has many colors, so a red line on a rainbow is none."""
        known: dict[Rgba, Rgb | None] = {}
        for rgba in {paint for shape in paths for paint in (shape.fill, shape.stroke) if paint}:
            shown = np.multiply(rgba[:3], rgba[3]) + np.multiply(area.paper, 1 - rgba[3])
            at, off = nearest(np.array([rgba[:3], shown]), area.old)
            known[rgba] = (
                tuple(area.new[at[off.argmin()]].tolist()) if off.min() <= MEASURED else None
            )
        fewest = 1 if area.is_bar else min(FEWEST_STEPS, len(area.old) // 2)
        colored = {rgba for rgba, new in known.items() if new and not is_neutral(rgba)}
        hued = {side: colored & {getattr(each, side) for each in paths} for side in _SIDES}
        field = {side: len(hued[side]) >= fewest for side in _SIDES}
        found = {}
        for index, shape in enumerate(paths):
            colors = {}
            for side in _SIDES:
                paint = getattr(shape, side)
                seam = side == "stroke" and "fill" in colors and paint == shape.fill
                mapped = seam or field[side] or (shape.kind == "text" and field["stroke"])
                if not (paint and mapped and (new := known[paint])):
                    continue
                if (
                    seam
                    or paint in colored
                    or self._is_plain_cell(area, paths, index, side, hued[side])
                ):
                    colors[side] = new
            if colors:
                found[id(shape)] = Repaint(colors)
        return found

    def _is_plain_cell(
        self, area: ScaleArea, paths: list[Shape], index: int, side: str, hued: set[Rgba]
    ) -> bool:
        """Whether a white or gray shape is part of a field: it is drawn among the colored ones."""
        shape = paths[index]
        before, after = paths[max(index - _NEARBY, 0) : index], paths[index + 1 : index + _NEARBY]
        among = [any(getattr(each, side) in hued for each in part) for part in (before, after)]
        if shape.kind == "text" or not all(among):
            large = self.shares(shape.box).area > _BACKDROP * area.box.area
            tinted = np.ptp(getattr(shape, side)[:3]) > 0
            return shape.kind != "text" and any(among) and tinted and (not large or side == "fill")
        edge = side == "stroke" and shape.fill is not None
        return not edge and (side == "fill" or np.ptp(shape.stroke[:3]) > 0)  # type: ignore[index]

    def _halos(self, area: ScaleArea, marks: list[Shape], field: Box) -> dict[int, Repaint]:
        """A halo for each mark that the new scale would hide. Text changes its color instead."""
        gray, found = MODELS[DEFAULT_MODEL], {}
        room = area.box.scaled(*self.raster.box[2:]).clipped(field)
        room = room.grown(-max(_FRAME * max(room.width, room.height), 5))
        for shape in marks:
            paint = shape.stroke or shape.fill
            if not paint or not paint[3]:
                continue
            if shape.paths:
                points, across = places_on([shape], 16)
                beside = np.concatenate(
                    [points + side * across * (shape.width / 2 + 2) for side in (1, -1)]
                )
            else:
                beside = np.array([shape.box.grown(3)[:2], shape.box.grown(3)[2:]])
            beside = beside[room.distances(beside) == 0]
            if not len(beside):
                continue
            at, off = nearest(self.raster.at(beside), area.old)
            own = gray(np.array([each[:3] for each in (shape.stroke, shape.fill) if each]))
            lost = LEVELS * abs(gray(area.new[at])[:, None] - own).max(axis=1) < VISIBLE
            if np.mean(lost & (off <= 2 * MEASURED)) > _HIDDEN:
                other = (1.0, 1.0, 1.0) if own[0] < 0.5 else (0.0, 0.0, 0.0)
                found[id(shape)] = (
                    Repaint({"fill": other}) if shape.kind == "text" else Repaint(halo=other)
                )
        return found


def _in_series(area: SeriesArea, paths: list[Shape]) -> dict[int, Repaint]:
    inks = list({paint[:3] for shape in paths for paint in (shape.fill, shape.stroke) if paint})
    colors = reinked(np.reshape(inks, (-1, 3)), area)
    new = {
        ink: tuple(color.tolist())
        for ink, color in zip(inks, colors, strict=True)
        if abs(color - ink).max() > 0.5 / LEVELS
    }
    changes = (
        {
            side: new[paint[:3]]
            for side in _SIDES
            if (paint := getattr(shape, side)) and paint[:3] in new
        }
        for shape in paths
    )
    return {
        id(shape): Repaint(colors) for shape, colors in zip(paths, changes, strict=True) if colors
    }
