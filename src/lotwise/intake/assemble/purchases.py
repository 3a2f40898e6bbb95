"""Bought items, which arrive all at once and have an order's cost for a setup's."""

import numpy as np

from lotwise.columns import BUY, INSTANT, PROCUREMENTS
from lotwise.intake.assemble.overrides import with_settings
from lotwise.intake.parse.choices import choice_code, unknown_choice
from lotwise.intake.settings import Settings
from lotwise.intake.table import Table
from lotwise.model.arrays import Mask


def procured_as(table: Table, choice: str, column: str = "procurement") -> Mask:
    """A mask of the rows whose cell in a column names this one of PROCUREMENTS."""
    texts, wanted = table.text(column), PROCUREMENTS.index(choice)
    is_choice = [choice_code("procurement", text) == wanted for text in texts.values]
    return texts.by_row(is_choice, False, bool)


def with_purchases(table: Table, settings: Settings) -> Table:
    """The table with a rate and a setup cost for each bought item, before any default gives one."""
    table = with_settings(table, settings, ["procurement"])
    if "procurement" not in table:
        return table
    texts = table.texts["procurement"]
    faults = [
        unknown_choice("procurement", text) if choice_code("procurement", text) is None else None
        for text in texts.values
    ]
    table = table.with_faults("procurement", slice(None), texts.by_row(faults))
    is_bought = procured_as(table, BUY)
    if (is_instant := is_bought & ~table.has_entry("production_rate", "piece_time")).any():
        table = table.filled("production_rate", is_instant, INSTANT)
    if "setup_hours" in settings.defaults and is_bought.any():
        table = table.filled("setup_hours", is_bought & ~table.has_entry("setup_hours"), 0)
    # An item's own figure of either name comes before a default of either.
    is_open = table.has_entry("purchase_order_cost") | ~table.has_entry("setup_cost")
    costs = with_settings(table, settings, ["purchase_order_cost"]).numbers
    if "purchase_order_cost" in costs:
        is_open = is_open | ("purchase_order_cost" in settings.overrides)
        rows = is_bought & is_open & ~np.isnan(costs["purchase_order_cost"])
        table = table.filled("setup_cost", rows, costs["purchase_order_cost"])
    return table
