"""Sales as they have been read, whatever the shape of their table."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass

from lotwise.intake.parse.dates import Period
from lotwise.intake.table import Table
from lotwise.model.arrays import Floats, Ints
from lotwise.notices import Notice


@dataclass(frozen=True)
class Sales:
    """The quantity in each `row` and `period` of a table. `period` is a place in `periods`, or -1.

    The `table` has only the rows that count, and `meanings` are those of the others too. A quantity
    is NaN where the line cannot be used, and `fault(line)` says why.
    """

    table: Table
    row: Ints
    period: Ints
    quantity: Floats
    periods: Sequence[Period]
    fault: Callable[[int], Notice]
    notices: Sequence[Notice]
    meanings: Collection[str] = ()


def bad_line(table: Table, row: int, why: object) -> Notice:
    """The reason for refusing an item that has this row."""
    text, remedy = "Row {row} of {table} cannot be used: {why}", "Correct the row, or delete it."
    return Notice(
        "bad-line", text, remedy, column="demand", row=table.rows[row],
        table=table.place or "the table", why=why,
    )  # fmt: skip
