"""Records of arrays, with an entry for each item.

A value that all items share may be a scalar. NumPy broadcasts it, and it costs no memory.
"""

import math
from dataclasses import is_dataclass
from functools import reduce
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[Any]
Mask = NDArray[Any]
Objects = NDArray[Any]
Rows = NDArray[Any] | slice
T = TypeVar("T")

ZERO, ONE, INFINITY, EMPTY = (np.array(value) for value in (0.0, 1.0, np.inf, np.nan))
ALL, NONE = np.array(True), np.array(False)
ROUNDING = 1e-12  # Relative differences below this are taken as rounding error.
CHEAPER = 1 - 1e-13  # A tie goes to the first found, whatever the unit of money.


def take(record: T, rows: Rows) -> T:
    """The same record for some of the items."""
    value: Any = record
    if isinstance(value, np.ndarray):
        value = value[rows] if value.ndim else value
    elif isinstance(value, dict):
        value = {name: take(part, rows) for name, part in value.items()}
    elif is_dataclass(value):
        fields = value.__dataclass_fields__
        kind: Any = type(value)
        value = kind(**{name: take(getattr(value, name), rows) for name in fields})
    return value  # type: ignore[no-any-return]


def where(mask: Mask, size: int) -> Ints:
    """The numbers of the rows that a mask, or a scalar for all of them, picks."""
    if np.ndim(mask):
        return np.flatnonzero(mask)
    return np.arange(size if mask else 0)


def fill(values: Floats, stand_in: Floats | float) -> Floats:
    """The values, with a stand-in for each NaN."""
    if not has_gaps(values):
        return values
    return (
        np.where(np.isnan(values), stand_in, values) if values.ndim else np.asarray(stand_in, float)
    )


def has_gaps(values: Floats) -> bool:
    return math.isnan(values.max(initial=0) if values.ndim else values)


def clip(values: Floats, low: Floats | float, high: Floats | float) -> Floats:
    """Like np.clip, but quicker, and NaN becomes `low`."""
    clipped = np.fmax(values, low)
    return clipped if _is(high, np.inf) else np.minimum(clipped, high)


def times(*factors: Floats | Mask) -> Floats:
    """A product that does no work for a shared 0 or 1, as an absent column often gives."""
    if any(_is(factor, 0) for factor in factors):
        return ZERO
    return reduce(np.multiply, [factor for factor in factors if not _is(factor, 1)] or [ONE])


def plus(*terms: Floats) -> Floats:
    """A sum that does no work for a shared 0."""
    return reduce(np.add, [term for term in terms if not _is(term, 0)] or [ZERO])


def _is(value: Floats | float, number: float) -> bool:
    return not getattr(value, "ndim", 0) and float(value) == number
