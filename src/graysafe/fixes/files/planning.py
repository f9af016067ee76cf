"""Turn the remedies for a page into jobs, or into reasons to leave it as it is."""

from dataclasses import dataclass, field, replace
from functools import partial
from typing import cast

import numpy as np
from matplotlib.colors import Colormap

from graysafe.arguments import Floats
from graysafe.checks.judge import problems_of, where
from graysafe.checks.problem import Problem
from graysafe.checks.remedy import Remap, Restyle
from graysafe.checks.replacements import replacement_for
from graysafe.color.rgb import LEVELS, as_rgb, over
from graysafe.color.routes import STANDARD
from graysafe.color.tables import entries, interpolate, positions
from graysafe.fixes.changes import Change
from graysafe.fixes.files.fields import tolerance_of
from graysafe.fixes.files.fitting import FieldFit, fit_of
from graysafe.fixes.files.jobs import Job, ScaleArea, SeriesArea, nearest
from graysafe.measures.separation import differences, thinned
from graysafe.scene.known import misses
from graysafe.scene.model import Box, Colorbar, ColorScale, Panel, Scene, Series, is_neutral
from graysafe.scene.pixels.raster import Raster

# Shares of a field that must lie on the scale.
_SURE = 0.9
_BEYOND_DOUBT = 0.97  # with no colorbar to go by
_AS_GOOD = 0.03

_ROUNDING = 3.5 / LEVELS
_DENSE = 511  # entries in the table of a gradient
_FAR_APART, _ALIKE = 0.2, 2.5  # a share of a scale, and CAM02-UCS
_ENDS = 8  # entries of a known map that a colorbar's frame may hide
_TIP = 0.08  # of a colorbar's length, for the triangles at its ends


class Unsure(Exception):
    """Why a problem is left as it is."""


