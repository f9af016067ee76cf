"""Read a page of a file.

The layout always comes from pixels: panels, colorbars, legends and where text stands. So do the
series, unless the page has shapes, which give them exactly.
"""

from dataclasses import dataclass, field, replace

import numpy as np
from PIL import Image

from graysafe.color.rgb import LEVELS
from graysafe.pages.page import Page
from graysafe.scene.known import MOST_CATEGORIES, ON_SCALE, scale_of_bar, scale_of_colors
from graysafe.scene.model import (
    Box,
    ColorScale,
    Legend,
    Look,
    Panel,
    Rgb,
    Scene,
    Series,
    Words,
    is_neutral,
)
from graysafe.scene.pixels import fields
from graysafe.scene.pixels.blends import without_blends
from graysafe.scene.pixels.colorbars import colorbars
from graysafe.scene.pixels.keys import Key, entries_of, legends_of
from graysafe.scene.pixels.layout import has_axis, panel_boxes
from graysafe.scene.pixels.lettering import rows_of
from graysafe.scene.pixels.marks import AREA_DOUBT, STROKE_DOUBT, series_of
from graysafe.scene.pixels.masks import Mask
from graysafe.scene.pixels.palette import SAME_HUE, Palette, hue_gaps
from graysafe.scene.pixels.raster import COLORED, Raster
from graysafe.scene.pixels.ticks import name_series
from graysafe.scene.vectors.drawing import Drawing, read_drawing

_SMALL_PRINT = 0.025  # of the page's long side
_NOISY_DOUBT = 21  # CAM02-UCS; fine detail and JPEG both blend a scale's colors into others
_BAR_MARGIN = 3  # pixels around a colorbar, for its frame
_SMALLEST_MARK = 10  # pixels of a color on top of a field
_SAME_INK = 14 / LEVELS  # in any channel, between two measurements of one color
_PICTURED = 0.03  # of a panel; images that cover this much are read from pixels


def read_page(page: Page) -> Scene:
    """What a page shows."""
    return read_scene(page)[0]


def read_scene(page: Page) -> tuple[Scene, Raster | None]:
    """What a page shows, and the picture in whose pixels it is measured, unless it is all gray."""
    if Image.getmodebase(page.image.mode) == "L" and page.image.mode != "P":
        return Scene(), None
    raster = Raster.of(page.image)
    if not (raster.chroma > COLORED / 2).any():
        return Scene(), None
    return _Reader(raster, read_drawing(page, raster), page.lossy).scene(), raster


