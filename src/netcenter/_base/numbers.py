"""Floats and Fractions under one name, and every tolerance in one place.

All tolerances are relative. With Fractions they are zero.
"""

import math
import sys
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Number: TypeAlias = float | Fraction
"""A float or a Fraction: the algorithms are written once, for both."""

Array: TypeAlias = NDArray[Any]
"""Its entries may be Fractions, for which NumPy's types have no name."""

INFINITY = math.inf
EPSILON = sys.float_info.epsilon

PROVEN = 1e-9
"""A plan this close to its lower bound is called optimal."""

WORST_ROUNDING = 1e-7
"""A lower bound that passes the cost of a known plan by more than this is a fault."""

NOT_SOUGHT = PROVEN / 2
"""A gain this small is not searched for."""

NEGLIGIBLE = 1e-12
"""A move that costs this little is free."""

LARGEST_COST = 1e300
SMALLEST_COST = 1e-290
"""Demand x length must stay between these, so that no sum overflows or loses digits."""


def is_exact(values: Array) -> bool:
    """Tell whether an array holds Fractions."""
    return bool(values.dtype == object)


def path_rounding(vertices: int) -> float:
    """Return the relative rounding error allowed in a path's length, in a graph of this size.

    It bounds how far two orders of summing the same lengths may differ.
    """
    return min(EPSILON * (256 + vertices / 4), PROVEN / 5)


def median(values: Array) -> Number:
    """Return the upper median, by selection rather than sorting."""
    middle = len(values) // 2
    value: Number = np.partition(values, middle)[middle]
    return value


INDEX = np.uint32
"""Unsigned, which spares compiled loops the test for a negative index."""
