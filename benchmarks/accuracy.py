"""How often `check` is right: ``python -m benchmarks.accuracy [tuning]``."""

import sys
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import graysafe
from benchmarks.corpus import HELD_OUT, TUNING, case


@dataclass(frozen=True)
class Outcome:
    name: str
    safe: bool
    live_ok: bool
    file_ok: bool


def outcome(seed: int) -> Outcome:
    made = case(seed)
    live = graysafe.check(made.figure)
    with TemporaryDirectory() as folder:
        return Outcome(made.name, made.safe, live.ok, graysafe.check(made.save(Path(folder))).ok)


def rates(outcomes: list[Outcome]) -> tuple[float, float, float]:
    """The share of live figures right, of unsafe files found, and of safe files flagged."""
    unsafe = [not each.file_ok for each in outcomes if not each.safe]
    safe = [not each.file_ok for each in outcomes if each.safe]
    right = [each.live_ok == each.safe for each in outcomes]
    return sum(right) / len(right), sum(unsafe) / len(unsafe), sum(safe) / len(safe)


if __name__ == "__main__":
    with ProcessPoolExecutor() as pool:
        outcomes = list(pool.map(outcome, TUNING if "tuning" in sys.argv else HELD_OUT))
    for each in outcomes:
        for way, ok in (("live", each.live_ok), ("file", each.file_ok)):
            if ok != each.safe:
                print(f"{way}: {'missed' if ok else 'false alarm'}: {each.name}")
    live, found, alarms = rates(outcomes)
    print(f"{len(outcomes)} figures. Live: {live:.1%} right.", end=" ")
    print(f"Files: {found:.1%} of the unsafe found, {alarms:.1%} false alarms.")
