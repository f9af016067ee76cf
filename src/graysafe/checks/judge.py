"""Apply every rule to a scene, and put what they find into words."""

from graysafe.checks.ambiguity import ambiguous_scales
from graysafe.checks.collisions import collisions
from graysafe.checks.photographs import photographs
from graysafe.checks.planning import Planner
from graysafe.checks.problem import Problem, once
from graysafe.checks.report import Finding
from graysafe.checks.twins import twin_scales
from graysafe.checks.vanishing import vanishing
from graysafe.color.routes import Routes
from graysafe.scene.model import Scene

RULES = (ambiguous_scales, twin_scales, collisions, vanishing, photographs)

_PANELS_NAMED = 6


def problems_of(scene: Scene, routes: Routes, plan: bool = True) -> list[Problem]:
    """The problems of a scene. With `plan`, those that are sure have their remedies."""
    problems = [problem for rule in RULES for problem in rule(scene, routes)]
    if plan:
        Planner(scene, [problem for problem in problems if problem.sure], routes).plan()
    return problems


def where(problem: Problem) -> str:
    """The panels of a problem, in words."""
    names = [panel.name for panel in problem.panels] or ["figure"]
    if len(names) > _PANELS_NAMED:
        names[_PANELS_NAMED - 1 :] = [f"{len(names) - _PANELS_NAMED + 1} more panels"]
    live = [scale.noun for scale in problem.scales[:1] if scale.parts]
    return ", ".join(["; ".join(names), *live])


def finding_of(problem: Problem, scene: Scene, page: int | None = None, total: int = 1) -> Finding:
    """A problem as it is reported."""
    remedy = tuple(once([step.remedy for step in problem.steps]))
    advice = [*map(str, remedy), problem.advice]
    boxes = [panel.box for panel in problem.panels if panel.box]
    return Finding(
        f"page {page}, " * (total > 1) + where(problem),
        problem.text,
        tuple(problem.colors),
        tuple(problem.routes),
        "; ".join(filter(None, advice)) or "vary their dashes, markers or hatches, or label them",
        tuple(once([each.label for each in problem.series if each.label])),
        page,
        tuple(panel.name for panel in problem.panels),
        tuple(
            tuple(round(side, 4) for side in box.scaled(1 / scene.size[0], 1 / scene.size[1]))
            for box in boxes
        ),
        remedy,
    )
