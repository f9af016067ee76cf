"""Work out the remedies for series. They are solved together, since one color affects the next."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from matplotlib.colors import Colormap

from graysafe.arguments import Floats
from graysafe.checks.collisions import are_twins
from graysafe.checks.cues import cues_for, identity, keys_with_markers
from graysafe.checks.forms import Pair, look_alikes
from graysafe.checks.outlining import outline_steps
from graysafe.checks.problem import Problem, Step, code_of, once
from graysafe.checks.remedy import Remap, Restyle
from graysafe.checks.shades import Ink, new_shades
from graysafe.checks.vanishing import is_exposed, vanishes
from graysafe.color.rgb import as_hex
from graysafe.color.routes import Routes
from graysafe.color.tables import entries, interpolate
from graysafe.measures.separation import SAME_GRAY, collide, difference
from graysafe.scene.known import ON_SCALE, misses
from graysafe.scene.model import Rgb, Scene, Series, is_neutral


@dataclass
class Planner:
    """Adds steps to the problems of a scene."""

    scene: Scene
    problems: Sequence[Problem]
    routes: Routes
    target: Colormap | None = None  # a user's own map, if a remedy names it
    under: dict[Series, Floats] = field(default_factory=dict)  # once scales are replaced
    shades: dict[Series, Rgb] = field(default_factory=dict)

    def plan(self) -> None:
        """New shades first, then dashes, markers or hatches, then outlines."""
        covered = {problem: self._foresee(problem) for problem in self.problems}
        troubled = [problem for problem in self.problems if problem.series]
        if inks := self._inks(troubled):
            pairs = list(look_alikes(self.scene))
            shades = new_shades(list(inks.values()), pairs, self.routes)
            self.shades = {each: shades[ink.rgb] for ink in inks.values() for each in ink.series}
            for problem in troubled:
                for rgb in once([each.look.ink for each in problem.series]):
                    if shades[rgb] != rgb:
                        old, new = as_hex(np.array([rgb, shades[rgb]]))
                        problem.steps.append(Step(Restyle(old, new), inks[rgb].series, []))
            self._add_cues(troubled, [pair for pair in pairs if self.shades.keys() & pair[:2]])
        for problem in self.problems:
            lost = [each for each in problem.series if vanishes(self._after(each), self.routes)]
            after = {self._after(each): each for each in lost + covered[problem]}
            for step in outline_steps([(each, each.under) for each in after], self.routes):
                problem.steps.append(step._replace(series=[after[each] for each in step.series]))
            if problem.series and not problem.steps and self.under.keys() >= set(problem.series):
                problem.advice = "the new color scale mends this too"

    def _after(self, series: Series) -> Series:
        """A series as it will be, in its new shade and on the new scale."""
        color = (*self.shades.get(series, series.look.ink), series.look.color[3])
        return replace(
            series,
            look=replace(series.look, color=color),
            under=self.under.get(series, series.under),
        )

    def _foresee(self, problem: Problem) -> list[Series]:
        """Work out what will lie under the marks on a scale that is replaced, and return those."""
        covered = []
        for remedy, _, scales in problem.steps:
            cmap = remedy.colormap(self.target) if isinstance(remedy, Remap) else None
            shown = [
                (panel, each)
                for panel in problem.panels
                for each in panel.scales
                if each in scales and each.ordered
            ]
            for panel, scale in shown if cmap else ():
                old = interpolate(scale.colors if scale.whole is None else scale.whole)
                new = interpolate(entries(cmap))  # type: ignore[arg-type]
                for series in filter(is_exposed, panel.series):
                    off = misses(series.under, old)
                    on = (off.min(axis=0) <= ON_SCALE) & (series.under != series.ground).any(axis=1)
                    if on.any() and series.look.kind != "area":
                        self.under[series] = np.where(
                            on[:, None], new[off.argmin(axis=0)], series.under
                        )
                        covered.append(series)
        return covered

    def _inks(self, problems: list[Problem]) -> dict[Rgb, Ink]:
        """Each color that has a problem, with all the series that must change along with it."""
        inks = {}
        for rgb in once([each.look.ink for problem in problems for each in problem.series]):
            seeds = once(
                [each for problem in problems for each in problem.series if each.look.ink == rgb]
            )
            if is_neutral(rgb) and not any(each.parts for each in seeds):
                continue  # in a file, a gray cannot be told from that of frames and text
            series = self._kin(seeds)
            exposed = [
                (each, self.under.get(each, each.under)) for each in series if is_exposed(each)
            ]
            exposed += [
                (each, np.array([each.ground]))
                for each in series
                if not (len(each.under) or each.guide)
            ]
            everywhere = (each for panel in self.scene.panels for each in panel.series)
            shared = any(each.look.ink == rgb and each not in series for each in everywhere)
            inks[rgb] = Ink(rgb, series, exposed, shared)
        for problem in problems:
            for each in problem.series:
                inks.setdefault(each.look.ink, Ink(each.look.ink, [], [], shared=False, fixed=True))
        return inks

    def _kin(self, seeds: list[Series]) -> list[Series]:
        """Some series of one color, and those that a label or a legend makes the same."""
        data = {each for each in seeds if not each.guide}
        if not data:
            return seeds
        rgb, labels = seeds[0].look.ink, {each.label for each in data} - {None}
        own = {
            panel: [each for each in panel.series if each.look.ink == rgb]
            for panel in self.scene.panels
        }
        panels = {
            panel
            for panel, series in own.items()
            if any(each in data or (each.label in labels and not each.guide) for each in series)
        }
        legends = [
            each
            for each in self.scene.legends
            if data & set(each.entries) or panels & set(each.panels)
        ]
        keys = [entry for legend in legends for entry in legend.entries if entry.look.ink == rgb]
        panels |= {
            panel
            for legend in legends
            if set(keys) & set(legend.entries)
            for panel in legend.panels
        }
        kin = keys + [each for panel, series in own.items() if panel in panels for each in series]
        # Other things are black or gray without belonging to the series.
        return once(
            seeds
            + [each for each in kin if np.ptp(rgb) or (each.label in labels and not each.guide)]
        )

    def _add_cues(self, problems: list[Problem], pairs: list[Pair]) -> None:
        keys = [each for legend in self.scene.legends for each in legend.entries]
        everyone = keys + [
            each for panel in self.scene.panels for each in panel.series if not each.guide
        ]
        shown = np.array([self._after(each).shown() for each in everyone]).reshape(-1, 3)
        row = {each: at for at, each in enumerate(everyone)}
        grays = np.array([route(shown) for route in self.routes]).T

        def gap(a: Series, b: Series) -> float:
            return float(abs(grays[row[a]] - grays[row[b]]).min())

        def clash(a: Series, b: Series) -> bool:
            if gap(a, b) >= SAME_GRAY:
                return False
            moved = any(self.shades.get(each, each.look.ink) != each.look.ink for each in (a, b))
            if a.look.ink == b.look.ink:
                return a in keys and are_twins(a, b)
            return moved or bool(
                collide(difference(shown[row[a]], shown[row[b]]), np.array(gap(a, b)))
            )

        clashes = [pair for pair in pairs if clash(*pair[:2])]
        for key, cue in cues_for(clashes, everyone, lambda a, b: gap(a, b) < SAME_GRAY + 1).items():
            involved = {each for pair in clashes for each in pair[:2]}
            series = [
                each
                for each in everyone
                if identity(each) == key and (each in self.shades or each in involved or key[1])
            ]
            series += keys_with_markers(self.scene, key, cue)
            code = code_of(self._after(series[0]))
            owners = [
                each for each in problems if any(other.look.ink == key[0] for other in each.series)
            ]
            (owners or problems)[0].steps.append(
                Step(Restyle(code, code, key[1], **cue), series, [])
            )