@dataclass
class _Reader:
    raster: Raster
    drawing: Drawing | None
    lossy: bool
    bars: list[ColorScale] = field(default_factory=list)
    legends: list[Legend] = field(default_factory=list)
    words: list[Words] = field(default_factory=list)

    def scene(self) -> Scene:
        raster = self.raster
        self.bars = [scale_of_bar(bar) for bar in colorbars(raster)]
        bar_boxes = [scale.bar.box.grown(_BAR_MARGIN) for scale in self.bars if scale.bar]
        rows = [
            row for row in rows_of(raster) if not any(b.holds(row.box.center) for b in bar_boxes)
        ]
        keyed = []
        for found in legends_of(raster, rows):
            entries = [*map(self._entry, found, entries_of(raster, found))]
            if self.drawing and not self.drawing.pictured(Box.around([key.box for key in found])):
                entries = [each for each in entries if not each.doubt]
            # Marks that happen to line up beside tick labels are mostly of one color.
            if not all(_same_ink(each, entries[0]) for each in entries):
                keyed.append(found)
                self.legends.append(Legend(entries, []))
        keys = [box for legend in keyed for key in legend for box in (key.box, key.text)]
        self.words = [
            Words(row.box, lettered=row.lettered)
            for row in rows
            if (row.lettered or not (row.colored or row.solid))
            and row.box not in keys
            and row.box.height > 3
        ]
        taken = bar_boxes + [box.grown(2) for box in keys]
        writing = [row.box.grown(1) for row in rows if row.lettered]
        if self.drawing:
            self.words = self.drawing.spelled(self.words, keys)
            self.drawing.leave_out(taken, writing)
        free = np.ones(raster.calm.shape, bool)
        plain = [
            row.box
            for row in rows
            if not row.colored and row.box.height < _SMALL_PRINT * raster.side
        ]
        for box in taken + writing + plain:
            free[box.slices] = False
        panels = self._panels(
            panel_boxes(raster, taken),
            free,
            [Box.around([(k.box, k.text) for k in each]) for each in keyed],
        )
        self._share(panels)
        return Scene(panels, self.legends, size=(raster.box.width, raster.box.height))

    def _entry(self, key: Key, measured: tuple[Look, Rgb]) -> Series:
        look, ground = measured
        doubt = AREA_DOUBT if look.kind == "area" else STROKE_DOUBT
        entry = Series(look, ground=ground, doubt=doubt, boxes=[key.box])
        if self.drawing:
            entry.label = self.drawing.text_at(key.text)
            if exact := self.drawing.look_in(key.box):
                entry.look, entry.doubt = exact, 0
        return entry

    def _panels(self, boxes: list[Box], free: Mask, legends: list[Box]) -> list[Panel]:
        """Each panel in reading order, and last what lies outside them all."""
        panels = []
        framed = False
        for box in reversed(boxes):  # an inset takes its pixels before its parent
            if any(box.clipped(legend).area > box.area / 5 for legend in legends):
                continue
            within = free[box.slices].copy()
            palette = Palette.of(self.raster[box], within)
            axis = has_axis(self.raster[box])
            framed |= axis
            if axis or len(palette.colors) > 1:  # one bare bar or wedge is not a panel
                panels.append(self._panel(box, within, palette, axis))
                free[box.slices] = False
        panels.sort(key=lambda panel: (round(8 * panel.box.top / self.raster.side), panel.box.left))  # type: ignore[union-attr]
        colored = free & (self.raster.chroma > COLORED)
        if colored.any():
            rows, columns = (np.flatnonzero(colored.any(axis=axis)) for axis in (1, 0))
            box = (
                Box(columns[0], rows[0], columns[-1] + 1, rows[-1] + 1)
                .grown(4)
                .clipped(self.raster.box)
            )
            box = Box(*map(int, box))
            within = free[box.slices]
            palette = Palette.of(self.raster[box], within, max(12, self.raster.side / 15))
            rest = self._panel(box, within, palette, False)
            if framed:  # where there are axes, small things outside them are labels
                rest.series = [
                    each
                    for each in rest.series
                    if Box.around(each.boxes).area > (_SMALL_PRINT * 2 * self.raster.side) ** 2
                ]
            panels += [rest] * bool(rest.series or rest.scales or rest.photograph)
        return panels

    def _panel(self, box: Box, within: Mask, palette: Palette, framed: bool) -> Panel:
        panel, raster = Panel(self._place(box), box), self.raster[box]
        exact = self.drawing.series_in(box) if self.drawing else []
        pictured = not self.drawing or self.drawing.pictured(box) > _PICTURED
        panel.by_shapes = not pictured
        marks = [
            each
            for each in exact
            if each.look.kind != "text" and not (each.guide and each.look.kind == "area")
        ]
        colors = (
            palette.colors
            if pictured
            else np.unique([each.shown() for each in marks] or np.empty((0, 3)), axis=0)
        )
        cover = (
            np.r_[palette.cover, np.zeros(len(palette.strokes))]
            if pictured
            else _cover(colors, palette)
        )
        loose = np.array(
            [not is_neutral(color) and not self._is_keyed(color) for color in colors], bool
        )
        large = cover.sum() > 0.5 and len(colors) > 10
        loose |= large & (np.ptp(colors, axis=1) > 0.05)
        panel.scales = fields.scales_shown(self.bars, colors[loose], cover[loose])[
            : 1 if palette.busy else None
        ]
        if not panel.scales and (loose.sum() > len(colors) / 2):
            scale = scale_of_colors(
                colors[loose],
                "area",
                tolerance=ON_SCALE * (1.7 if self.lossy and loose.sum() > MOST_CATEGORIES else 1),
            )
            if (
                pictured
                and (scale or palette.busy)
                and not (scale and scale.name)
                and fields.is_photograph(raster, within, palette)
            ):
                panel.photograph = True
                return panel
            if scale and scale.doubt and pictured and (palette.busy or self.lossy):
                scale.doubt = _NOISY_DOUBT
            panel.scales = [scale] if scale else []
        if panel.scales:
            whole = any(not scale.ordered for scale in panel.scales)
            exact = [
                each
                for each in exact
                if each.look.kind == "text"
                or self._is_keyed(each.shown())
                or not (
                    whole
                    or any(
                        fields.colors_on(s, np.array([each.shown(), each.look.ink])).any()
                        for s in panel.scales
                    )
                )
            ]
            pictured = pictured and not (whole or palette.busy)
            if pictured:
                within = within & fields.marks_on(raster, panel.scales)
                pictured = within.any()
                palette = Palette.of(raster, within, _SMALLEST_MARK) if pictured else palette
        measured = without_blends(series_of(raster, within, palette, box)) if pictured else []
        if not (panel.scales or self.legends) and (
            graded := fields.graded_lines(raster, measured, box)
        ):
            panel.scales, measured = [graded], []
        panel.series = exact + [
            each for each in measured if not any(_same_ink(each, other) for other in exact)
        ]
        name_series(
            panel.series,
            box,
            self.words,
            framed or any(each.look.kind == "line" and not each.guide for each in panel.series),
        )
        return panel

    def _is_keyed(self, color: np.ndarray) -> bool:
        return any(
            abs(entry.shown() - color).max() <= _SAME_INK
            for legend in self.legends
            for entry in legend.entries
        )

    def _share(self, panels: list[Panel]) -> None:
        """Tie colorbars and legends to their panels, and let keys speak for their series."""
        for scale in self.bars:
            if not any(scale in panel.scales for panel in panels):
                assert scale.bar is not None
                if not panels:
                    panels.append(Panel(self._place(self.raster.box), self.raster.box))
                scale.drawn = False
                _nearest(panels, scale.bar.box).scales.append(scale)
        for legend in self.legends:
            for panel in panels:
                if [each for each in panel.series if _take_key(each, legend.entries)]:
                    legend.panels.append(panel)
            if panels and not legend.panels:
                legend.panels.append(_nearest(panels, legend.entries[0].boxes[0]))
        inks: list[Series] = [entry for legend in self.legends for entry in legend.entries]
        for each in (each for panel in panels for each in panel.series if each.doubt):
            twin = next((other for other in inks if _same_ink(each, other)), each)
            each.look = replace(each.look, color=(*twin.shown().tolist(), 1.0))
            inks.append(each)

    def _place(self, box: Box) -> str:
        left, top, right, bottom = box.scaled(1 / self.raster.box.width, 1 / self.raster.box.height)
        return f"panel at {left:.0%}-{right:.0%} across, {top:.0%}-{bottom:.0%} down"


