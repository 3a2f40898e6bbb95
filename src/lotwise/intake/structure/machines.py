"""Which of the listed machines each operation is on."""

from dataclasses import replace

import numpy as np
import polars as pl

from lotwise.errors import input_error
from lotwise.intake.assemble.conversion import in_own_units
from lotwise.intake.assemble.keys import match
from lotwise.intake.assemble.overrides import calendar_of
from lotwise.intake.assemble.spellings import with_one_spelling
from lotwise.intake.settings import Settings
from lotwise.intake.table import Table
from lotwise.model.arrays import Ints
from lotwise.notices import abridged, warning


def listed_machines(table: Table, settings: Settings) -> Table:
    """The table of machines in lotwise's units, or an error if it cannot tell them apart."""
    if "machine" not in table and table.kind:  # It was joined, and calls them "No." or "Name".
        table = table.with_texts(machine=table.texts["item"])
    if "machine" not in table:
        text, remedy = "There is no column machine:", "name it with {@map:HEADER=machine}."
        raise input_error("missing", text, remedy)
    table = in_own_units(with_one_spelling(table), calendar_of(table, settings))
    table = _without_hours_as_availability(table)
    keys = {name: table.texts[name].series for name in ("machine", "plant") if name in table}
    rows = pl.DataFrame(keys | dict(table.numbers)).with_row_index().drop_nulls("machine")
    different = rows.unique(pl.exclude("index"), keep="first", maintain_order=True)
    for name in different.filter(different.select(list(keys)).is_duplicated())["machine"].head(1):
        places = table.rows[rows.filter(machine=name)["index"].to_numpy()]
        text = 'The machine "{value}" stands in rows {rows}, which differ:'
        remedy = "keep one, and give machine_count if there are several alike."
        raise input_error(
            "repeated", text, remedy, value=name, rows=abridged(list(map(str, places)))
        )
    return table


def _without_hours_as_availability(table: Table) -> Table:
    """The table, less an availability that is plainly no share. Some ERPs call the hours so."""
    values = table.numbers.get("availability", np.zeros(0))
    header = next((h for h in table.headers if h.name == "availability"), None)
    if not header or header.mapped or np.count_nonzero(values > 1) < 2:
        return table
    text = '"{value}" is above 100% for several machines, so it is not read as their availability.'
    remedy = "If it holds their hours, use {@map:{key}=hours_per_day}, with its unit."
    notice = warning("no-share", text, remedy, value=header.text, key=header.key)
    return replace(table.without("availability"), notices=[notice.found_in(table.place)])


def lines_of(operations: Table, machines: Table) -> Ints:
    """For each operation, its machine's line in the table, by code or else by name, or -1."""
    lines = np.full(operations.size, -1)
    for key in filter(machines.__contains__, ("machine", "description")):
        named = replace(machines, texts={**machines.texts, "machine": machines.texts[key]})
        spelt = with_one_spelling(operations, list(named.texts["machine"].values))
        found = match(spelt, named, "machine", exact_wins=True).first_lines(operations.size)
        lines = np.where(lines < 0, found, lines)
    return lines
