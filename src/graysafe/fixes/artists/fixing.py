"""`fix`: apply the remedies of a check to a live figure."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

from matplotlib.colors import Colormap
from matplotlib.figure import Figure

from graysafe.arguments import PathLike
from graysafe.checks.judge import finding_of, problems_of, where
from graysafe.checks.outlining import outline_steps
from graysafe.checks.planning import Planner
from graysafe.checks.problem import Problem, Step
from graysafe.checks.remedy import Remap
from graysafe.color.routes import Routes, routes
from graysafe.color.tables import ColormapLike
from graysafe.fixes.artists.journal import Journal
from graysafe.fixes.artists.mono import drain, mono_steps
from graysafe.fixes.artists.scales import remap
from graysafe.fixes.artists.series import restyle
from graysafe.fixes.changes import Change, Changes
from graysafe.fixes.targets import safe_target, with_target
from graysafe.pages.sources import figure_of
from graysafe.scene.artists.figure import read_figure
from graysafe.scene.model import Scene

_ROUNDS = 4  # one change may bring on a problem of another kind


def fix(
    figure: Any,
    models: str | Iterable[str] | None = None,
    *,
    press: bool | PathLike = False,
    mono: bool = False,
    cmap: ColormapLike | None = None,
) -> Changes:
    """Change a figure, in place and as little as it takes, so that it survives gray printing.

    Series keep their hue and move in lightness; where that is not enough they get dashes, markers
    or hatches. An unsafe color scale becomes the press map for its job. Data, limits, layout and
    text stay as they are.

    Parameters
    ----------
    figure : Figure, Axes or seaborn grid
    models, press
        As for `check`.
    mono : bool
        Leave no color at all.
    cmap : Colormap, name or table of colors, optional
        The map to put in place of each unsafe one.

    Returns
    -------
    Changes
        Print it for the list. `remaining` has what could not be mended. `undo()` restores the
        figure, and so does leaving a ``with`` block.

    Examples
    --------
    >>> from matplotlib.figure import Figure
    >>> figure = Figure()
    >>> _ = figure.subplots().imshow([[0, 1], [2, 3]], cmap="jet")
    >>> with fix(figure):
    ...     check(figure).ok
    True
    >>> check(figure).ok
    False
    """
    tried = routes(models, press)
    if (whole := figure_of(figure)) is None:
        raise TypeError(
            f"fix takes a matplotlib figure, not {type(figure).__name__}; "
            "for a file, use graysafe.recolor, and for plotnine, pass plot.draw()"
        )
    fixer = _Fixer(whole, tried, safe_target(cmap, tried))
    try:
        return fixer.run(mono)
    except BaseException:
        fixer.journal.undo()
        raise


@dataclass
class _Fixer:
    figure: Figure
    routes: Routes
    target: Colormap | None
    journal: Journal = field(default_factory=Journal)
    made: list[Change] = field(default_factory=list)

    def run(self, mono: bool) -> Changes:
        scene = read_figure(self.figure)
        if mono:
            scene = self._to_mono(scene)
        for _ in range(_ROUNDS):
            problems = problems_of(scene, self.routes, plan=False)
            # Scales go first: a legend of their values changes with them.
            if not (self._mend_scales(scene, problems) or self._mend_series(scene, problems)):
                break
            scene = read_figure(self.figure)
        else:
            problems = problems_of(scene, self.routes, plan=False)
        remaining = tuple(finding_of(_as_left(problem), scene) for problem in problems)
        ok = not any(problem.sure for problem in problems)
        return Changes(tuple(self.made), remaining, ok, tuple(scene.notes), self.journal.undo)

    def _mend_scales(self, scene: Scene, problems: list[Problem], mono: bool = False) -> bool:
        before = len(self.journal)
        for problem in problems:
            if problem.scales and (problem.sure or mono):
                problem.steps = with_target(problem, self.target, unwrap=mono)
                done = [step for step in problem.steps if self._remap(scene, step)]
                if done:
                    self._record(problem, done)
                    if not mono:
                        Planner(scene, [problem], self.routes, target=self.target).plan()
                        self._restyle(scene, problem.steps[len(done) :], where(problem))
        return len(self.journal) > before

    def _remap(self, scene: Scene, step: Step) -> bool:
        assert isinstance(step.remedy, Remap)
        cmap = step.remedy.colormap(self.target)
        done = [
            remap(self.journal, scene, self.figure, each, step.remedy, cmap) for each in step.scales
        ]
        return any(done)

    def _mend_series(self, scene: Scene, problems: list[Problem]) -> bool:
        before = len(self.journal)
        troubled = [problem for problem in problems if problem.sure and problem.series]
        Planner(scene, troubled, self.routes).plan()
        restyle(self.journal, scene, [step for problem in troubled for step in problem.steps])
        for problem in troubled if len(self.journal) > before else ():
            self._record(problem, problem.steps)
        return len(self.journal) > before

    def _to_mono(self, scene: Scene) -> Scene:
        if self._mend_scales(scene, problems_of(scene, self.routes, plan=False), mono=True):
            scene = read_figure(self.figure)
        self._restyle(scene, mono_steps(scene, self.figure.dpi), "figure")
        before = len(self.journal)
        drain(self.journal, self.figure)
        if len(self.journal) > before:
            self.made.append(Change("figure", "every other color became its gray"))
        if not self.made:
            return scene
        scene = read_figure(self.figure)
        for panel in scene.panels:
            on_top = [
                (each, each.under) for each in panel.series if abs(each.under - each.ground).any()
            ]
            steps = outline_steps(
                [each for each in on_top if each[0].look.kind != "area"], self.routes
            )
            self._restyle(scene, steps, panel.name)
        return scene

    def _restyle(self, scene: Scene, steps: list[Step], place: str) -> None:
        restyle(self.journal, scene, steps)
        self.made += [Change(place, step.remedy.done(), step.remedy) for step in steps]

    def _record(self, problem: Problem, steps: list[Step]) -> None:
        for step in steps:
            old = f"{step.scales[0].name or 'the color scale'} " if step.scales else ""
            change = Change(where(problem), old + step.remedy.done(), step.remedy)
            self.made += [change] * (change not in self.made)


def _as_left(problem: Problem) -> Problem:
    """A problem that stays, with the reason in place of a remedy that did not work."""
    if not problem.sure or not (problem.steps or problem.series):
        return problem
    reason = "its colors are not those of one colormap, so their values are unknown"
    if problem.series:
        reason = "no shade, dash, marker or hatch that these artists can take keeps them apart"
    return replace(problem, steps=[], advice=f"left as it is: {reason}")
