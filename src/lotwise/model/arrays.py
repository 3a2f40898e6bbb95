"""Records of arrays, with an entry for each item.

A value that all items share may be a scalar. NumPy broadcasts it, and it costs no memory.
"""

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
ROUNDING = 1e-12  # Relative differences below this are taken as rounding error.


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
    empty = np.isnan(values)
    return np.where(empty, stand_in, values) if empty.any() else values


def clip(values: Floats, low: Floats | float, high: Floats | float) -> Floats:
    """Like np.clip, but quicker on short arrays, and NaN becomes `low`."""
    return np.minimum(np.fmax(values, low), high)
