"""Errors, progress and tables on a terminal."""

import shutil
import sys
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from graysafe import Audit

FINDINGS, FAILED = 1, 2  # exit statuses

_PROBLEMS = (ValueError, OSError, ImportError)  # the user's to mend; anything else is a bug
_COLUMNS = 5  # measures side by side, which makes a table about 80 characters wide


def explained(error: Exception, file: str | None = None) -> str:
    """What went wrong. An error that we did not expect is called so, with the `file` at hand."""
    if isinstance(error, OSError) and error.filename:
        return f"{error.filename}: {error.strerror}"
    if isinstance(error, _PROBLEMS):
        return str(error)
    cause = "out of memory" if isinstance(error, MemoryError) else f"unexpected {error!r:.300}"
    return f"{file}: {cause}" if file else cause


def complain(problem: str) -> None:
    """Say it on standard error, in one line."""
    print("graysafe:", *problem.splitlines(), file=sys.stderr)


def status(text: str = "") -> None:
    """Show `text` in place of the last status, on a terminal only. Without text, clear it."""
    if sys.stderr.isatty():
        width = shutil.get_terminal_size().columns - 1
        print(f"\r{text[-width:]:{width}}\r", end="", file=sys.stderr, flush=True)


def audit_table(audits: list["Audit"]) -> str:
    """The measures, in tables that fit a terminal with one row for each map; then the verdicts."""
    from graysafe.measures.verdict import formatted

    measures = [["name", *formatted(audits[0])]]
    measures += [[each.name, *formatted(each).values()] for each in audits]
    first, *widths = (max(map(len, column)) for column in zip(*measures, strict=True))
    rows = [(name.ljust(first), list(map(str.rjust, cells, widths))) for name, *cells in measures]
    tables = [
        "\n".join("  ".join([name, *cells[start : start + _COLUMNS]]) for name, cells in rows)
        for start in range(0, len(widths), _COLUMNS)
    ]
    return "\n\n".join([*tables, "\n".join(f"{each.name}: {each.verdict}" for each in audits)])
