"""A grid's numeric columns into its table, with their units, scales and faults."""

from collections.abc import Collection
from dataclasses import replace
from functools import cache

import numpy as np

from lotwise.columns import alternatives
from lotwise.errors import input_error
from lotwise.files.cells import as_text
from lotwise.files.grid import Grid
from lotwise.intake.headers.doubts import about_values
from lotwise.intake.headers.header import Header
from lotwise.intake.headers.unit_columns import has_own_units
from lotwise.intake.parse.numbers import Heading, Parsed, read_numbers
from lotwise.intake.parse.units import PER_SHARE
from lotwise.intake.parse.values import shown
from lotwise.intake.sheet.shares import with_one_scale
from lotwise.intake.sheet.unit_cells import split_cells, with_row_units
from lotwise.intake.table import Table
from lotwise.intake.trace import Trace
from lotwise.model.arrays import fill
from lotwise.notices import Notice

_ZERO_IS_NONE = (
    "max_lot", "lot_multiple", "max_shipment", "max_cycle_days", "current_lot", "backorder_cost",
    "shipment_multiple",
)  # fmt: skip


def with_number_columns(
    table: Table, grid: Grid, decimal: str | None, fixed: Collection[str], is_result: bool
) -> Table:
    """The table with the grid's numeric columns. `fixed` are those overridden."""
    pairs = list(zip(table.headers, grid.cells, strict=False))
    units = {name: as_text(cells) for header, cells in pairs for name in header.unit_of}
    beside = set(units)
    headers, columns = [], []
    for header, cells in pairs:
        if header.is_number:
            if header.name not in beside and has_own_units(header):
                cells, units[header.name] = split_cells(header, cells)
            headers.append(header)
            columns.append(cells)
    headings = [
        Heading(header.text, header.column, header.unit) for header in headers if header.column
    ]
    columns_read, notices, mark = read_numbers(
        columns, headings, decimal or grid.decimal or None, grid.separator
    )
    table = replace(table, separator=grid.separator, decimal=mark)
    if mark == "comma" and not decimal:
        notices.insert(0, Notice("decimal", "Numbers were read with a decimal comma."))
    if not is_result:  # Its shares are shares, also where they were refused.
        columns_read, more = with_one_scale(headers, columns_read, {*fixed, *units})
        notices += more
    table = table.with_notices(*notices)
    for header, parsed in zip(headers, columns_read, strict=True):
        if not {header.name, *alternatives(header.name)} & {*fixed, *units}:
            table = table.with_notices(
                *about_values(header, parsed.values, parsed.percent_rows.size)
            )
        table = _with_column(table, header, parsed)
        if header.name in units:
            table = with_row_units(table, header, units[header.name], header.name in beside)
    return _per_piece(table)


def _with_column(table: Table, header: Header, parsed: Parsed) -> Table:
    """The table with one column's numbers, unit, faults and origin."""
    name, values = header.name, parsed.values
    if name in _ZERO_IS_NONE and (zero := values == 0).any():
        values = np.where(zero, np.nan, values)
        text = "{column} is 0 for {count:# item|# items}, read as none."
        table = table.with_notices(Notice("zero", text, column=name, count=int(zero.sum())))
    table = table.with_numbers(**{name: values})
    if header.unit and header.unit.name not in PER_SHARE:
        table = replace(table, units={**table.units, name: np.array(header.unit)})
    if parsed.faults.size:
        table = table.with_faults(name, parsed.bad_rows, parsed.faults)
    rows, place = table.rows, table.place or "the table"

    def trace(row: int) -> Trace | None:
        where = f"row {rows[row]} of {place}" if rows[0] else place  # A worksheet has no such row.
        text = f'"{header.text}" in {where} is {shown(float(values[row]))}.'
        return None if np.isnan(values[row]) else Trace(text)

    return table.with_trace(name, trace)


def _per_piece(table: Table) -> Table:
    """The table with each time's base quantity taken into its unit.

    It is an error for a price to have two price units.
    """
    for header in table.headers:
        if header.name == "unit_cost" and header.unit.per != 1 and "price_unit" in table:
            text = '"{value}" is for {per:,g} units, but price_unit is given too:'
            remedy = "ignore one of them with {@map:HEADER=ignore}."
            raise input_error("said-twice", text, remedy, value=header.text, per=header.unit.per)
    if "base_quantity" not in table or "quantity" in table:  # That of a bill is for its lines.
        return table
    base = table.numbers["base_quantity"]
    for name in table.numbers.keys() & {"piece_time", "rework_piece_time"}:
        unsure = table.has_entry("base_quantity") & ~(base > 0) & table.has_entry(name)
        text = "base_quantity is not a number above 0:"
        table = table.with_faults(name, unsure, Notice("base", text, "correct it.", column=name))
        units = np.broadcast_to(table.units[name], table.size)
        per_base = cache(lambda unit, count: replace(unit, per=count) if count > 0 else unit)
        units = np.array(list(map(per_base, units, fill(base, 0).tolist())))
        table = replace(table, units={**table.units, name: units})
    return table.without("base_quantity")
