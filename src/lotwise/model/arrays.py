"""Records of arrays, with an entry for each item.

A value that all items share may be a scalar. NumPy broadcasts it, and it costs no memory.
"""

import math
from collections.abc import Callable, Iterable, Sequence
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
MOSTLY = 0.7  # To pick out more than this share of the rows is slower than to work on all.
CHEAPER = 1 - 1e-13  # A tie goes to the first found, whatever the unit of money.


def take(record: T, rows: Rows | tuple[Any, Any]) -> T:
    """The same record for some of the items."""
    return _mapped(record, lambda values: values[rows])


def pick(record: T, items: Ints) -> T:
    """The same where arrays may have a row for each buyer, and the items are their columns."""
    return _mapped(record, lambda values: values.take(items, axis=-1))


def _mapped(record: T, part_of: Callable[[Objects], Objects]) -> T:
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
    if not values.ndim:
        return np.asarray(stand_in, float) if math.isnan(values) else values
    if not (is_gap := np.isnan(values)).any():
        return values
    if values.shape != np.shape(stand_in) and np.ndim(stand_in):
        return np.where(is_gap, stand_in, values)
    filled, gaps = values.flatten(), np.flatnonzero(is_gap)  # Twice as quick.
    filled[gaps] = np.take(stand_in, gaps) if np.ndim(stand_in) else stand_in
    return filled.reshape(values.shape)


def total_of(terms: Iterable[Floats]) -> Floats:
    """The sum, with no pass over the arrays for a term that is 0 for all items."""
    return _folded(np.add, [term for term in terms if term.ndim or term] or [ZERO])


def product_of(*factors: Floats) -> Floats:
    """The same for a product, and for factors that are 0 or 1 for all items."""
    needed = []
    for each in factors:
        if each.ndim or (value := float(each)) not in (0, 1):
            needed.append(each)
        elif not value:
            return ZERO
    return _folded(np.multiply, needed or [ONE])


def all_of(*masks: Mask) -> Mask:
    """The same for `&`, which takes NumPy thirty times as long with a scalar as with an array."""
    needed = [each for each in masks if each.ndim or not each]
    return _folded(np.logical_and, needed or [ALL]) if all(k.ndim for k in needed) else NONE


def any_of(*masks: Mask) -> Mask:
    needed = [each for each in masks if each.ndim or each]
    return _folded(np.logical_or, needed or [NONE]) if all(k.ndim for k in needed) else ALL


def _folded(join: np.ufunc, arrays: Sequence[Objects]) -> Objects:
    """In place, once there is an array of our own."""
    if len(arrays) == 1:
        return arrays[0]
    result: Objects = join(arrays[0], arrays[1])
    for other in arrays[2:]:
        fits = result.ndim and (not other.ndim or other.shape == result.shape)
        result = join(result, other, out=result if fits else None)
    return result


def present(objects: Objects) -> Mask:
    """The entries that are not None. Their bytes are addresses, which compare far sooner."""
    addresses, nothing = (np.frombuffer(each.tobytes(), np.uintp) for each in (objects, _NOTHING))
    return np.asarray(addresses != nothing).reshape(objects.shape)


def clip(values: Floats, low: Floats | float, high: Floats | float) -> Floats:
    """Like np.clip, but quicker, and NaN becomes `low`."""
    clipped = np.fmax(values, low)
    return np.minimum(clipped, high) if np.ndim(high) or high != np.inf else clipped
