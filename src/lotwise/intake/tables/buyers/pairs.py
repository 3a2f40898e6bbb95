"""Which buyers each item has."""

import numpy as np
import polars as pl

from lotwise.errors import InputError
from lotwise.intake.assemble.keys import name_key, no_column, sure_match
from lotwise.intake.table import Table, Texts
from lotwise.notices import Notice, warning


def pairs_of(
    items: Table, listed: Table, sold: pl.DataFrame | None
) -> tuple[pl.DataFrame, list[Notice]]:
    """A row for each item's `row` and `buyer`, with that buyer's `line` in its table or -1.

    `share` is what the buyer has of the item's sales, if the item has any.
    """
    names = listed.text("buyer")
    lines = pl.DataFrame({"buyer": names.series, "key": name_key(names)}).with_row_index("line")
    notices: list[Notice] = []
    if listed.headers and "buyer" not in listed:
        raise InputError(no_column("buyer").found_in(listed.place))
    if "item" in listed:
        matches = sure_match(items, listed)
        pairs = matches.rows()
        pairs = pairs.hstack(lines.drop("line")[pairs["line"]])
        notices = [notice for notice in matches.notices if notice.kind != "unmatched"]
        notices += _of_no_item(
            listed, lines.filter(np.bincount(pairs["line"].to_numpy(), minlength=listed.size) == 0)
        )
    elif sold is None and items.size > 1:
        raise InputError(no_column("item").found_in(listed.place))
    else:
        pairs = lines.with_columns(row=pl.lit(0, pl.UInt32))
    pairs = pairs.with_columns(pl.col("line").cast(pl.Int64), share=pl.lit(None, pl.Float64))
    if sold is not None:
        pairs, more = _with_sales(pairs, sold, by_item="item" in listed)
        if "buyer" in listed:
            notices += more
    return pairs.sort("row", maintain_order=True), notices


def _of_no_item(listed: Table, lines: pl.DataFrame) -> list[Notice]:
    """A warning for buyers of an item that is not in the catalogue."""
    codes = listed.texts["item"].take(lines["line"].to_numpy()).series.fill_null("no item")
    names = (lines["buyer"].fill_null("a buyer") + " of " + codes).to_list()
    text = (
        "{count:# buyer is|# buyers are} of no known item, and {count:gets|get} no plan: {items}."
    )
    remedy = "Correct the code, or add the item."
    return (
        [warning("unmatched", text, remedy, items=names, column="item", count=len(names))]
        if names
        else []
    )


def _with_sales(
    listed: pl.DataFrame, sold: pl.DataFrame, by_item: bool
) -> tuple[pl.DataFrame, list[Notice]]:
    """The pairs, with each buyer's share of the item's sales.

    A listed buyer who bought none of an item that others bought has no share of it.
    """
    sums = sold.with_columns(key=name_key(Texts.of(sold["buyer"]))).group_by(
        "row", "key", maintain_order=True
    )
    sold = sums.agg(pl.first("buyer"), pl.sum("sold").clip(0)).filter(pl.col("sold") > 0)
    sold = sold.select("row", "key", "buyer", share=pl.col("sold") / pl.sum("sold").over("row"))
    on = ["row", "key"] if by_item else ["key"]
    pairs = sold.join(listed.select(*on, "line"), on=on, how="left", maintain_order="left")
    pairs = pairs.with_columns(pl.col("line").fill_null(-1))
    unsold = listed.join(sold, on=on, how="anti")
    if by_item:
        has_sales = pl.col("row").is_in(sold["row"].implode())
        pairs = pl.concat(
            [pairs, unsold.with_columns(share=pl.when(has_sales).then(0.0))], how="diagonal"
        )
    names = (
        unsold.join(sold, on="key", how="anti")["buyer"].drop_nulls().unique(maintain_order=True)
    )
    text, remedy = "the sales have no customer {items}.", "Name the buyers as the sales do."
    return pairs, [
        warning("unmatched", text, remedy, items=names.to_list(), column="buyer")
    ] if len(names) else []
