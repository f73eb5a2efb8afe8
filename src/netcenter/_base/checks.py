"""Turns the numbers that a program passes in into checked arrays."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from netcenter._base.errors import InputError
from netcenter._base.numbers import INDEX, LARGEST_COST, SMALLEST_COST, Array, Number

MOST_VERTICES = 2**31 - 2
_MOST_DIGITS = 1000


def number(value: Any, exact: bool) -> Number | None:
    """Convert a value to a finite float, or to a Fraction if `exact`; return None on failure.

    In exact mode, 0.1 is read as 1/10.
    """
    try:
        if not exact:
            result = float(Fraction(value) if isinstance(value, str) and "/" in value else value)
            return result if math.isfinite(result) else None
        if isinstance(value, int | Fraction):
            return Fraction(value)
        _, _, exponent = str(value).lower().partition("e")
        return Fraction(str(value)) if abs(int(exponent or 0)) < _MOST_DIGITS else None
    except (TypeError, ValueError, ArithmeticError):
        return None


def amounts(values: Sequence[Any] | Array, exact: bool, name: Callable[[int], str]) -> Array:
    """Return a new array of lengths or demands, checking that each is finite and not negative.

    `name(i)` names entry `i` in the error message.
    """
    if isinstance(values, np.ndarray) and values.dtype.kind in "fiub" and not exact:
        result = values.astype(float)
        if len(result) == 0 or (result.min() >= 0 and result.max() < math.inf):
            return result
        good = np.isfinite(result) & (result >= 0)
    else:
        numbers = [number(value, exact) for value in values]
        good = np.array([x is not None and x >= 0 for x in numbers], bool)
        if good.all():
            return np.array(numbers, object if exact else float)
    bad = int(good.argmin())
    value = values[bad].item() if isinstance(values[bad], np.generic) else values[bad]
    raise InputError(f"{name(bad)} is {value!r}; it must be a finite number, 0 or more.")


def ones(count: int, exact: bool) -> Array:
    """Return an array of ones: Fractions if `exact`, and otherwise floats."""
    return np.full(count, Fraction(1) if exact else 1.0)


def vector(values: Any, name: str) -> Array:
    """Return the values as a one-dimensional array, without copying, or raise `InputError`."""
    try:
        array = (
            values.astype(float).filled(np.nan) if np.ma.is_masked(values) else np.asarray(values)
        )
    except ValueError:
        array = np.zeros(())
    if array.ndim != 1:
        raise InputError(f"{name} must be a one-dimensional array of numbers.")
    return array


def vertex_numbers(values: Array, name: str, limit: int) -> Array:
    """Return a new index array, checking that each value is a whole number in [0, `limit`)."""
    kind = values.dtype.kind
    if len(values) == 0 or (kind in "iu" and values.min() >= 0 and values.max() < limit):
        return values.astype(INDEX)
    good = np.zeros(len(values), bool)
    if kind in "iuf":
        good = (values >= 0) & (values < limit) & (values == np.floor(values))
    if not good.all():
        bad = int(good.argmin())
        raise InputError(
            f"{name}[{bad}] is {values.item(bad)!r}; it must be a whole number from 0 to "
            f"{limit - 1:,}. For other labels, use Network.from_edges."
        )
    return values.astype(INDEX)


def check_range(total_length: Number, demand: Array) -> None:
    """Refuse costs that a float cannot hold. Even an exact plan is saved and drawn in floats."""
    length = total_length
    heaviest = demand.max(keepdims=True).item()
    if not max(length, heaviest, length * heaviest) <= LARGEST_COST:
        fault = f"overflow: total length x largest demand is over {LARGEST_COST:g}"
    elif length > 0 and heaviest > 0 and min(length, length * heaviest) < SMALLEST_COST:
        fault = f"underflow: total length x largest demand is under {SMALLEST_COST:g}"
    else:
        return
    raise InputError(f"Costs would {fault}. Give them in other units.")
