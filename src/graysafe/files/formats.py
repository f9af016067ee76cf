"""Write a colormap in other programs' formats."""

import json
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from xml.etree import ElementTree

from graysafe.arguments import Floats, PathLike, count, word
from graysafe.color.rgb import as_hex, quantize
from graysafe.color.tables import SIZE, ColormapLike, as_colormap, positions, sample
from graysafe.files.output import write_file

MAX_COLORS = 65_536


@dataclass(frozen=True)
class Format:
    """A file format: who reads it, the extensions that imply it, and how a table is written."""

    programs: str
    extensions: tuple[str, ...]
    write: Callable[[str, Floats], str | bytes]
    size: int | None = None  # the number of colors, where the format fixes it


def _csv(name: str, rgb: Floats) -> str:
    # No header, so that MATLAB's readmatrix and colormap take it as it is.
    return _lines(",".join(f"{value:.7f}" for value in color) for color in rgb)


def _hex(name: str, rgb: Floats) -> str:
    return _lines(as_hex(rgb))


def _cpt(name: str, rgb: Floats) -> str:
    stops = [f"{x:.8g}\t{color}" for x, color in _stops(rgb, "/")]
    slices = (f"{low}\t{high}" for low, high in pairwise(stops))
    below, above = (stop.partition("\t")[2] for stop in (stops[0], stops[-1]))
    # GMT acts on words such as COLOR_MODEL, HINGE and CYCLIC anywhere in a comment.
    header = [_comment(name.lower()), "# COLOR_MODEL = RGB"]
    return _lines([*header, *slices, f"B\t{below}", f"F\t{above}", "N\t128/128/128"])


def _paraview(name: str, rgb: Floats) -> str:
    rows = zip(positions(len(rgb)), *rgb.T, strict=True)
    points = [round(float(value), 6) for row in rows for value in row]
    return json.dumps([{"Name": name, "ColorSpace": "RGB", "RGBPoints": points}]) + "\n"


def _qgis(name: str, rgb: Floats) -> str:
    first, *inner, last = _stops(rgb, ",")
    properties = {
        "color1": f"{first[1]},255",
        "color2": f"{last[1]},255",
        "discrete": "0",
        "stops": ":".join(f"{x:.8g};{color},255" for x, color in inner),
    }
    style = ElementTree.Element("qgis_style", version="2")
    ramps = ElementTree.SubElement(style, "colorramps")
    ramp = ElementTree.SubElement(ramps, "colorramp", type="gradient", name=_one_line(name))
    for key, value in properties.items():
        ElementTree.SubElement(ramp, "prop", k=key, v=value)
    ElementTree.indent(style)
    return _lines(["<!DOCTYPE qgis_style>", ElementTree.tostring(style, encoding="unicode")])


def _gdal(name: str, rgb: Floats) -> str:
    # Percentages span the raster's own range; nv is the color for no data.
    return _lines([*(f"{100 * x:.8g}% {color}" for x, color in _stops(rgb, " ")), "nv 0 0 0 0"])


def _imagej(name: str, rgb: Floats) -> bytes:
    return quantize(rgb).T.tobytes()  # all reds, then all greens, then all blues


def _gnuplot(name: str, rgb: Floats) -> str:
    stops = ", \\\n".join(f"  {index} '{color}'" for index, color in enumerate(as_hex(rgb)))
    return _lines([_comment(name), "set palette model RGB", f"set palette defined ( \\\n{stops})"])


def _pgfplots(name: str, rgb: Floats) -> str:
    colors = (f"  rgb255=({color})" for _, color in _stops(rgb, ","))
    # By default the colors are 1 cm apart, and TeX has no length beyond 575 cm.
    if len(rgb) > 512:
        raise ValueError(f"n must be at most 512 for pgfplots, not {len(rgb)}")
    return _lines([f"\\pgfplotsset{{colormap={{{_identifier(name)}}}{{", *colors, "}}"])


def _css(name: str, rgb: Floats) -> str:
    gradient = f"linear-gradient(to right, {', '.join(as_hex(rgb))})"
    return _lines([":root {", f"  --{_identifier(name)}: {gradient};", "}"])


FORMATS = {
    "csv": Format("MATLAB, R", (".csv",), _csv),
    "hex": Format("any program", (".hex",), _hex),
    "cpt": Format("GMT", (".cpt",), _cpt),
    "paraview": Format("ParaView", (".json",), _paraview),
    "qgis": Format("QGIS", (".xml",), _qgis),
    "gdal": Format("GDAL", (".clr",), _gdal),
    "imagej": Format("ImageJ, Fiji", (".lut",), _imagej, size=256),
    "gnuplot": Format("gnuplot", (".gp", ".gnuplot", ".plt", ".pal"), _gnuplot),
    "pgfplots": Format("LaTeX", (".tex",), _pgfplots),
    "css": Format("web pages", (".css",), _css),
}


def export(cmap: ColormapLike, path: PathLike, format: str | None = None, n: int = SIZE) -> Path:
    """Write a colormap to a file for another program, and return its path.

    Parameters
    ----------
    cmap : Colormap, name or table of colors
        Transparent colors are laid over white.
    path : path
        Replaced if it exists, but only once the new file is complete.
    format : str, optional
        One of csv, hex, cpt, paraview, qgis, gdal, imagej, gnuplot, pgfplots and css.
        By default, the one that the extension of `path` stands for.
    n : int
        The number of colors, from 2 to 65,536.

    Examples
    --------
    >>> export("graysafe_lagoon", "lagoon.cpt").name
    'lagoon.cpt'
    """
    return write_file(path, serialize(cmap, _implied(path) if format is None else format, n))


def serialize(cmap: ColormapLike, format: str, n: int = SIZE) -> bytes:
    """The content of the file that `export` writes."""
    spec, cmap = FORMATS[word("format", format, FORMATS)], as_colormap(cmap)
    if count("n", n, 2, MAX_COLORS) != (spec.size or n):
        raise ValueError(f"n must be {spec.size} for {format}, not {n}")
    content = spec.write(cmap.name, sample(cmap, n))
    return content.encode() if isinstance(content, str) else content


def _implied(path: PathLike) -> str:
    for name, spec in FORMATS.items():
        if Path(path).suffix.lower() in spec.extensions:
            return name
    raise ValueError(f"the extension of {path} names no format; give one of {', '.join(FORMATS)}")


def _stops(rgb: Floats, separator: str) -> Iterator[tuple[float, str]]:
    """Each position from 0 to 1, with its color as three 8-bit numbers."""
    colors = (separator.join(map(str, color)) for color in quantize(rgb))
    return zip(positions(len(rgb)).tolist(), colors, strict=True)


def _lines(lines: Iterable[str]) -> str:
    return "".join(f"{line}\n" for line in lines)


def _one_line(name: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in name)


def _comment(name: str) -> str:
    """A comment that no name can end or extend: the closing quote keeps a backslash harmless."""
    return f'# "{_one_line(name)[:200]}"'


def _identifier(name: str) -> str:
    """`name` reduced to what is plain text in both TeX and CSS."""
    return re.sub(r"[^A-Za-z0-9_-]+", "-", name).strip("-") or "colormap"
