"""Records of arrays, with an entry for each item.

A value that all items share may be a scalar. NumPy broadcasts it, and it costs no memory.
"""

from collections.abc import Callable
from dataclasses import is_dataclass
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
_NOTHING = np.array(None)
ROUNDING = 1e-12  # Relative differences below this are taken as rounding error.

CHEAPER = 1 - 1e-13  # A tie goes to the first found, whatever the unit of money.


def take(record: T, rows: Rows | tuple[Any, Any]) -> T:
    """A record of arrays, cut down to these rows."""
    return _mapped(record, lambda values: values[rows])


def pick(record: T, items: Ints) -> T:
    """A record of arrays, cut down to these items along the last axis.

    Use it where the first axis is for buyers or periods.
    """
    return _mapped(record, lambda values: values.take(items, axis=-1))


def _mapped(record: T, part_of: Callable[[Objects], Objects]) -> T:
    """A copy of nested dataclasses, dicts and tuples, with a function applied to each array."""
    value: Any = record
    if isinstance(value, np.ndarray):
        value = part_of(value) if value.ndim else value
    elif isinstance(value, dict):
        value = {name: _mapped(part, part_of) for name, part in value.items()}
    elif isinstance(value, tuple):
        value = tuple(_mapped(part, part_of) for part in value)
    elif is_dataclass(value):
        fields = value.__dataclass_fields__
        kind: Any = type(value)
        value = kind(**{name: _mapped(getattr(value, name), part_of) for name in fields})
    return value  # type: ignore[no-any-return]


def where(mask: Mask, size: int) -> Ints:
    """The numbers of the rows that a mask, or a scalar for all of them, picks."""
    if np.ndim(mask):
        return np.flatnonzero(mask)
    return np.arange(size if mask else 0)


def fill(values: Floats, stand_in: Floats | float) -> Floats:
    """The values, with a stand-in for each NaN."""
    is_gap = np.isnan(values)
    return np.where(is_gap, stand_in, values) if is_gap.any() else values


def value_range(values: Floats) -> tuple[float, float]:
    """The least and the largest value. NaN is passed over, and with no value they are ∞ and −∞."""
    least = np.fmin.reduce(values, None, initial=np.inf)
    return float(least), float(np.fmax.reduce(values, None, initial=-np.inf))


def present(objects: Objects) -> Mask:
    """A mask of the entries that are not None."""
    return np.asarray(objects != _NOTHING)


def clip(values: Floats, low: Floats | float, high: Floats | float) -> Floats:
    """The values held between `low` and `high`. Unlike with np.clip, NaN becomes `low`."""
    return np.minimum(np.fmax(values, low), high)
