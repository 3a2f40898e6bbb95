"""Each item's operations, with every figure that the routing, the machine or the item gives.

An item that has no routing but names a machine has its own columns as its one operation.
"""

from dataclasses import dataclass, replace

import numpy as np

from lotwise.columns import BUY
from lotwise.errors import errors_in
from lotwise.intake.assemble.overrides import with_settings
from lotwise.intake.assemble.purchases import procured_as
from lotwise.intake.assemble.spellings import named_apart, with_one_spelling
from lotwise.intake.settings import Settings
from lotwise.intake.structure.current import (
    cell_faults,
    line_fault,
)
from lotwise.intake.structure.figures import with_figures
from lotwise.intake.structure.machines import lines_of, listed_machines
from lotwise.intake.structure.routed import routed_lines
from lotwise.intake.table import Table, Texts
from lotwise.model.arrays import Ints, Mask, Objects, present
from lotwise.notices import Notice


@dataclass(frozen=True)
class Operations:
    """A `table` with a row for each operation, and the `item` of each.

    `of_machines` has the figures that come from the table of machines alone. It `is_whole` unless
    some row of the routings belongs to no item.
    """

    item: Ints
    table: Table
    is_routed: Mask
    of_machines: Table
    is_whole: bool


def operations_of(
    items: Table, routings: Table | None, machines: Table | None, settings: Settings
) -> tuple[Table, Operations]:
    """The items with the faults of their operations, and those operations."""
    rows, lines, is_whole = np.zeros(0, int), np.zeros(0, int), True
    if routings:
        with errors_in(routings.place):
            items, rows, lines, is_whole = routed_lines(items, routings, settings)
    named = with_settings(items, settings, ["machine"])
    has_own = named.has_entry("machine") & (np.bincount(rows, minlength=items.size) == 0)
    has_own &= items.has_entry("machine") | ~procured_as(items, BUY)
    rows = np.concatenate([rows, np.flatnonzero(has_own)])
    lines = np.concatenate([lines, np.full(has_own.sum(), -1)])
    table = replace(routings or Table(1), others=[], notices=[], faults={}, traces={}).keep(lines)
    of_items = replace(named, others=[], traces={}).keep(rows)
    machine = table.text("machine").series.fill_null(of_items.text("machine").series)
    table = table.with_texts(machine=Texts.of(machine), item=of_items.texts["item"])
    table = (
        table.with_texts(plant=of_items.texts["plant"])
        if "plant" in items
        else table.without("plant")
    )
    table = with_one_spelling(with_settings(table, settings, ["machine"]))
    notices = [notice for notice in table.notices if notice.kind == "spelling"]

    listed = Table(table.size)
    if machines:
        with errors_in(machines.place):
            machines = listed_machines(machines, settings)
        notices += [notice for notice in machines.notices if notice.kind == "no-share"]
        places = lines_of(table, machines)
        items = _with_machines_faults(items, table, rows, lines, machines, places)
        listed = replace(machines, others=[], traces={}).keep(places)
        table = table.with_texts(
            machine=Texts.of(listed.text("machine").series.fill_null(table.texts["machine"].series))
        )
    is_by_plant = not machines or "plant" in machines
    names = named_apart(table, items) if is_by_plant else table.texts["machine"]
    table = table.with_texts(name=Texts.of(names.series))
    table = with_figures(table, listed, of_items, rows, settings)
    return items.with_notices(*notices), Operations(rows, table, lines >= 0, listed, is_whole)


def _with_machines_faults(
    items: Table, table: Table, rows: Ints, lines: Ints, machines: Table, places: Ints
) -> Table:
    """The items, refused where a machine of theirs is not listed, or has a bad cell."""
    whys: Objects = np.where(places >= 0, cell_faults(machines)[places], np.array(None))
    is_unlisted = (places < 0) & (not machines.kind)  # A joined table need not have them all.
    bad, firsts = np.unique(rows[is_unlisted | present(whys)], return_index=True)
    faults = []
    for step in np.flatnonzero(is_unlisted | present(whys))[firsts].tolist():
        text = 'its machine "{value}" is not in {table}:'
        why = Notice(
            "unlisted",
            text,
            "add it, or correct the name.",
            column="machine",
            value=table.texts["machine"][step],
            table=machines.place,
        )
        if not is_unlisted[step]:
            faults.append(line_fault(machines, places[step], whys[step]))
        else:
            faults.append(line_fault(table, step, why) if lines[step] >= 0 else why.as_error())
    return items.with_faults("machines", bad, faults) if faults else items
