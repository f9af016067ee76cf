"""Read a table of colors from a text file, however it was saved."""

import codecs
import csv
import re
import unicodedata
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from matplotlib.colors import Colormap, to_rgba_array

from graysafe.arguments import Floats
from graysafe.color.rgb import LEVELS
from graysafe.color.tables import as_colormap
from graysafe.files.formats import MAX_COLORS
from graysafe.files.output import PathLike

MAX_BYTES = 16_000_000

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?", re.IGNORECASE | re.ASCII)
_MISSING = re.compile(r"nan|-?inf|n/?a|null|none|#n/a|-", re.IGNORECASE)
_HEX = r"[0-9a-f]{6}(?:[0-9a-f]{2})?"
_MARKED_HEX = re.compile(rf"(?:#|0x)({_HEX}|[0-9a-f]{{3}})", re.IGNORECASE)
_BARE_HEX = re.compile(_HEX, re.IGNORECASE)
_CHANNELS = ("red", "green", "blue", "alpha")


@dataclass(frozen=True)
class _Line:
    number: int
    text: str
    cells: list[str]

    def error(self, cause: str) -> ValueError:
        return ValueError(f"line {self.number}: {cause}: {self.text.strip()[:60]!r}")


def load_colormap(path: PathLike) -> Colormap:
    """Read a colormap from a text file with one color a line.

    A color is three or four numbers, from 0 to 1 or 0 to 255, or hex. The delimiter and the
    encoding are detected; titles, a header, comments and an index column are passed over. The map
    is named after the file and has one entry a line.

    Raises
    ------
    ValueError
        With the line and the cause, for a table that is damaged or can be read in two ways.

    Examples
    --------
    >>> load_colormap(export("graysafe_lagoon", "lagoon.csv")).N
    256
    """
    path = Path(path)
    with path.open("rb") as file:
        data = file.read(MAX_BYTES + 1)
    try:
        cmap = as_colormap(_table(_decode(data)))
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
    cmap.name = path.stem
    return cmap


def _decode(data: bytes) -> str:
    if len(data) > MAX_BYTES:
        raise ValueError(f"too large for a table of colors: the limit is {MAX_BYTES:,} bytes")
    marked = [name for mark, name in _BYTE_ORDER_MARKS.items() if data.startswith(mark)]
    if marked:
        encoding = marked[0]
    elif data.count(0) > len(data) / 4:
        encoding = "utf-16-be" if data[::2].count(0) > data[1::2].count(0) else "utf-16-le"
    else:
        encoding = "utf-8"  # numbers are the same in every code page, and titles are not used
    text = unicodedata.normalize("NFKC", data.decode(encoding, errors="replace"))
    text = re.sub("[\ufeff\u200b\x1a]", "", text).rstrip("\0")
    if "\0" in text:
        raise ValueError("not a text file")
    return text


def _table(text: str) -> Floats:
    raw = re.split(r"\r\n|\r|\n", text)
    if len(raw) > 4 * MAX_COLORS:
        raise ValueError(f"too long: the limit is {MAX_COLORS:,} colors")
    lines = [_Line(number, line, _cells(line)) for number, line in enumerate(raw, 1)]
    lines = [line for line in lines if line.cells]
    first = next((at for at, line in enumerate(lines) if _is_data(line)), len(lines))
    rows = lines[first:]
    if not 2 <= len(rows) <= MAX_COLORS:
        raise ValueError(
            f"found {len(rows):,} colors, but a table needs 2 to {MAX_COLORS:,}, "
            "one a line: three or four numbers, or hex"
        )
    if _hex_cells(rows[0]):
        return _hex_table(rows)
    header = _cells(raw[rows[0].number - 2].lstrip("#%/! ")) if rows[0].number > 1 else []
    headers = [header, *(line.cells for line in lines[:first][::-1])]
    return _number_table(rows, headers)


def _cells(line: str) -> list[str]:
    """The cells of a line, without its comment and without empty cells at its ends."""
    line = line.strip().strip("[]{}()")
    # "#" begins a comment unless it begins a hex color, or a typing error in one.
    comment = re.search(r"""^["']?(%|!)|//|#(?!n/a|(?=\w*\d)\w{3,8}\b|[a-f]{6}\b|[a-f]{3}\W*$)""", line, re.I)
    line = line[: comment.start()] if comment else line
    spaced = re.fullmatch(r"[^\s,]+(,\d\S*)?( +[^\s,]+(,\d\S*)?){2,}\s*", line)  # 0,1 0,2 0,3
    delimiters = ";\t|" if spaced else ";\t|,"
    delimiter = next((mark for mark in delimiters if mark in line), " ")
    cells = next(csv.reader([line[:10_000]], delimiter=delimiter, skipinitialspace=True), [])
    cells = [cell.strip(" \t'\",[](){}") for cell in cells]
    filled = [at for at, cell in enumerate(cells) if cell]
    return cells[filled[0] : filled[-1] + 1] if filled else []


