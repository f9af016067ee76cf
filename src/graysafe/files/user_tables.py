"""Read a table of colors from a text file, however it was saved."""

import re
from pathlib import Path

import numpy as np
from matplotlib.colors import Colormap, to_rgba_array
from numpy.typing import NDArray

from graysafe.arguments import Floats, PathLike
from graysafe.color.rgb import LEVELS
from graysafe.color.tables import as_colormap
from graysafe.files.delimited import SPREADSHEET_ERROR, Line, read_lines, split_cells
from graysafe.files.formats import MAX_COLORS

_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?", re.IGNORECASE | re.ASCII)
_MISSING = re.compile(rf"nan|-?inf|n/?a|null|none|-|#{SPREADSHEET_ERROR}", re.IGNORECASE)
_HEX = r"[0-9a-f]{6}(?:[0-9a-f]{2})?"
_MARKED_HEX = re.compile(rf"(?:#|0x)({_HEX}|[0-9a-f]{{3}})", re.IGNORECASE)
_BARE_HEX = re.compile(_HEX, re.IGNORECASE)
_CHANNELS = ("red", "green", "blue", "alpha")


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
    try:
        cmap = as_colormap(_table(read_lines(path)))
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
    cmap.name = path.stem
    return cmap


def _table(everything: list[Line]) -> Floats:
    lines = [line for line in everything if line.cells]
    first = next((at for at, line in enumerate(lines) if _is_data(line)), len(lines))
    rows = lines[first:]
    if first == 0 and _numbered_header(rows):
        rows = rows[1:]
    if not 2 <= len(rows) <= MAX_COLORS:
        raise ValueError(
            f"found {len(rows):,} colors, but a table needs 2 to {MAX_COLORS:,}, "
            "one a line: three or four numbers, or hex"
        )
    if _hex_cells(rows[0]) or _hex_cells(rows[1]):
        return _hex_table(rows)
    # The header may be a comment, as numpy writes it.
    above = everything[rows[0].number - 2].text if rows[0].number > 1 else ""
    headers = [split_cells(above.lstrip("#%/! ")), *(line.cells for line in lines[:first][::-1])]
    return _number_table(rows, headers)


def _numbered_header(rows: list[Line]) -> bool:
    """Whether the first row is 0,1,2: the header that pandas gives to unnamed columns."""
    if len(rows) < 2 or rows[0].cells not in (["0", "1", "2"], ["0", "1", "2", "3"]):
        return False
    if len(rows[1].cells) == len(rows[0].cells) and all(map(str.isdigit, rows[1].cells)):
        raise rows[0].error(
            "cannot tell whether this is a header or a color; add one such as r,g,b"
        )
    return True


def _hex_cells(line: Line) -> list[str]:
    if marked := [match[1] for cell in line.cells if (match := _MARKED_HEX.fullmatch(cell))]:
        return marked
    return line.cells[-1:] if len(line.cells) <= 2 and _BARE_HEX.fullmatch(line.cells[-1]) else []


def _is_data(line: Line) -> bool:
    """Whether a line is a color, whole or damaged, and so not a title or a header."""
    numbers = sum(bool(_NUMBER.fullmatch(cell)) for cell in line.cells)
    values = numbers + sum(bool(_MISSING.fullmatch(cell)) for cell in line.cells)
    mostly_numbers = numbers >= 1 and values >= 2 and 2 * values > len(line.cells)
    return mostly_numbers or bool(_hex_cells(line)) or bool(re.fullmatch(r"#\w+", line.cells[-1]))


def _hex_table(rows: list[Line]) -> Floats:
    colors = [_hex_cells(row) for row in rows]
    for row, found in zip(rows, colors, strict=True):
        if len(found) != 1:
            raise row.error("expected one hex color, as on the other lines")
    if len(rows) > 2 and len(rows[0].cells) > max(len(row.cells) for row in rows[1:]):
        raise rows[0].error(
            'cannot tell whether this is a title or a color; begin a title with "# "'
        )
    return to_rgba_array([f"#{found[0]}" for found in colors])


