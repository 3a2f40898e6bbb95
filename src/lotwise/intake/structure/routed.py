"""The rows of the routings that count for each item, and those that refuse it."""

import re

import numpy as np
import polars as pl

from lotwise.columns import BUY
from lotwise.errors import input_error
from lotwise.files.size import check_size
from lotwise.intake.assemble.purchases import procured_as
from lotwise.intake.parse.units import words
from lotwise.intake.settings import Settings
from lotwise.intake.structure.bad_lines import with_refusals
from lotwise.intake.structure.current import (
    MOST_LINES,
    current_rows,
    line_fault,
    one_version,
)
from lotwise.intake.structure.figures import SPEEDS
from lotwise.intake.structure.owners import owners_of
from lotwise.intake.table import Table, Texts
from lotwise.model.arrays import Ints, Mask, present
from lotwise.notices import Notice, quoted, warning

_TIMES = {"hours", "hrs", "minutes", "min", "mins", "seconds", "sec", "time", "duration"}


def routed_lines(items: Table, table: Table, settings: Settings) -> tuple[Table, Ints, Ints, bool]:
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
    items = with_refusals(items, unlike | faults, "routings")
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
