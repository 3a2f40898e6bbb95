"""Rows that hold the sums of a group of items, and stand just above or just below it.

Round numbers add up by chance, so a sum alone proves little. It takes a label that says so, or four
amounts that all add up, or thinly filled rows that between them sum up nearly the whole table.
"""

import numpy as np
import polars as pl

from lotwise.columns import NUMBERS
from lotwise.intake.headers.periods import is_period
from lotwise.intake.table import Table
from lotwise.model.arrays import Floats, Ints, Mask

_COUNTED = r"\((\d{1,7})\)$"  # "Fluids (2)"
_SUMMED = r"(?i)\s((sub[ -]?)?totals?|sum|summe|ergebnis|result)\W*$"  # "Fluids Total"


def group_rows(table: Table, size: int) -> Mask:
    """A mask of the rows that sum up a group, among the first `size`."""
    amounts = _amounts(table, size)
    if amounts is None:
        return np.zeros(min(size, table.size), bool)
    labels = table.text("item").series.head(size).fill_null("")
    counts = labels.str.extract(_COUNTED).cast(pl.Int64, strict=False).fill_null(0).to_numpy()
    summed = labels.str.contains(_SUMMED).to_numpy()
    is_sum = _heads(amounts, counts, summed)
    return is_sum | _heads(amounts[::-1], counts[::-1], summed[::-1])[::-1]


def _amounts(table: Table, size: int) -> Floats | None:
    """The table's amounts as columns, the demand first. All the periods count as one."""
    periods = [table.numbers[header.name][:size] for header in table.headers if is_period(header)]
    names = [name for name in table.numbers if name in NUMBERS and NUMBERS[name].kind != "share"]
    columns = [table.numbers[name][:size] for name in sorted(names, key="demand".__ne__)]
    columns = [np.nansum(periods, axis=0), *columns] if periods else columns
    return np.clip(np.nan_to_num(np.column_stack(columns)), -1e18, 1e18) if columns else None


def _heads(amounts: Floats, counts: Ints, summed: Mask) -> Mask:
    """The rows that sum up those that follow."""
    labelled, rows = (counts > 0) | summed, np.arange(len(amounts))
    running = np.cumsum(np.where(labelled[:, None], 0, amounts), axis=0)
    passed = np.cumsum(~labelled)
    by_sum = np.searchsorted(running[:, 0], running[:, 0] + amounts[:, 0] * (1 - 1e-9))
    ends = np.where(counts > 0, np.searchsorted(passed, passed + counts), by_sum)
    ends = np.clip(ends, rows, rows[-1])
    members: Ints = passed[ends] - passed
    filled = np.sum(amounts != 0, axis=1)
    fits = np.isclose(running[ends] - running, amounts, rtol=1e-6) & (amounts != 0)
    all_fit = fits[:, 0] & (fits.sum(axis=1) == filled)
    is_sum = fits[:, 0] & (summed | (labelled & (members == counts)))
    is_sum |= all_fit & (members > 1) & (filled > 3)
    thin = all_fit & (2 * filled <= np.median(filled))
    if thin.any() and 5 * np.sum(members[thin] + 1) >= 4 * len(rows) and members[thin].max() > 1:
        is_sum |= thin
    # Between such groups, a row that the next one repeats is the head of a group of one.
    outside = np.maximum.accumulate(np.where(is_sum, ends, -1)) < rows
    in_groups = 2 * outside.sum() <= len(rows)
    is_head: Mask = is_sum | (all_fit & (members == 1) & outside & in_groups)
    return is_head
