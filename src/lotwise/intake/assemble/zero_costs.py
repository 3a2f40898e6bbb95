"""A cost of 0 that would get its item refused, read as the empty cell that an ERP means by it.

A later table or a default may then fill the cell. If nothing does, the 0 is put back, so that
the refusal names what the file says. A 0 with which the item can be planned is left alone.
"""

from collections.abc import Mapping

import numpy as np

from lotwise.columns import BREAKS, alternatives
from lotwise.intake.assemble.breaks import with_breaks
from lotwise.intake.assemble.overrides import filled_by_default, with_settings
from lotwise.intake.settings import Settings
from lotwise.intake.table import Table
from lotwise.model.arrays import Mask
from lotwise.model.policies import CONTINUOUS
from lotwise.notices import Notice
from lotwise.planning.policy_names import policy_code
from lotwise.plant.items import Items

Cells = Mapping[str, Mask]  # Some rows of each of some columns.


def with_settings_and_costs(table: Table, settings: Settings) -> Table:
    """The table with the settings' values in it, which may replace a cost of 0."""
    settled = with_settings(table, settings)
    if not (needed := needed_costs(settled, settings)):
        return settled
    settled = with_settings(without_zeros(table, needed), settings)
    settled = _with_holding_costs(settled, table, settings)
    settled = with_zeros_back(settled, table, needed)
    return settled.with_notices(*zero_notices(settled, table, needed))


def needed_costs(table: Table, settings: Settings) -> Cells:
    """The cells in which a 0 would refuse the item. `table` has the settings' values in it."""
    needed = _needed_costs(table, settings)
    # A break from one unit on gives a price. Breaks are slow to read, and so come second.
    return needed and _needed_costs(with_breaks(table)[0], settings)


def _needed_costs(table: Table, settings: Settings) -> Cells:
    items = Items(table.size, dict(table.numbers))
    is_free_to_hold = (items["holding_cost"] == 0) | (items["holding_rate"] == 0)
    needed = dict.fromkeys(("holding_cost", "holding_rate", "unit_cost"), is_free_to_hold)
    for breaks, price in BREAKS.items():
        if breaks in table:
            needed[price] = needed.get(price, False) | (
                table.has_entry(breaks) & (items[price] == 0)
            )
    if settings.options.fractional:
        needed["setup_cost"] = needed["shipment_cost"] = _has_no_least_lot(items, table)
    return {name: np.broadcast_to(rows, table.size) for name, rows in needed.items() if rows.any()}


def _has_no_least_lot(items: Items, table: Table) -> Mask:
    """The items whose best fractional lot is nothing, since a run costs nothing."""
    policies = table.text("policy")
    is_direct = [policy_code(name) == CONTINUOUS for name in policies.values]
    ships_free = policies.by_row(is_direct, False, bool) | (items["shipment_cost"] == 0)
    is_limited = (items["min_lot"] > 0) | (items["lot_multiple"] > 0) | (items["setup_hours"] > 0)
    return np.asarray((items["setup_cost"] == 0) & ships_free & ~is_limited)


def _zeros(table: Table, needed: Cells) -> Cells:
    return {
        name: rows & (table.numbers[name] == 0) for name, rows in needed.items() if name in table
    }


def without_zeros(table: Table, needed: Cells) -> Table:
    """The table with each 0 among the `needed` cells emptied."""
    for name, rows in _zeros(table, needed).items():
        table = table.filled(name, rows, np.nan)
    return table


def with_zeros_back(table: Table, original: Table, needed: Cells) -> Table:
    """The table with the `original`'s 0 in each `needed` cell that nothing has filled."""
    for name, rows in _zeros(original, needed).items():
        if name in table:
            table = table.filled(name, rows & ~table.has_entry(name, *alternatives(name)), 0)
    return table


def zero_notices(table: Table, original: Table, needed: Cells) -> list[Notice]:
    """For each column, how many of the `original`'s zeros have given way."""
    text = "{column} is 0 for {count:# item|# items}, which was read as an empty cell."
    return [
        Notice("zero", text, column=name, count=count)
        for name, rows in _zeros(original, needed).items()
        if name in table and (count := int((rows & (table.numbers[name] != 0)).sum()))
    ]


def _with_holding_costs(table: Table, original: Table, settings: Settings) -> Table:
    """The table with a holding cost wherever a holding rate has no unit cost."""
    costless = needed_costs(table, settings).get("holding_cost")
    if costless is None or "holding_cost" in settings.overrides:
        return table
    if "holding_cost" in original:  # A rate for every item has put this column aside.
        holding_costs = original.numbers["holding_cost"]
        table = table.filled("holding_cost", costless & (holding_costs > 0), holding_costs)
    lacking = costless & ~table.has_entry("holding_cost")
    if "holding_cost" in settings.defaults and lacking.any():
        table = filled_by_default(table, settings, "holding_cost", lacking)
    return table