def _hex_cells(line: _Line) -> list[str]:
    if marked := [match[1] for cell in line.cells if (match := _MARKED_HEX.fullmatch(cell))]:
        return marked
    return line.cells[-1:] if len(line.cells) <= 2 and _BARE_HEX.fullmatch(line.cells[-1]) else []


def _is_data(line: _Line) -> bool:
    """Whether a line is a color, whole or damaged, and so not a title or a header."""
    numbers = sum(bool(_NUMBER.fullmatch(cell) or _MISSING.fullmatch(cell)) for cell in line.cells)
    mostly_numbers = numbers >= 2 and 2 * numbers > len(line.cells)
    return mostly_numbers or bool(_hex_cells(line)) or bool(re.fullmatch(r"#\w+", line.cells[-1]))


def _hex_table(rows: list[_Line]) -> Floats:
    colors = [_hex_cells(row) for row in rows]
    for row, found in zip(rows, colors, strict=True):
        if len(found) != 1:
            raise row.error("expected one hex color, as on the other lines")
    return to_rgba_array([f"#{found[0]}" for found in colors])


def _number_table(rows: list[_Line], headers: list[list[str]]) -> Floats:
    width = len(rows[0].cells)
    for row in rows:
        if len(row.cells) != width:
            raise row.error(f"{len(row.cells)} values, but line {rows[0].number} has {width}")
    columns = _named_columns(headers, width)
    values = np.array([_numbers(row, columns or range(width)) for row in rows])
    if columns is None:
        values = _without_index(values, rows)
    rgb, alpha = values[:, :3], values[:, 3:]
    return np.hstack([_unit_range(rgb, rows), _unit_range(alpha, rows)])


def _numbers(row: _Line, columns: list[int] | range) -> list[float]:
    cells = [row.cells[column] for column in columns]
    for cell in cells:
        if not _NUMBER.fullmatch(cell):
            raise row.error(f"{cell!r} is not a number" if cell else "a value is missing")
    return [float(cell.replace(",", ".")) for cell in cells]


def _named_columns(headers: list[list[str]], width: int) -> list[int] | None:
    """Where red, green, blue and perhaps alpha are, if a header names them."""
    for header in headers:
        # An index column often has no name.
        words = [re.split("[^a-z]", cell.lower())[0] for cell in header]
        words = [""] * (len(words) == width - 1) + words
        found = [
            [at for at, word in enumerate(words) if word in (channel, channel[0])]
            for channel in _CHANNELS
        ]
        if len(words) == width and all(len(places) == 1 for places in found[:3]):
            return [places[0] for places in found if places]
    return None


def _without_index(values: Floats, rows: list[_Line]) -> Floats:
    """The color columns of a table that has no header to name them."""
    width, first, last = values.shape[1], values[:, 0], values[:, -1]
    if width == 3:
        return values
    steps = np.diff(first)
    ordered = bool((steps > 0).all() or (steps < 0).all())
    opaque = np.ptp(last) == 0 and last[0] in (1, LEVELS)
    counts = first[0] in (0, 1) and (steps == 1).all()
    advice = "add a header such as r,g,b,a or x,r,g,b"
    if width not in (4, 5):
        raise rows[0].error(f"{width} values, but a color has 3 or 4; {advice}")
    if width == 5 and ordered:
        return values[:, 1:]
    if width == 4 and not ordered and (opaque or not _nearly_counts(steps)):
        return values
    if width == 4 and ordered:
        # A ramp in the first column may be red. An index is even, or out of the others' range.
        apart = first.min() < 0 or first.max() > (1 if values[:, 1:].max() <= 1 else LEVELS)
        even = np.ptp(steps) <= 0.02 * abs(steps.mean()) and len(steps) > 1
        if opaque and not counts and not even and not apart:
            return values
        if not opaque and (counts or even or apart):
            return values[:, 1:]
    raise rows[0].error(f"cannot tell whether the first column is an index or red; {advice}")


def _nearly_counts(steps: Floats) -> bool:
    """Whether a column is an index with a repeated or misplaced row."""
    return bool(np.mean(steps == 1) > 0.5)


def _unit_range(values: Floats, rows: list[_Line]) -> Floats:
    """Bring columns that are all 0..1, or all 0..255, to 0..1."""
    outside = ((values < 0) | (values > LEVELS)).any(axis=1)
    if outside.any():
        raise rows[outside.argmax()].error("a value is outside 0..1 and 0..255")
    large = (values > 1).any(axis=1)
    if not large.any():
        return values
    fractions = ((values > 0) & (values < 1)).any(axis=1) & ~large
    if fractions.sum() > 1 or (values.max() < 2 and (values % 1).any()):
        odd = large if large.sum() <= fractions.sum() else fractions
        raise rows[odd.argmax()].error("the table mixes values in 0..1 with values in 0..255")
    return values / LEVELS