def _cover(colors: np.ndarray, palette: Palette) -> np.ndarray:
    """The share of a panel that each of some exact colors takes."""
    cover = np.zeros(len(colors))
    if len(colors):
        apart = abs(palette.areas[:, None] - colors).max(axis=2)
        np.add.at(cover, apart.argmin(axis=1), palette.cover * (apart.min(axis=1) <= _SAME_INK))
    return cover


def _nearest(panels: list[Panel], box: Box) -> Panel:
    center = np.array([box.center])
    return min(panels, key=lambda panel: panel.box.distances(center)[0] if panel.box else 0)


def _same_ink(one: Series, other: Series) -> bool:
    return bool(abs(one.shown() - other.shown()).max() <= _SAME_INK)


def _take_key(series: Series, entries: list[Series]) -> bool:
    """Tie a series to its entry in a legend, if it has one. The key shows its look more clearly."""
    if series.look.kind == "text":
        return False
    if not series.doubt:
        matches = [each for each in entries if each.look.ink == series.look.ink]
        matches.sort(
            key=lambda each: (
                each.look.kind != series.look.kind,
                each.look.dashes != series.look.dashes,
            )
        )
        if matches and not series.guide:
            series.label = matches[0].label
            # A legend that only repeats the names on an axis asks nothing of its colors.
            if series.label and series.label in series.names:
                matches[0].names = series.names
        return bool(matches)
    colors = np.array([each.shown() for each in entries])
    apart = abs(colors - series.shown()).max(axis=1)
    thin = np.array([each.look.kind != "area" for each in entries]) & (series.look.kind != "area")
    akin = (apart <= _SAME_INK) | (
        thin & (hue_gaps(series.shown()[None], colors)[0] < SAME_HUE / 2)
    )
    if not akin.any():
        return False
    entry = entries[np.where(akin, apart, np.inf).argmin()]
    strengths = [abs(each.shown() - each.ground).max() for each in (entry, series)]
    if (
        akin.sum() == 1
        and entry.look.width
        and entry.look.width < 2.5
        and strengths[1] > strengths[0]
    ):
        entry.look = replace(entry.look, color=series.look.color)  # a level hairline is blurred
    if series.look.dashes and entry.look.kind == "line" and not entry.look.dashes:
        entry.look = replace(entry.look, dashes=series.look.dashes)  # the key fits only one dash
    if series.look.kind == "area" and entry.look.kind != "area" and not entry.look.width:
        series.look = replace(series.look, color=entry.look.color)
    elif not series.guide:
        series.look = entry.look
    return True
