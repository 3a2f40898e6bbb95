"""What is wrong with an item's buyers. It refuses that item alone."""

import numpy as np
import polars as pl

from lotwise.intake.table import Table
from lotwise.model.arrays import EMPTY, Mask
from lotwise.notices import Notice
from lotwise.planning.checks import check_values
from lotwise.plant.buyers import MOST_BUYERS
from lotwise.plant.items import Items

_DISAGREES = 0.005  # More than the buyers' figures can differ by rounding.


def with_faults(
    items: Table, pairs: pl.DataFrame, by_pair: Items, place: str
) -> tuple[Table, Mask]:
    """The items with their buyers' faults, and a mask of the pairs whose item has none.

    `by_pair` has the inputs of each pair of an item and a buyer.
    """
    rows, names = pairs["row"].to_numpy(), pairs["buyer"]
    faults: dict[int, Notice] = {}

    def refuse(row: int, text: str, remedy: str = "", **facts: object) -> None:
        faults.setdefault(row, Notice("bad-buyer", text, remedy, **{"table": place, **facts}))  # type: ignore[arg-type]

    count = np.bincount(rows, minlength=items.size)
    for row in np.unique(rows[names.is_null().to_numpy()]).tolist():
        refuse(row, "A row of {table} names no {column}:", "fill it in.", column="buyer")
    twice = pairs.filter(pl.struct("row", "key").is_duplicated()).unique("row", keep="first")
    for row, name in twice.select("row", "buyer").iter_rows():
        remedy = "keep one row. For lines of sales, use {@sales} and {@buyers_from_sales}."
        refuse(
            row, 'The {column} "{value}" stands twice in {table}:', remedy, column="buyer",
            value=name,
        )  # fmt: skip
    for row in np.flatnonzero(count > MOST_BUYERS).tolist():
        text, remedy = "It has {value:,} buyers, and the limit is {most}:", "merge the small ones."
        refuse(row, text, remedy, column="buyer", value=int(count[row]), most=MOST_BUYERS)
    for line, reasons in check_values(by_pair).reasons.items():
        text = 'For the buyer "{value}" in {table}, {why}'
        refuse(int(rows[line]), text, column=reasons[0].column, value=names[line], why=reasons)
    for line in np.flatnonzero(np.isnan(by_pair["demand"])).tolist():
        text, remedy = 'The buyer "{value}" has no {column} in {table}:', "give it in units a year."
        refuse(int(rows[line]), text, remedy, column="demand", value=names[line])
    total = np.bincount(rows, by_pair["demand"], items.size)
    whole = items.numbers.get("demand", EMPTY)
    is_sold = np.bincount(rows, pairs["share"].is_not_null().to_numpy(), items.size) > 0
    for row in np.flatnonzero(
        (abs(total - whole) > _DISAGREES * whole) & (count > 0) & ~is_sold
    ).tolist():
        refuse(
            row, "{column} is {value:#}, but that of its buyers in {table} adds up to {total:#}:",
            "correct one of them, add a buyer for the rest, or leave the item's empty.",
            column="demand", value=float(whole[row]), total=float(total[row]),
        )  # fmt: skip
    refused = np.array(list(faults), int)
    if faults:
        items = items.with_faults("", refused, list(faults.values()))
    return items, ~np.isin(rows, refused)
