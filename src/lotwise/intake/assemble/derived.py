"""Inputs that stand in for others. The sums themselves are in `Items`, so that sweeps move them."""

from dataclasses import replace

import numpy as np

from lotwise.columns import STAND_INS, alternatives
from lotwise.intake.table import Table
from lotwise.model.arrays import EMPTY, Mask, present
from lotwise.notices import Notice, warning
from lotwise.plant.items import Items

# A result holds what these give, and not themselves. It keeps holding_rate, which costs scale by.
DERIVED = {name: other for name, other in STAND_INS.items() if other != "holding_rate"}


def with_stand_ins(table: Table) -> Table:
    """The table without the stand-ins of figures that are given themselves."""
    for name, other in DERIVED.items():
        if other not in table:
            continue
        unused = table.has_entry(other) & table.has_entry(*alternatives(other))
        if unused.any():
            table = table.with_notices(_unused(table, name, other, unused)).filled(
                other, unused, np.nan
            )
            if other in table.faults:
                faults = np.where(unused, np.array(None), table.faults[other])
                table = replace(table, faults={**table.faults, other: faults})
    name, other = "holding_cost", "holding_rate"  # A result keeps both.
    if (
        name in table
        and other in table
        and (both := table.has_entry(name) & table.has_entry(other)).any()
    ):
        table = table.with_notices(_unused(table, name, other, both))
    return table


def _unused(table: Table, name: str, other: str, rows: Mask) -> Notice:
    """The notice that a stand-in was not used. It is a warning if the two disagree."""
    given = table.numbers.get(name, EMPTY)
    would_be = Items(table.size, dict(table.without(name).numbers)).nominal(name)
    if name == "holding_cost":  # A rate with no unit cost gives no figure to disagree with.
        would_be = np.where(would_be == 0, given, would_be)
    differ = np.flatnonzero(rows & (np.abs(would_be - given) > 0.01 * given))
    if not differ.size:
        text = (
            "{column} is not used for {count:# item that has|# items that have} {name} another way."
        )
        return Notice("gave-way", text, column=other, name=name, count=int(rows.sum()))
    first = int(differ[0])
    return warning(
        "gave-way",
        "{column} disagrees with {name} for {count:# item|# items}: for {items} it gives "
        "{would_be:~}, not {value:~}. {name} was used.",
        "To use the other, empty or ignore {name}.",
        items=[table.texts["item"][first]], column=other, name=name, count=differ.size,
        value=float(given[first]), would_be=float(would_be[first]),
    )  # fmt: skip


def as_planned(table: Table) -> Table:
    """The inputs as a result holds them: what the stand-ins give, in their place."""
    items = Items(table.size, dict(table.numbers))
    for name, other in DERIVED.items():
        if other in table:
            if other in table.faults:  # Its text stays, so that the row stays refused.
                rows = present(table.faults[other])
                table = table.with_faults(name, rows, table.faults[other][rows])
            values = np.broadcast_to(items.nominal(name), table.size)
            table = table.with_numbers(
                **{name: np.where(np.isinf(values), np.nan, values)}
            ).without(other)
    return table
