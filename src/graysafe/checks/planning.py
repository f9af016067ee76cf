"""Work out the remedies for series. They are solved together, since one color affects the next."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from graysafe.arguments import Floats
from graysafe.checks.collisions import are_twins
from graysafe.checks.cues import cues_for, identity
from graysafe.checks.forms import look_alikes
from graysafe.checks.problem import Problem, Step, code_of, once
from graysafe.checks.remedy import Remap, Restyle
from graysafe.checks.shades import VISIBLE, Ink, new_shades
from graysafe.checks.vanishing import contrast, is_exposed
from graysafe.color.rgb import LEVELS, as_hex
from graysafe.color.routes import Routes
from graysafe.color.tables import entries, interpolate
from graysafe.measures.separation import SAME_GRAY, collide, difference
from graysafe.scene.known import ON_SCALE, misses
from graysafe.scene.model import ColorScale, Panel, Rgb, Scene, Series

_HIDDEN = 0.2  # of a mark's samples; with more than this lost, it gets an outline


@dataclass
class Planner:
    """Adds steps to the problems of a scene."""

    scene: Scene
    problems: Sequence[Problem]
    routes: Routes
    under: dict[Series, Floats] = field(default_factory=dict)  # once scales are replaced
    shades: dict[Rgb, Rgb] = field(default_factory=dict)

    def plan(self) -> None:
        """New shades first, then dashes, markers or hatches, then outlines."""
        for problem in self.problems:
            for remedy, _, scales in problem.steps:
                if isinstance(remedy, Remap):
                    self._foresee(remedy, scales, problem.panels)
        troubled = [problem for problem in self.problems if problem.series]
        inks = self._inks(troubled)
        if inks:
            pairs = list(look_alikes(self.scene))
            self.shades = new_shades(list(inks.values()), pairs, self.routes)
            self._add_shades(troubled, inks)
            moved = {each for ink in inks.values() for each in ink.series}
            self._add_cues(troubled, [pair for pair in pairs if moved & set(pair[:2])], moved)
        for problem in self.problems:
            marks = problem.series or [each for panel in problem.panels for each in panel.series if each in self.under]
            self._add_outlines(problem, marks)

    def _foresee(self, remedy: Remap, scales: list[ColorScale], panels: list[Panel]) -> None:
        """Work out what will lie under the marks on a scale that is replaced."""
        if (cmap := remedy.colormap()) is None:
            return
        new = interpolate(entries(cmap))
        for panel in panels:
            for scale in (each for each in panel.scales if each in scales and each.ordered):
                old = interpolate(scale.colors if scale.whole is None else scale.whole)
                for series in filter(is_exposed, panel.series):
                    under = self.under.get(series, series.under)
                    off = misses(under, old)
                    on = (off.min(axis=0) <= ON_SCALE) & (abs(under - series.ground).max(axis=1) > 0)
                    if on.any():
                        self.under[series] = np.where(on[:, None], new[off.argmin(axis=0)], under)

    def _inks(self, problems: list[Problem]) -> dict[Rgb, Ink]:
        """Each color that has a problem, with all the series that must change along with it."""
        inks = {}
        for rgb in once([each.look.ink for problem in problems for each in problem.series]):
            own = [problem for problem in problems if any(each.look.ink == rgb for each in problem.series)]
            panels = {panel for problem in own for panel in problem.panels}
            legends = [each for each in self.scene.legends if panels & set(each.panels) or not each.panels]
            panels |= {panel for legend in legends for panel in legend.panels}
            seeds = [each for problem in own for each in problem.series if each.look.ink == rgb]
            labels = {each.label for each in seeds if each.look.kind != "text"} - {None}
            same = [(each, panel) for panel in self.scene.panels for each in panel.series if each.look.ink == rgb]
            panels |= {panel for each, panel in same if each.label in labels}
            series = [each for each, panel in same if panel in panels]
            if not np.ptp(rgb):  # other things are black or gray without belonging to the series
                series = [each for each in series if each in seeds or each.label in labels]
            legends = [each for each in self.scene.legends if each in legends or panels & set(each.panels)]
            keys = [each for legend in legends for each in legend.entries if each.look.ink == rgb and (np.ptp(rgb) or each.label in labels)]
            exposed = [(each, self.under.get(each, each.under)) for each in series if is_exposed(each)]
            exposed += [(each, np.array([each.ground])) for each in series + keys if not len(each.under) and not each.guide]
            inks[rgb] = Ink(rgb, once(seeds + series + keys), exposed, len(series) < len(same))
        return inks

    def _add_shades(self, problems: list[Problem], inks: dict[Rgb, Ink]) -> None:
        for problem in problems:
            for series in {each.look.ink: each for each in problem.series[::-1]}.values().__reversed__():
                ink = inks[series.look.ink]
                if (new := self.shades[ink.rgb]) != ink.rgb:
                    remedy = Restyle(code_of(series), as_hex(np.array([new]))[0])
                    problem.steps.append(Step(remedy, ink.series, []))

    def _add_cues(self, problems: list[Problem], pairs: list, moved: set[Series]) -> None:  # type: ignore[type-arg]
        def shown(series: Series) -> Floats:
            new = self.shades[series.look.ink] if series in moved else series.look.ink
            return series.shown((*new, series.look.color[3]))

        everyone = [each for holder in self.scene.legends for each in holder.entries]
        keys = set(everyone)
        everyone += [each for panel in self.scene.panels for each in panel.series if not each.guide]
        grays = {each: np.array([route(shown(each)) for route in self.routes]) for each in everyone}

        def near(a: Series, b: Series) -> bool:
            return bool(abs(grays[a] - grays[b]).min() < SAME_GRAY + 1)

        clashes = [
            (a, b, panels)
            for a, b, panels in pairs
            if near(a, b) and ((a in keys and are_twins(a, b)) or collide(difference(shown(a), shown(b)), abs(grays[a] - grays[b]).min()))
        ]
        for key, cue in cues_for(clashes, everyone, near).items():
            series = [each for each in everyone if identity(each) == key and (each in moved or key[1])]
            series = series or [each for pair in clashes for each in pair[:2] if identity(each) == key]
            [new] = as_hex(np.array([self.shades[key[0]] if series[0] in moved else key[0]]))
            owners = [each for each in problems if any(other.look.ink == key[0] for other in each.series)]
            (owners or problems)[0].steps.append(Step(Restyle(new, new, key[1], **cue), series, []))

    def _add_outlines(self, problem: Problem, marks: list[Series]) -> None:
        """Outline the marks that no shade keeps visible, or that a new scale would hide."""
        hidden: dict[tuple[str, str], list[Series]] = {}
        for series in filter(is_exposed, marks):
            under, look = self.under.get(series, series.under), series.look
            new = (*self.shades.get(look.ink, look.ink), look.color[3]) if problem.series else look.color
            after = Series(type(look)(look.kind, new, look.trim, halo=look.halo))
            least = SAME_GRAY if problem.series else VISIBLE
            lost = np.min([contrast(after, under, route) for route in self.routes], axis=0) < least
            if not problem.series:  # it is not for us to mend what was as faint before
                lost &= difference(series.shown(), series.under) > SAME_GRAY
            if lost.mean() > (0.5 if problem.series else _HIDDEN):
                dark = self.routes[0](np.array(new[:3])) < LEVELS / 2
                [code] = as_hex(np.array([new[:3]]))
                hidden.setdefault((code, "#ffffff" if dark else "#000000"), []).append(series)
        problem.steps += [Step(Restyle(code, code, outline=halo), series, []) for (code, halo), series in hidden.items()]
