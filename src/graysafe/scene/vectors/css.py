"""The styles, colors and transforms of SVG elements."""

import re
from functools import lru_cache
from math import cos, radians, sin, tan
from xml.etree.ElementTree import Element

from PIL import ImageColor

from graysafe.color.rgb import LEVELS
from graysafe.extras import require
from graysafe.pages.svg_source import style_sheet
from graysafe.scene.model import Rgba
from graysafe.scene.vectors.shapes import Matrix, product

Style = dict[str, str]

INHERITED = {"fill", "stroke", "color", "fill-opacity", "stroke-opacity", "stroke-width"}
INHERITED |= {"stroke-dasharray", "font-size", "text-anchor", "visibility"}
_PROPERTIES = INHERITED | {"opacity", "display", "clip-path", "stop-color", "stop-opacity", "font"}
_NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?")


class Styles:
    """The properties that each element of a document sets, by attribute, sheet and style."""

    def __init__(self, root: Element) -> None:
        self._from_sheet: dict[Element, Style] = {}
        sheet = style_sheet(root)
        if not re.search(
            r"(fill|stroke|color|opacity|display|font[-\w]*|width|dasharray)\s*:", sheet
        ):
            return
        select, parse = (require(name, "Reading SVG") for name in ("cssselect2", "tinycss2"))
        matcher = select.Matcher()
        for rule in parse.parse_stylesheet(sheet, skip_whitespace=True):
            if rule.type == "qualified-rule":
                try:
                    selectors = select.compile_selector_list(rule.prelude)
                except select.SelectorError:
                    continue  # as a browser does
                for selector in selectors:
                    matcher.add_selector(selector, _declared(parse.serialize(rule.content)))
        for node in select.ElementWrapper.from_xml_root(root).iter_subtree():
            matches = (match[-1] for match in matcher.match(node))
            self._from_sheet[node.etree_element] = {
                k: v for each in matches for k, v in each.items()
            }

    def from_sheet(self, element: Element) -> Style:
        """What style sheets set for an element."""
        return self._from_sheet.get(element, {})

    def __getitem__(self, element: Element) -> Style:
        style = {name: value for name, value in element.items() if name in _PROPERTIES}
        style |= self.from_sheet(element) | _declared(element.get("style", ""))
        if size := re.search(r"[\d.]+(px|pt)", style.get("font", "")):
            style.setdefault("font-size", size[0])
        return {name: value.strip() for name, value in style.items() if value != "inherit"}


@lru_cache(maxsize=1024)
def _declared(text: str) -> Style:
    pairs = (each.partition(":") for each in text.replace("!important", "").split(";"))
    return {name.strip(): value.strip() for name, _, value in pairs if name.strip() in _PROPERTIES}


def numbers(text: str | None) -> list[float]:
    """Every number in a text."""
    return [float(each) for each in _NUMBER.findall(text or "")]


def share(text: str | None) -> float:
    """An opacity or an offset, which may be a percentage. By default it is 1."""
    return min(max([*numbers(text), 1][0] / (100 if "%" in (text or "") else 1), 0), 1)


@lru_cache(maxsize=4096)
def color(text: str) -> Rgba | None:
    """A CSS color, or None for no paint."""
    text = text.strip().lower()
    if text in ("none", "transparent", ""):
        return None
    if text.startswith("rgb"):
        *parts, alpha = [*re.findall(r"[-\d.e]+%?", text), "1"][:4]
        levels = (float(each.rstrip("%")) * (2.55 if "%" in each else 1) for each in parts)
        return (*(min(max(round(level), 0), LEVELS) / LEVELS for level in levels), share(alpha))
    return tuple(level / LEVELS for level in ImageColor.getcolor(text, "RGBA"))  # type: ignore[union-attr]


def transform(text: str | None) -> Matrix:
    """The matrix of a transform attribute."""
    matrix: Matrix = (1, 0, 0, 1, 0, 0)
    for name, inside in re.findall(r"(\w+)\s*\(([^)]*)\)", text or ""):
        first, *rest = values = numbers(inside)
        angle = radians(first)
        if name == "rotate":
            x, y = rest or (0, 0)
            c, s = cos(angle), sin(angle)
            values = [c, s, -s, c, x - c * x + s * y, y - s * x - c * y]
        steps = {
            "translate": (1, 0, 0, 1, first, [*rest, 0][0]),
            "scale": (first, 0, 0, [*rest, first][0], 0, 0),
            "skewX": (1, 0, tan(angle), 1, 0, 0),
            "skewY": (1, tan(angle), 0, 1, 0, 0),
        }
        matrix = product(matrix, steps.get(name, tuple(values)))
    return matrix
