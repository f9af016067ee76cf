"""Read a text file as lines of cells, whatever its encoding, delimiter and line ends."""

import codecs
import csv
import re
import unicodedata
from dataclasses import dataclass
from pathlib import Path

MAX_BYTES = 16_000_000
MAX_LINES = 250_000

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
SPREADSHEET_ERROR = r"(?:n/a|name\?|(?:div/0|value|ref|num|null)!)"
# "#" begins a comment, unless it begins a hex color, whole or mistyped, or a spreadsheet's error.
_COLOR_LIKE = r"(?:(?=\w*\d)(?:\w{6,8}\b|\w{3,5}(?:\W*$|[\"']?[,;\t]))|[a-f]{6}\b|[a-f]{3}\W*$)"
_COMMENT = re.compile(rf"^[\"']?[%!]|^```|//|#(?!{_COLOR_LIKE}|{SPREADSHEET_ERROR})", re.IGNORECASE)


@dataclass(frozen=True)
class Line:
    """A line, numbered from 1. One that is blank or a comment has no cells."""

    number: int
    text: str
    cells: list[str]

    def error(self, cause: str) -> ValueError:
        """An error that points at this line."""
        return ValueError(f"line {self.number}: {cause}: {self.text.strip()[:60]!r}")


def read_lines(path: Path) -> list[Line]:
    """Every line of a file."""
    with path.open("rb") as file:
        texts = re.split(r"\r\n|\r|\n", _decode(file.read(MAX_BYTES + 1)))
    if len(texts) > MAX_LINES:
        raise ValueError(f"too long: the limit is {MAX_LINES:,} lines")
    return [Line(number, text, split_cells(text)) for number, text in enumerate(texts, 1)]


def split_cells(line: str) -> list[str]:
    """The cells of a line, without its comment and without empty cells at its ends."""
    line = line[:10_000].strip().strip("[]{}()")
    comment = _COMMENT.search(line)
    line = line[: comment.start()] if comment else line
    spaced = re.fullmatch(r"[^\s,]+(,\d\S*)?( +[^\s,]+(,\d\S*)?){2,}\s*", line)  # 0,1 0,2 0,3
    delimiters = ";\t|" if spaced else ";\t|,"
    delimiter = next((mark for mark in delimiters if mark in line), " ")
    cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    cells = [cell.strip(" \t'\",[](){}") for cell in cells]
    filled = [at for at, cell in enumerate(cells) if cell]
    return cells[filled[0] : filled[-1] + 1] if filled else []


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
