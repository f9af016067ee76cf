"""The map that a user asks for, in place of the one that a remedy names."""

from matplotlib.colors import Colormap

from graysafe.checks.problem import Problem, Step
from graysafe.checks.remedy import Remap
from graysafe.color.routes import Routes, programs
from graysafe.color.tables import ColormapLike, as_colormap, entries, interpolate
from graysafe.measures.separation import ambiguous_values


def safe_target(cmap: ColormapLike | None, routes: Routes) -> Colormap | None:
    """A user's map, which must itself be safe."""
    if cmap is None:
        return None
    target = as_colormap(cmap)
    table = interpolate(entries(target))
    if failed := [route.name for route in routes if ambiguous_values(table, route)]:
        raise ValueError(
            f"cmap {target.name!r} is itself at risk with {', '.join(programs(failed))}; "
            "'graysafe list' shows ours"
        )
    return target


def with_target(problem: Problem, target: Colormap | None, unwrap: bool = False) -> list[Step]:
    """The steps for a scale. A cyclic one has none, unless a user names a map or must `unwrap`."""
    if not problem.steps and (target or unwrap):
        remedy = Remap(target.name if target else "graysafe_lagoon_press")
        return [Step(remedy, [], problem.scales)]
    return [
        step._replace(remedy=Remap(target.name))
        if target and isinstance(step.remedy, Remap) and step.remedy.cmap
        else step
        for step in problem.steps
    ]
