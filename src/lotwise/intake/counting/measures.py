"""Rows in boxes beside rows in pieces, which add up only in the item's own unit."""

import numpy as np
import polars as pl

from lotwise.intake.counting.columns import item_numbers
from lotwise.intake.parse.units import squash
from lotwise.intake.table import Table
from lotwise.model.arrays import EMPTY, Floats, fill
from lotwise.notices import Notice

_A_PIECE = {
    "pc",
    "pce",
    "piece",
    "ea",
    "each",
    "unit",
    "un",
    "no",
    "nr",
    "st",
    "stk",
    "stück",
    "item",
}


def own_units_in_one(table: Table, quantity: Floats) -> Floats:
    """For each row, how many of the item's own units one of its `quantity` is. NaN if not said."""
    with np.errstate(all="ignore"):
        ratio = np.abs(table.numbers.get("base_units", EMPTY) / quantity)
    ratio = np.where(np.isfinite(ratio) & (ratio > 0), ratio, np.nan)
    factor = table.numbers.get("conversion_factor", EMPTY)
    return fill(ratio, np.where(factor > 0, factor, np.nan))


def mixed_measures(table: Table, factors: Floats) -> dict[int, Notice]:
    """A fault for each row with no factor, if its item has rows in another unit of measure."""
    measures = table.text("measure")
    if len(measures.values) < 2:
        return {}
    spellings = {text: unit_name(text) for text in measures.values}
    rows = pl.DataFrame({
        "item": item_numbers(table),
        "shown": measures.series,
        "unit": measures.series.replace_strict(spellings, default=None),
        "is_own": np.broadcast_to(np.isnan(factors) | (factors == 1), table.size),
        "is_open": np.broadcast_to(np.isnan(factors), table.size),
    }).with_row_index("row").drop_nulls("unit").filter("is_own")  # fmt: skip
    mixed = rows.filter(pl.col("unit").n_unique().over("item") > 1)
    shown = pl.col("shown").unique(maintain_order=True).str.join(" and ").over("item")
    text = "its rows are in {value}, which cannot be added up."
    remedy = (
        "Add a column base_units or conversion_factor. If these are one unit, use "
        "{@map:{key}=ignore}."
    )
    key = next(header.key for header in table.headers if header.name == "measure")
    faulty = mixed.with_columns(shown).filter("is_open")
    notices = {
        units: Notice("measures", text, remedy, value=units, key=key)
        for units in faulty["shown"].unique()
    }
    return {row: notices[units] for row, units in faulty.select("row", "shown").iter_rows()}


def unit_name(text: str) -> str:
    """A unit of measure in one spelling.

    >>> [unit_name(text) for text in ("PCS", "Each", "Units", "Boxes", "box")]
    ['piece', 'piece', 'piece', 'box', 'box']
    """
    name = squash(text).replace("boxes", "box").removesuffix("s")
    return "piece" if name in _A_PIECE else name
