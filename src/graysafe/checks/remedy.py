"""A remedy is data, so the advice that is printed and the change that is made cannot disagree."""

from dataclasses import dataclass

from matplotlib.colors import Colormap, LinearSegmentedColormap

from graysafe.color.tables import as_colormap
from graysafe.color.words import color_name, in_words

DASHES: dict[str, tuple[float, ...]] = {
    "dashed": (3.7, 1.6),
    "dotted": (1, 1.65),
    "dash-dotted": (6.4, 1.6, 1, 1.6),
    "long-dashed": (9, 2.5),
    "dash-dot-dotted": (4, 1.5, 1, 1.5, 1, 1.5),
}
MARKERS = {"circles": "o", "triangles": "^", "squares": "s", "diamonds": "d", "crosses": "X"}
MARKERS |= {"triangles down": "v", "stars": "*", "pluses": "P", "triangles left": "<"}
HATCHES = ("///", "\\\\\\", "...", "xxx", "---", "|||", "+++", "oo", "//", "\\\\", "..", "xx", "**")


@dataclass(frozen=True)
class Restyle:
    """Marks in the color `old`, or only those with a `label`, get a new look."""

    old: str
    new: str
    label: str | None = None
    dashes: str | None = None  # a key of DASHES
    marker: str | None = None  # a key of MARKERS
    hatch: str | None = None  # as matplotlib spells it
    outline: str | None = None

    def __str__(self) -> str:
        changes = [f"make it {in_words(self.new)}"] * (self.new != self.old)
        changes += [f"draw it {self.dashes}"] * bool(self.dashes)
        changes += [f"mark it with {self.marker}"] * bool(self.marker)
        changes += [f"hatch it {self.hatch}"] * bool(self.hatch)
        changes += [f"outline it in {color_name(self.outline)}"] if self.outline else []
        which = f"'{' '.join(self.label.split())}' ({self.old})" if self.label else in_words(self.old)
        return f"{which}: {' and '.join(changes)}"


@dataclass(frozen=True)
class Remap:
    """A color scale becomes a named map or a gradient through `stops`, or gets new `extremes`."""

    cmap: str | None = None
    stops: tuple[str, ...] = ()
    extremes: tuple[tuple[str, str], ...] = ()  # such as ("over", "#ffffff")

    def colormap(self) -> Colormap | None:
        """The new map, if there is one."""
        if self.stops:
            return LinearSegmentedColormap.from_list("graysafe_separated", self.stops)
        return as_colormap(self.cmap) if self.cmap else None

    def __str__(self) -> str:
        changes = [f"make the {which} color {in_words(code)}" for which, code in self.extremes]
        if self.stops:
            changes.append(f"use a gradient through {' '.join(self.stops)}")
        elif self.cmap:
            export = f"graysafe export {self.cmap} -o FILE"
            changes.append(f'use cmap="{self.cmap}" (for other programs: {export})')
        return " and ".join(changes)
