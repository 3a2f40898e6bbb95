"""Each item's buyers, from a table of them, from the customers in the sales, or from both.

`pairs` finds an item's buyers, `faults` what is wrong with them, and `arrays` hands them on.
"""

from dataclasses import replace

import numpy as np
import polars as pl

from lotwise.columns import BREAKS
from lotwise.errors import errors_in
from lotwise.intake.assemble.breaks import with_breaks
from lotwise.intake.assemble.conversion import in_own_units
from lotwise.intake.assemble.keys import sure_match
from lotwise.intake.assemble.overrides import calendar_of, with_settings
from lotwise.intake.headers.header import ITEMS, Schema
from lotwise.intake.headers.periods import is_period
from lotwise.intake.kinds import TableKind, Tables
from lotwise.intake.settings import Settings
from lotwise.intake.sheet.sample import Sample
from lotwise.intake.table import Table
from lotwise.intake.tables.buyers.arrays import with_arrays
from lotwise.intake.tables.buyers.faults import with_faults
from lotwise.intake.tables.buyers.pairs import pairs_of
from lotwise.intake.tables.sales.demand import sold_by_buyer
from lotwise.intake.tables.sales.reading import sales_of
from lotwise.intake.tables.sales.schemas import BUYER, SALES
from lotwise.model.arrays import EMPTY, fill, take
from lotwise.model.breaks import Breaks
from lotwise.plant.buyers import OWN_COLUMNS
from lotwise.plant.items import Items

BUYERS = Schema(
    ["item", "plant", BUYER, "demand", *OWN_COLUMNS, "freight_breaks"],
    "buyer",
    {"holding_cost": "buyer_holding_cost", "quantity": "demand"},
    dialect="of_buyers",
)


def _looks_like_buyers(sample: Sample) -> bool:
    columns = sample.columns(BUYERS)
    inputs = sample.columns(ITEMS) - {"item", "plant", "description"}
    # An item master's "Buyer" is the one who orders it, so some item must have several.
    has_several = sample.distinct_rows(ITEMS, "item", "plant") < sample.grid.cells.height
    return (
        "buyer" in columns
        and (has_several or "item" not in columns)
        and set() < inputs <= {*BUYERS.columns, *BUYERS.aliases}
        and not sample.repeats(BUYERS, "item", "plant", "buyer")
        and not any(header.name == "date" or is_period(header) for header in sample.headers(SALES))
    )


def _with_all_buyers(items: Table, tables: Tables, settings: Settings) -> Table:
    """The items with their listed buyers. Where those have no demand, the sales give it."""
    listed, sold = next(iter(tables["buyers"]), None), None
    has_demand = listed and "demand" in listed
    if settings.buyers_from_sales or (settings.has_buyers and not has_demand):
        for lines in tables["sales"]:
            with errors_in(lines.place):
                sales = sales_of(lines, settings)
                sold = sold_by_buyer(sales, sure_match(items, sales.table), settings)
    return with_buyers(items, listed, sold, settings) if listed or sold is not None else items


KIND = TableKind(
    name="buyers",
    label="Buyers",
    noun="a file of buyers",
    purpose="Each item's buyers",
    help="item, buyer, and that buyer's demand and costs",
    schema=BUYERS,
    recognise=_looks_like_buyers,
    add_to=_with_all_buyers,
)


def with_buyers(
    items: Table, listed: Table | None, sold: pl.DataFrame | None, settings: Settings
) -> Table:
    """The items with their buyers.

    `sold` is from `sold_by_buyer`, and splits each item's demand. Without it, the buyers' demands
    add up to the item's.
    """
    listed = listed or Table(1)
    pairs, notices = pairs_of(items, listed, sold)
    rows = pairs["row"].to_numpy()
    pair_table = listed.without(*settings.overrides.keys() & {*OWN_COLUMNS, *BREAKS})
    pair_table = replace(pair_table, others=[], notices=[]).keep(pairs["line"].to_numpy())
    pair_table = in_own_units(pair_table, calendar_of(items, settings).take(rows))
    pair_table, breaks = with_breaks(pair_table.with_texts(item=items.texts["item"].take(rows)))

    whole = take(items.numbers.get("demand", EMPTY), rows)
    is_sold = pairs["share"].is_not_null().to_numpy()
    is_only = np.bincount(rows)[rows] == 1
    demand = fill(pair_table.numbers.get("demand", EMPTY), np.where(is_only, whole, np.nan))
    demand = np.where(is_sold, pairs["share"].to_numpy() * fill(whole, 1), demand)
    pair_table = pair_table.with_numbers(demand=demand)
    if "demand" in pair_table.faults:
        pair_table = pair_table.with_faults("demand", is_sold, None)

    common = with_settings(items, settings, ["shipping_unit_cost"]).numbers
    base = take(common.get("shipping_unit_cost", EMPTY), rows)
    given = {
        **pair_table.numbers,
        "shipping_unit_cost": fill(pair_table.numbers.get("shipping_unit_cost", EMPTY), base),
    }
    by_pair = Items(
        pair_table.size, given, faults=dict(pair_table.faults), may_idle=True, breaks=breaks
    )
    items = items.with_notices(
        *(notice.found_in(listed.place) for notice in (*notices, *pair_table.notices))
    )
    items, is_valid = with_faults(items, pairs, by_pair, listed.place or "the buyers")
    sound, freight = np.flatnonzero(is_valid), breaks.get("freight_breaks", Breaks())
    return with_arrays(items, pairs[sound], pair_table.keep(sound), take(freight, sound), settings)