def _number_table(rows: list[Line], headers: list[list[str]]) -> Floats:
    width = len(rows[0].cells)
    for row in rows:
        if len(row.cells) != width:
            raise row.error(f"{len(row.cells)} values, but line {rows[0].number} has {width}")
    if rows[-1].cells[0].lower() in ("total", "sum", "mean", "average"):
        raise rows[-1].error("a summary is not a color; remove the line")
    columns = _named_columns(headers, rows[0])
    values = np.array([_numbers(row, columns or range(width)) for row in rows])
    if columns is None:
        values = _without_index(values, rows)
    if values.shape[1] < width and 0 not in (columns or ()):
        _require_even_index(rows)
    rgb, alpha = values[:, :3], values[:, 3:]
    return np.hstack([_unit_range(rgb, rows), _unit_range(alpha, rows)])


def _numbers(row: Line, columns: list[int] | range) -> list[float]:
    cells = [row.cells[column] for column in columns]
    for cell in cells:
        if not _NUMBER.fullmatch(cell):
            raise row.error(f"{cell!r} is not a number" if cell else "a value is missing")
    return [float(cell.replace(",", ".")) for cell in cells]


def _named_columns(headers: list[list[str]], row: Line) -> list[int] | None:
    """Where red, green, blue and perhaps alpha are, if a header names them."""
    width = len(row.cells)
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
        if len(words) == width and found[0] and found[1] and not found[2]:
            raise row.error("the header names red and green, but no blue")
        if len(words) == width + 1 == 4 and found[:3] == [[1], [2], [3]]:
            raise row.error("the header names 4 columns, but there are 3 values")
    return None


def _without_index(values: Floats, rows: list[Line]) -> Floats:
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
        even = len(steps) > 1 and not _out_of_step(first).any()
        if opaque and not counts and not even and not apart:
            return values
        if apart or (counts and not opaque) or (even and np.ptp(last) > 0):
            return values[:, 1:]
    raise rows[0].error(f"cannot tell whether the first column is an index or red; {advice}")


def _require_even_index(rows: list[Line]) -> None:
    """The colors will be spread evenly, so refuse a first column that places them otherwise."""
    if all(_NUMBER.fullmatch(row.cells[0]) for row in rows):
        odd = _out_of_step(np.array([_numbers(row, [0])[0] for row in rows]))
        if odd.any():
            raise rows[odd.argmax()].error(
                "the first column is not evenly spaced, as colors must be"
            )


def _out_of_step(column: Floats) -> NDArray[np.bool_]:
    """Which values are off the even steps from the first to the last, by more than rounding."""
    even, step = np.linspace(column[0], column[-1], len(column), retstep=True)
    return abs(column - even) > min(0.2 * abs(step), 0.005 * np.ptp(column))


def _nearly_counts(steps: Floats) -> bool:
    """Whether a column is an index with a repeated or misplaced row."""
    return bool(np.mean(steps == 1) > 0.5)


def _unit_range(values: Floats, rows: list[Line]) -> Floats:
    """Bring columns that are all 0..1, or all 0..255, to 0..1."""
    outside = ((values < 0) | (values > LEVELS)).any(axis=1)
    if outside.any():
        raise rows[outside.argmax()].error("a value is outside 0..1 and 0..255")
    large = (values > 1).any(axis=1)
    if not large.any():
        return values
    fractions = ((values > 0) & (values < 1)).any(axis=1) & ~large
    whole = not (values[large] % 1).any()
    if fractions.sum() > (0 if whole else 1) or values.max() < 2:
        odd = large if large.sum() <= fractions.sum() else fractions
        raise rows[odd.argmax()].error("the table mixes values in 0..1 with values in 0..255")
    return values / LEVELS
