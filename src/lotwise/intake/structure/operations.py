"""Each item's operations, with every figure that the routing, the machine or the item gives.

An item that has no routing but names a machine has its own columns as its one operation.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from lotwise.columns import BREAKDOWNS, BUY, CALENDAR
from lotwise.errors import errors_in, input_error
from lotwise.files.size import check_size
from lotwise.intake.assemble.conversion import in_own_units
from lotwise.intake.assemble.overrides import calendar_of, with_settings
from lotwise.intake.assemble.purchases import procured_as
from lotwise.intake.assemble.spellings import with_one_spelling
from lotwise.intake.headers.markers import YES
from lotwise.intake.parse.units import squash, words
from lotwise.intake.settings import Settings
from lotwise.intake.structure.current import (
    MOST_LINES,
    cell_faults,
    current_rows,
    line_fault,
    one_version,
)
from lotwise.intake.structure.machines import lines_of, listed_machines, named_apart
from lotwise.intake.structure.owners import owners_of
from lotwise.intake.table import Table, Texts
from lotwise.model.arrays import Ints, Mask, Objects, present
from lotwise.notices import Notice, quoted, warning

SPEEDS = ("piece_time", "production_rate")
_TIMES = {"hours", "hrs", "minutes", "min", "mins", "seconds", "sec", "time", "duration"}
OF_A_MACHINE = (*CALENDAR, *BREAKDOWNS)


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
            items, rows, lines, is_whole = _routed(items, routings, settings)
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
    is_a_shelf = any(
        re.search("location|warehouse", squash(h.text)) for h in items.headers if h.name == "plant"
    )
    table = table.with_texts(name=named_apart(table, is_by_plant and not is_a_shelf))
    table = _with_figures(table, listed, of_items, rows, lines >= 0, settings)
    return items.with_notices(*notices), Operations(rows, table, lines >= 0, listed, is_whole)


def _routed(items: Table, table: Table, settings: Settings) -> tuple[Table, Ints, Ints, bool]:
    """The items with their routings' faults, the row and line of each operation, and `is_whole`."""
    check_size(table.size, MOST_LINES, "operations")
    if "machine" not in table:
        text = "Routings need item, machine, setup_hours and piece_time. These have {value}:"
        listed = ", ".join(map(str, table.headers))
        raise input_error("missing", text, "rename them, or use {@map}.", value=listed)
    current = current_rows(table, settings)
    owners = owners_of(items, table, table.texts.get("item"), "item")
    is_step = current.count & table.has_entry("machine", "setup_hours", *SPEEDS)
    counts = is_step[owners.lines] & ~procured_as(items, BUY)[owners.rows]
    rows, lines = owners.rows[counts], owners.lines[counts]
    is_chosen, faults = one_version(table, rows, lines, "routings")
    rows, lines = rows[is_chosen], lines[is_chosen]
    is_first, unlike = _without_repeats(table, rows, lines)
    no_machine = Notice("missing", "it has no {column}:", "fill that in.", column="machine")
    whys = np.where(
        table.texts["machine"].empty & ~present(current.faults),
        np.array(no_machine),
        current.faults,
    )
    for place in np.flatnonzero(present(whys)[lines])[::-1].tolist():
        unlike[int(rows[place])] = line_fault(table, lines[place], whys[lines[place]])
    faults = unlike | faults
    if faults:
        items = items.with_faults("routings", np.array(list(faults)), list(faults.values()))
    lost = np.flatnonzero(is_step & (np.bincount(owners.lines, minlength=table.size) == 0))
    notices = [*owners.notices, *current.notices, *_about(owners.codes, rows, is_first, lost)]
    notices += _unread_times(table)
    items = items.with_notices(*(notice.found_in(table.place) for notice in notices))
    is_kept = is_first & ~table.texts["machine"].empty[lines]
    return items, rows[is_kept], lines[is_kept], not lost.size


def _without_repeats(table: Table, rows: Ints, lines: Ints) -> tuple[Mask, dict[int, Notice]]:
    """The lines that repeat no earlier one, and a fault for each item whose repeats differ."""
    key = next((name for name in ("sequence", "operation") if name in table), None)
    cells = {name: table.text(name).places[lines] for name in ("sequence", "operation", "machine")}
    frame = pl.DataFrame({"row": rows, **cells, **{k: v[lines] for k, v in table.numbers.items()}})
    is_first = frame.select(pl.struct(pl.all()).is_first_distinct()).to_series().to_numpy()
    # A name such as "Drill" may stand for two steps, while a number is one.
    numbered = [bool(re.search(r"\d", text)) for text in table.text(key or "sequence").values]
    has_number = table.text(key or "sequence").by_row(numbered, False, bool)[lines]
    steps = frame.with_columns(line=lines).filter(is_first & has_number)
    twice = (
        steps.group_by("row", key or "sequence").agg("line").filter(pl.col("line").list.len() > 1)
    )
    text = 'Its operation "{value}" has different figures in rows {first} and {second} of {table}:'
    remedy = "keep one routing, or choose it with {@where}."
    return is_first, {
        row: Notice(
            "several", text, remedy, column="operation", value=table.text(key or "")[found[0]],
            first=table.rows[found[0]], second=table.rows[found[1]], table=table.place,
        )
        for row, _, found in twice.iter_rows()
    }  # fmt: skip