@dataclass
class PagePlanner:
    """Plans one page. `left` gets the reason for each problem that has no job."""

    scene: Scene
    raster: Raster
    lossy: bool
    target: Colormap | None
    source: Colormap | None
    page: int
    prefix: str
    left: list[tuple[Problem, str]] = field(default_factory=list)

    def jobs(self) -> list[Job]:
        """Those for scales first."""
        problems = [each for each in problems_of(self.scene, STANDARD) if each.sure]
        jobs: list[Job] = []
        for problem in (each for each in problems if each.scales):
            for group in _alike(self._owners(problem)):
                parts = [
                    replace(problem, panels=panels or problem.panels, scales=[scale])
                    for scale, panels in group
                ]
                try:
                    jobs += [
                        self._scale_job(part, *each)
                        for part, each in zip(parts, group, strict=True)
                    ]
                except Unsure as reason:
                    self.left += [(part, str(reason)) for part in parts]
        remapped = {panel for job in jobs for panel in job.problem.panels}
        # Marks on a scale that changes get a halo where they need one.
        series = [each for each in problems if each.series and not remapped.issuperset(each.panels)]
        return jobs + self._series_jobs(series)

    def _owners(self, problem: Problem) -> dict[ColorScale, list[Panel]]:
        """Each scale with its panels. Of colorbars that fit a panel alike, it has the nearest."""
        bars = [each for panel in self.scene.panels for each in panel.scales if each.bar]
        owners: dict[ColorScale, list[Panel]] = {scale: [] for scale in problem.scales}
        for panel in self.scene.panels:
            drawn = [each for each in panel.scales if each.drawn]
            for scale in (each for each in drawn if not each.bar and each in owners):
                owners[scale].append(panel)
            if any(each.bar for each in drawn):
                assert panel.box is not None
                fits = {each: self._fit(panel, self._area(each, panel.box)).share for each in bars}
                good = [each for each in bars if fits[each] >= max(fits.values()) - _AS_GOOD]
                near = good if max(fits.values()) > 0.5 else [each for each in drawn if each.bar]
                own = min(near, key=partial(_gap, panel.box))
                owners.get(own, []).append(panel)
        return owners

    def _scale_job(self, problem: Problem, scale: ColorScale, panels: list[Panel]) -> Job:
        if any(isinstance(remedy, Remap) and remedy.stops for remedy, *_ in problem.steps):
            raise Unsure("two scales share the panel, and a pixel may belong to either")
        if not scale.bar and self.source is not None:
            whole = entries(self.source)
            scale = replace(
                scale,
                name=self.source.name,
                whole=whole,
                ordered=True,
                doubt=0,
                banded=len(whole) <= 32,
            )
        elif not scale.bar and (
            scale.doubt
            or scale.whole is None
            or any(
                each.bar and not each.drawn for panel in self.scene.panels for each in panel.scales
            )
        ):
            raise Unsure(
                "it has no colorbar that it fits, and is no known map beyond doubt; "
                "name the map with --from"
            )
        if not panels:
            raise Unsure("the field that this colorbar belongs to was not found")
        if not problem.steps or _repeats(_table(scale)[0]):
            raise Unsure(
                "the scale is cyclic or repeats a color, so a color does not tell its value"
            )
        remedy = Remap(self.target.name) if self.target else replacement_for(scale)
        job, least = Job(problem, []), _SURE if scale.bar or self.source else _BEYOND_DOUBT
        for panel in panels:
            assert panel.box is not None
            area = self._area(scale, panel.box, remedy)
            fit = FieldFit(area.old, 1) if panel.by_shapes else self._fit(panel, area)
            if fit.share < least or (fit.relit and not scale.bar and not self.source):
                raise Unsure(
                    f"only {fit.share:.0%} of the field lies on the scale; lighting, translucency "
                    "or fine detail cannot be told from its values"
                )
            job.areas.append(
                replace(
                    area,
                    old=fit.table,
                    exact=area.exact and not fit.relit,
                    holes=self._holes(panel),
                )
            )
            what = f"{scale.name or 'the color scale'} {remedy.done()}"
            what += ", without its even lighting" * fit.relit
            what += "; with no colorbar, its direction is the map's usual one" * (
                not scale.bar and not self.source
            )
            job.changes.append(Change(self.prefix + panel.name, what, remedy, self.page, fit.share))
        if scale.bar:
            self._require_no_strays(scale, panels)
            job.areas.append(
                replace(self._area(scale, self._with_tips(scale.bar), remedy), is_bar=True)
            )
        return job

    def _require_no_strays(self, scale: ColorScale, panels: list[Panel]) -> None:
        """A colorbar must not change if a panel that stays may be read by it."""
        for panel in self.scene.panels:
            strays = [
                each
                for each in panel.scales
                if not each.bar and not each.name and panel not in panels
            ]
            if any(
                np.mean(misses(each.colors, scale.colors, shaded=True).min(axis=0) < 0.08) > 0.7
                for each in strays
            ):
                raise Unsure(f"the {panel.name} may share this colorbar, but does not fit it")

    def _area(self, scale: ColorScale, box: Box, remedy: Remap | None = None) -> ScaleArea:
        old, places, exact = _table(scale)
        cmap = remedy.colormap(self.target) if remedy else None
        new = over(cmap(places)) if cmap else old
        paper = tuple(self.raster.paper / LEVELS)
        return ScaleArea(
            self._shares(box), old, new, scale.banded and bool(scale.bar), exact=exact, paper=paper
        )

    def _fit(self, panel: Panel, area: ScaleArea) -> FieldFit:
        assert panel.box is not None
        within = np.ones(self.raster.calm.shape, bool)
        for hole in self._holes(panel):
            within[hole.scaled(*self.scene.size).slices] = False
        return fit_of(
            self.raster[panel.box],
            within[panel.box.slices],
            area.old,
            tolerance_of(area, self.lossy),
        )

    def _holes(self, panel: Panel) -> tuple[Box, ...]:
        """The insets and colorbars that lie in a panel."""
        assert panel.box is not None
        others = [
            each.box for each in self.scene.panels if each.box and each.box.area < panel.box.area
        ]
        others += [
            self._with_tips(scale.bar)
            for each in self.scene.panels
            for scale in each.scales
            if scale.bar
        ]
        return tuple(
            self._shares(box) for box in others if panel.box.clipped(box).area > box.area / 2
        )

    def _with_tips(self, bar: Colorbar) -> Box:
        box = bar.box.grown(2)
        tip = _TIP * max(box.width, box.height) + 8
        x, y = (0, tip) if box.height > box.width else (tip, 0)
        return Box(box.left - x, box.top - y, box.right + x, box.bottom + y).clipped(
            self.raster.box
        )

    def _shares(self, box: Box) -> Box:
        return box.scaled(1 / self.scene.size[0], 1 / self.scene.size[1])

    def _series_jobs(self, problems: list[Problem]) -> list[Job]:
        """One job for all series, since the new shade of one counts on that of the next."""
        shades = []
        for problem in problems:
            remedies = [cast(Restyle, step.remedy) for step in problem.steps]
            if remedies and all(each.new != each.old or each.outline for each in remedies):
                shades += [
                    (problem, step)
                    for step, each in zip(problem.steps, remedies, strict=True)
                    if not each.outline
                ]
            if not remedies or any(each.new == each.old for each in remedies):
                self.left.append(
                    (
                        problem,
                        "it needs dashes, markers, hatches or outlines, "
                        "which cannot be added to a finished figure",
                    )
                )
        if not shades:
            return []
        new = {
            each: as_rgb(cast(Restyle, step.remedy).new)
            for _, step in shades
            for each in step.series
        }
        job = Job(
            shades[0][0],
            [
                Change(self.prefix + where(problem), step.remedy.done(), step.remedy, self.page)
                for problem, step in shades
            ],
        )
        keys = [entry for legend in self.scene.legends for entry in legend.entries]
        boxes = [(entry.boxes[0].grown(3), [entry], ()) for entry in keys if entry in new]
        taken = tuple(self._shares(box) for box, *_ in boxes)
        for panel in (each for each in self.scene.panels if each.box and new.keys() & each.series):
            known = panel.series + [
                each
                for legend in self.scene.legends
                if panel in legend.panels
                for each in legend.entries
            ]
            if panel.scales:  # the field has every hue, so touch only the marks
                boxes += [
                    (box.grown(2), [each], ())
                    for each in panel.series
                    if each in new
                    for box in each.boxes
                ]
            else:
                boxes.append((cast(Box, panel.box).grown(4), known, self._holes(panel) + taken))  # type: ignore[arg-type]
        for box, series, holes in boxes:
            old, changed = _inks(series, new)
            job.areas.append(SeriesArea(self._shares(box), old, changed, holes, series[0].ground))
        return [job]


