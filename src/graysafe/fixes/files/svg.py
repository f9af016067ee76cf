"""Recolor an SVG by styling its elements, so that all else in the file stays as it is."""

import re
from base64 import b64decode
from copy import deepcopy
from dataclasses import dataclass, field
from io import BytesIO
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np

from graysafe.color.rgb import as_hex
from graysafe.color.tables import positions
from graysafe.extras import require
from graysafe.fixes.files.shapes import HALO, Painter, Repaint
from graysafe.pages.encoding import png_url
from graysafe.pages.rasters import raster_pages
from graysafe.pages.svg_source import tag
from graysafe.scene.model import Rgba
from graysafe.scene.vectors import css
from graysafe.scene.vectors.shapes import Shape
from graysafe.scene.vectors.svg import Walker, href

_STOPS = 129  # of a recolored gradient; the new map is not straight between the old stops
_PIXELS_PER_POINT = 150 / 72


def recolored_svg(data: bytes, resolved: Element, painter: Painter) -> bytes:
    """The file `data`, of which `resolved` is the tree that was read, with a painter applied."""
    etree = require("lxml.etree", "Writing SVG")
    parser = etree.XMLParser(huge_tree=True, resolve_entities="internal", strip_cdata=False)
    tree = etree.parse(BytesIO(data), parser)
    walker = Walker(resolved)
    shapes = walker.shapes(painter.raster.box[2:])
    twins = dict(zip(resolved.iter(), tree.iter(etree.Element), strict=True))
    writer = _Writer(walker, painter, twins, etree)
    repaints = painter.repaints(shapes)
    for shape in shapes:
        if repaint := repaints.get(id(shape)):
            writer.repaint(shape, repaint)
        elif shape.kind == "picture":
            writer.picture(shape)
    writer.finish()
    declared = data.startswith(b"<?xml")
    return etree.tostring(tree, encoding="utf-8", xml_declaration=declared)


