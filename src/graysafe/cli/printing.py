"""Errors, progress and tables on a terminal."""

import shutil
import sys
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from graysafe import Audit

PROBLEMS = (ValueError, OSError, ImportError)  # the user's to mend; anything else is a bug


def complain(problem: object) -> None:
    """Say what went wrong, in one line."""
    if isinstance(problem, OSError) and problem.filename:
        problem = f"{problem.filename}: {problem.strerror}"
    print("graysafe:", *str(problem).splitlines(), file=sys.stderr)


def status(text: str = "") -> None:
    """Show `text` in place of the last status, on a terminal only. Without text, clear it."""
    if sys.stderr.isatty():
        width = shutil.get_terminal_size().columns - 1
        print(f"\r{text[-width:]:{width}}\r", end="", file=sys.stderr, flush=True)


def audit_table(audits: list["Audit"]) -> str:
    """One row of measures for each map, and then the verdicts."""
    from graysafe.measures.verdict import formatted

    rows = [["name", *formatted(audits[0])]]
    rows += [[each.name, *formatted(each).values()] for each in audits]
    first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    lines = [
        "  ".join([name.ljust(first), *map(str.rjust, cells, widths)]) for name, *cells in rows
    ]
    return "\n".join([*lines, "", *(f"{each.name}: {each.verdict}" for each in audits)])
