"""Each item's buyers, from a table of them, from the customers in the sales, or from both.

`pairs` finds an item's buyers, `faults` what is wrong with them, and `arrays` hands them on.
"""

from dataclasses import replace

import numpy as np
import polars as pl

from lotwise.columns import BREAKS
from lotwise.intake.assemble.breaks import with_breaks
from lotwise.intake.assemble.conversion import in_own_units
from lotwise.intake.assemble.overrides import calendar_of, with_settings
from lotwise.intake.settings import Settings
from lotwise.intake.table import Table
from lotwise.intake.tables.buyers.arrays import with_arrays
from lotwise.intake.tables.buyers.faults import with_faults
from lotwise.intake.tables.buyers.pairs import pairs_of
from lotwise.model.arrays import EMPTY, fill, take
from lotwise.model.breaks import Breaks
from lotwise.plant.buyers import OWN_COLUMNS
from lotwise.plant.items import Items


def with_buyers(
    items: Table, listed: Table | None, sold: pl.DataFrame | None, settings: Settings
) -> Table:
    """`sold` is from `sold_by_buyer`. It splits the item's demand, and else the buyers' add up."""
    listed = listed or Table(1)
    pairs, notices = pairs_of(items, listed, sold)
    rows = pairs["row"].to_numpy()
    own = listed.without(*settings.overrides.keys() & {*OWN_COLUMNS, *BREAKS})
    own = replace(own, others=[], notices=[]).keep(pairs["line"].to_numpy())
    own = in_own_units(own, calendar_of(items, settings).take(rows))
    own, breaks = with_breaks(own.with_texts(item=items.texts["item"].take(rows)))

    whole = take(items.numbers.get("demand", EMPTY), rows)
    is_sold = pairs["share"].is_not_null().to_numpy()
    is_only = np.bincount(rows)[rows] == 1
    demand = fill(own.numbers.get("demand", EMPTY), np.where(is_only, whole, np.nan))
    demand = np.where(is_sold, pairs["share"].to_numpy() * fill(whole, 1), demand)
    own = own.with_numbers(demand=demand)
    own = own.refusing("demand", is_sold, None) if "demand" in own.faults else own

    common = with_settings(items, settings, ["shipping_unit_cost"]).numbers
    base = take(common.get("shipping_unit_cost", EMPTY), rows)
    given = {
        **own.numbers,
        "shipping_unit_cost": fill(own.numbers.get("shipping_unit_cost", EMPTY), base),
    }
    each = Items(own.size, given, faults=dict(own.faults), may_idle=True, breaks=breaks)
    items = items.noting(*(notice.found_in(listed.place) for notice in (*notices, *own.notices)))
    items, is_sound = with_faults(items, pairs, each, listed.place or "the buyers")
    sound, freight = np.flatnonzero(is_sound), breaks.get("freight_breaks", Breaks())
    return with_arrays(items, pairs[sound], own.keep(sound), take(freight, sound), settings)