@dataclass
class _Writer:
    """What a `use` or a paint server may share with another place is copied, not changed."""

    walker: Walker
    painter: Painter
    twins: dict[Element, Any]  # for each element that was read, the one that is written
    etree: Any
    _edits: dict[tuple[Element, ...], dict[Element, dict[str, str]]] = field(default_factory=dict)
    _halos: list[tuple[Shape, str]] = field(default_factory=list)
    _copies: dict[Any, str] = field(default_factory=dict)
    _defs: Any = None

    def repaint(self, shape: Shape, repaint: Repaint) -> None:
        """Note the new colors of a shape."""
        source = shape.source
        if repaint.halo:
            self._halos.append((shape, _css((*repaint.halo, 1))))
        for side, rgb in repaint.colors.items():
            if side in source.servers:
                value = self._pattern(source.servers[side], getattr(shape, side), rgb)
            else:
                value = _css((*rgb, source.colors.get(side, (1,))[-1]))
            self._edit(shape, side, value)

    def picture(self, shape: Shape) -> None:
        """Note the new image or gradient of a shape, if it changes."""
        source = shape.source
        for side, server in source.servers.items():
            if tag(server).endswith("Gradient") and (name := self._gradient(shape, server)):
                self._edit(shape, side, f"url(#{name})")
        kind, _, text = (href(source.element) or "").partition(";base64,")
        if tag(source.element) == "image" and text and "svg" not in kind:
            page = next(raster_pages(BytesIO(b64decode(text))))
            if new := self.painter.picture(shape, page.image, "jp" in kind, flipped=False):
                self._edit(shape, "href", png_url(new))

    def finish(self) -> None:
        """Make the changes that were noted."""
        self._apply((), self.twins)
        for shape, color in self._halos:
            if len(shape.source.uses) < 2:
                self._halo(shape, color)

    def _edit(self, shape: Shape, name: str, value: str) -> None:
        uses = shape.source.uses
        for depth in range(len(uses) + 1):
            edits = self._edits.setdefault(uses[:depth], {})
        edits.setdefault(shape.source.element, {})[name] = value

    def _apply(self, uses: tuple[Element, ...], twins: dict[Element, Any]) -> None:
        """Edit what some `uses` lead to. Each `use` in that gets a copy of its own to edit."""
        for element, values in self._edits.get(uses, {}).items():
            for name, value in values.items():
                _set(twins[element], name, value)
        for element in (
            each for each in twins if tag(each) == "use" and (*uses, each) in self._edits
        ):
            target = self.walker.linked(href(element))
            assert target is not None
            copy, inner = self._copy(target)
            self._apply((*uses, element), inner)
            _set(twins[element], "href", f"#{self._defined(copy)}")

    def _copy(self, element: Element) -> tuple[Any, dict[Element, Any]]:
        copy = deepcopy(self.twins[element])
        copy.tail = None
        parts = dict(zip(element.iter(), copy.iter(self.etree.Element), strict=False))
        for part, twin in parts.items():
            if twin.attrib.pop("id", None) and (style := self.walker.styles.from_sheet(part)):
                twin.set("style", ";".join([*map(":".join, style.items()), twin.get("style", "")]))
        return copy, parts

    def _defined(self, element: Any) -> str:
        """Add an element to the definitions, unless its like is there, and return its id."""
        key = self.etree.tostring(element)
        if key not in self._copies:
            if self._defs is None:
                root = self.twins[self.walker.root]
                self._defs = self.etree.SubElement(root, root.tag.removesuffix("svg") + "defs")
            name = f"recolored{len(self.walker.ids)}-{len(self._copies)}"
            element.set("id", self._copies.setdefault(key, name))
            self._defs.append(element)
        return self._copies[key]

    def _pattern(self, pattern: Element, old: Rgba, new: Any) -> str:
        copy, parts = self._copy(pattern)
        for tile in self.walker.tiles(pattern):
            for side, color in tile.source.colors.items():
                if color[:3] == old[:3] and tile.source.element in parts:
                    _set(parts[tile.source.element], side, _css((*new, color[3])))
        return f"url(#{self._defined(copy)})"

    def _gradient(self, shape: Shape, gradient: Element) -> str | None:
        holder: Element | None = gradient
        for _ in range(8):  # one may take its stops from another
            if holder is not None and not len(holder):
                holder = self.walker.linked(href(holder))
        stops = [each for each in (() if holder is None else holder) if tag(each) == "stop"]
        if not stops:
            return None
        styles = [self.walker.styles[each] for each in stops]
        old = np.array(
            [css.color(each.get("stop-color", "black")) or (0, 0, 0, 0) for each in styles]
        )
        old[:, 3] *= [css.share(each.get("stop-opacity")) for each in styles]
        places = np.maximum.accumulate([css.share(each.get("offset", "0")) for each in stops])
        offsets = np.concatenate([places, positions(_STOPS)])
        rgba = np.vstack(
            [old, np.column_stack([np.interp(positions(_STOPS), places, each) for each in old.T])]
        )
        kept = np.flatnonzero(np.r_[np.ones(len(old), bool), ~np.isin(positions(_STOPS), places)])
        order = kept[np.argsort(offsets[kept], kind="stable")]
        if (new := self.painter.gradient(shape, rgba[order, :3])) is None:
            return None
        copy = self._copy(gradient)[0]
        copy[:] = []
        for offset, code, alpha in zip(offsets[order], as_hex(new), rgba[order, 3], strict=True):
            values = {"offset": f"{offset:.5g}", "stop-color": code, "stop-opacity": f"{alpha:.3g}"}
            self.etree.SubElement(copy, re.sub(r"\w+$", "stop", copy.tag), values)
        return self._defined(copy)

    def _halo(self, shape: Shape, color: str) -> None:
        """Put a wider copy of a mark under it."""
        source = shape.source
        halo = self._copy(source.element)[0]
        width = (shape.width * bool(shape.stroke) + 2 * HALO * _PIXELS_PER_POINT) / source.zoom
        style = {
            "fill": "none",
            "stroke": color,
            "stroke-width": f"{width:.4g}",
            "stroke-linejoin": "round",
        }
        for name, value in style.items():
            _set(halo, name, value)
        for use in source.uses:
            name, halo = self._defined(halo), self._copy(use)[0]
            _set(halo, "href", f"#{name}")
        self.twins[(*source.uses, source.element)[0]].addprevious(halo)


def _css(rgba: Rgba) -> str:
    [code] = as_hex(np.array([rgba[:3]]))
    red, green, blue = bytes.fromhex(code[1:])
    return code if rgba[3] == 1 else f"rgba({red},{green},{blue},{rgba[3]:.3g})"


def _set(element: Any, name: str, value: str) -> None:
    """Set a link, or a property in the way that outranks attributes and sheets."""
    if name == "href":
        element.set(next(key for key in element.attrib if key.endswith("href")), value)
        return
    if name in element.attrib:
        element.set(name, value)
    others = [
        each
        for each in element.get("style", "").split(";")
        if each.strip() and each.split(":")[0].strip() != name
    ]
    element.set("style", ";".join([*others, f"{name}:{value}"]))
    for span in element if element.tag.endswith("text") else ():
        if name in getattr(span, "attrib", ()) or name in (span.get("style") or ""):
            _set(span, name, value)