def _inks(series: list[Series], new: dict[Series, Floats]) -> tuple[Floats, Floats]:
    """The colors that the pixels of some series are blends of, and what becomes of each."""
    inks = {}
    if len(series) == 1 and len(series[0].under):  # a mark on a field
        inks = {(ground := tuple(np.median(series[0].under, axis=0))): ground}
    for each in series:
        # A band that was measured is only a blend of its line, and so follows that.
        if not (each.guide and each.doubt and each.look.kind == "area"):
            inks[each.look.ink] = each.look.ink
    inks = {ink: ink for ink in inks if not is_neutral(ink)}
    inks |= {each.look.ink: tuple(new[each]) for each in series if each in new}
    return np.array([*inks]), np.array([*inks.values()])


def _alike(owners: dict[ColorScale, list[Panel]]) -> list[list[tuple[ColorScale, list[Panel]]]]:
    """Group the colorbars. They change together, in case a panel was given to the wrong one."""
    groups: dict[object, list[tuple[ColorScale, list[Panel]]]] = {}
    for scale, panels in owners.items():
        groups.setdefault(scale.bar is not None or scale, []).append((scale, panels))
    return list(groups.values())


def _table(scale: ColorScale) -> tuple[Floats, Floats, bool]:
    """A scale's colors, their places from 0 to 1, and whether they are exact."""
    bar = scale.bar
    if bar is None:
        assert scale.whole is not None
        table = (
            scale.whole
            if scale.banded and len(scale.whole) <= 32
            else interpolate(scale.whole, _DENSE)
        )
        return table, positions(len(table)), True
    if bar.banded:
        return bar.colors, bar.places, False
    if scale.whole is not None:
        at, off = nearest(bar.colors, scale.whole)
        if np.percentile(off, 95) <= _ROUNDING:
            first, last = at.min(), at.max()
            part = scale.whole[
                first * (first > _ENDS) : last + 1 if last < len(scale.whole) - _ENDS else None
            ]
            return interpolate(part, 2 * len(part) - 1), positions(2 * len(part) - 1), True
    # The frame hides a pixel or so at each end, so go on a little in the same direction.
    ends = (bar.colors[[0, -1]] * 1.7 - bar.colors[[2, -3]] * 0.7).clip(0, 1)
    return interpolate(np.vstack([ends[0], bar.colors, ends[1]]), _DENSE), positions(_DENSE), False


def _repeats(table: Floats) -> bool:
    """Whether two places far apart on a scale have one color."""
    colors = thinned(table)
    places = positions(len(colors))
    return bool(
        (
            differences(colors)[abs(places[:, None] - places) > _FAR_APART + 1 / len(colors)]
            < _ALIKE
        ).any()
    )


def _gap(panel: Box, scale: ColorScale) -> float:
    """How far a colorbar is from a panel. Its own is level with it, and to its right or below."""
    bar = cast(Colorbar, scale.bar).box
    shared = panel.clipped(bar)
    along, across = (
        (shared.height, shared.width) if bar.height > bar.width else (shared.width, shared.height)
    )
    astray = (along <= 0) + (bar.right < panel.left or bar.bottom < panel.top) / 2
    return max(-across, 0) + max(-along, 0) + astray * (panel.width + panel.height) * 10
