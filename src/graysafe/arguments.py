"""Checks on arguments. Each error names the argument and what is allowed."""

import os
from collections.abc import Collection
from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
PathLike = str | os.PathLike[str]


def numbers(name: str, values: ArrayLike, low: float = -np.inf, high: float = np.inf) -> Floats:
    """Return `values` as an array of finite floats from `low` to `high`."""
    allowed = "a finite number"
    if np.isfinite(low):
        allowed += f" from {low:g} to {high:g}" if np.isfinite(high) else f" of {low:g} or more"
    array = np.asarray(values)
    if array.dtype.kind not in "iuf":
        raise TypeError(f"{name} must be {allowed}, not {values!r:.60}")
    array = array.astype(float, copy=False)
    for extreme in (array.min(), array.max()) if array.size else ():
        if not (np.isfinite(extreme) and low <= extreme <= high):
            raise ValueError(f"{name} must be {allowed}, not {extreme}")
    return array


def number(name: str, value: float, low: float = -np.inf, high: float = np.inf) -> float:
    """Return `value` as one finite float from `low` to `high`."""
    if np.ndim(value):
        raise TypeError(f"{name} must be a single number, not {value!r:.60}")
    return float(numbers(name, value, low, high))


def count(name: str, value: int, low: int, high: int) -> int:
    """Return `value` as an int from `low` to `high`."""
    problem = f"{name} must be an integer from {low} to {high:,}, not {value!r:.60}"
    given: object = value
    if not isinstance(given, Integral):
        raise TypeError(problem)
    if not low <= value <= high:
        raise ValueError(problem)
    return int(value)


def word(name: str, value: str, allowed: Collection[str]) -> str:
    """Return `value` if it is one of the `allowed` words."""
    if not (isinstance(value, str) and value in allowed):
        raise ValueError(f"{name} must be one of {', '.join(map(repr, allowed))}, not {value!r}")
    return value