def _unread_times(table: Table) -> list[Notice]:
    """A warning if the routings lack a time, while an unread column seems to hold one."""
    has_both = "setup_hours" in table and any(map(table.__contains__, SPEEDS))
    unread = [h for h in table.headers if h.is_unread and h.is_numeric and not h.mapped]
    if has_both or not (times := [h for h in unread if _TIMES.intersection(words(h.text))]):
        return []
    text = "{value} may be a time of each operation, and is not read."
    remedy = "If it is for a run, give {@map:{header}=setup_hours}. For a unit, it is piece_time."
    value = quoted(header.text for header in times)
    return [warning("unread-time", text, remedy, value=value, header=times[0].key)]


def _about(codes: Texts, rows: Ints, is_first: Mask, lost: Ints) -> list[Notice]:
    text = "{count:# item has|# items have} {steps:# operation|# operations}."
    notices = [Notice("matched", text, count=np.unique(rows).size, steps=int(is_first.sum()))]
    if repeats := int((~is_first).sum()):
        text = "{count:# row repeats|# rows repeat} an operation, which counts once."
        notices.append(Notice("repeated", text, count=repeats))
    if lost.size:
        named = codes.take(lost).series.fill_null("(empty)").unique(maintain_order=True).to_list()
        text = "{count:# operation belongs|# operations belong} to no item: {items}."
        notices.append(warning("unmatched", text, items=named, count=lost.size))
    return notices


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


def _with_figures(
    table: Table, listed: Table, of_items: Table, rows: Ints, is_routed: Mask, settings: Settings
) -> Table:
    """The operations with each gap filled: from the machine, the item, or else the settings."""
    table = _filled(table, listed, OF_A_MACHINE, np.array(True))
    table = _filled(table, of_items, CALENDAR, np.array(True))
    table = _with_fixed_times(in_own_units(table, calendar_of(table, settings)), table)
    table = _filled(table, listed, ("hourly_rate", "machine_count"), np.array(True))
    table = _filled(table, of_items, ["hourly_rate"], np.array(True))

    def takes_the_items(*names: str) -> Mask:
        """The first operation of each item whose routing has none of these figures."""
        has_any = np.bincount(rows, table.has_entry(*names)) > 0
        return np.asarray(~has_any[rows] & pl.Series(rows).is_first_distinct().to_numpy())

    has_own_speed = (
        of_items.has_entry(*SPEEDS) & (np.bincount(rows, table.has_entry(*SPEEDS)) == 0)[rows]
    )
    table = _filled(table, of_items, SPEEDS, takes_the_items(*SPEEDS))
    table = _filled(table, of_items, ["setup_hours"], takes_the_items("setup_hours"))
    table = _filled(table, listed, ["setup_hours"], np.array(True))
    # The other operations of an item that has its own speed take no time, whatever the default.
    table = table.filled("piece_time", has_own_speed & ~table.has_entry(*SPEEDS), 0)
    return with_settings(table, settings, (*OF_A_MACHINE, "hourly_rate", "setup_hours", *SPEEDS))


def _with_fixed_times(table: Table, as_given: Table) -> Table:
    """The operations, with a time that is marked as fixed taken as a setup."""
    marks = table.text("fixed_time")
    is_fixed = marks.by_row([squash(text) in YES for text in marks.values], False, bool)
    if not (is_fixed := is_fixed & table.has_entry("piece_time")).any():
        return table
    units = np.broadcast_to(as_given.units.get("piece_time", np.array(None)), table.size)
    hours = table.numbers["piece_time"] * [unit.per if unit else 1 for unit in units] / 3600
    setup = np.nan_to_num(table.numbers.get("setup_hours", np.zeros(table.size)))
    return table.filled("setup_hours", is_fixed, setup + hours).filled("piece_time", is_fixed, 0)


def _filled(table: Table, source: Table, names: Iterable[str], rows: Mask) -> Table:
    """The table with its gaps in these columns and rows taken from another."""
    for name in filter(source.numbers.__contains__, names):
        values = table.numbers.get(name, np.full(table.size, np.nan))
        table = table.with_numbers(
            **{name: np.where(rows & np.isnan(values), source.numbers[name], values)}
        )
    return table
