"""Units that differ from row to row: in a column beside the value, or in the cell with it."""

from dataclasses import replace

import numpy as np
import polars as pl

from lotwise.columns import INSTANT, Column
from lotwise.files.cells import MIXED, as_text
from lotwise.intake.headers.header import Header
from lotwise.intake.headers.unit_columns import CLOCK_TIME, KINDS_WITH_TIME
from lotwise.intake.parse.units import WITH_UNIT, Unit, unit_in
from lotwise.intake.table import Table, Texts
from lotwise.notices import Notice


def split_cells(header: Header, cells: pl.Series) -> tuple[pl.Series, pl.Series]:
    """The cells without their units, and those units as text."""
    column, text = header.column, as_text(cells)
    assert column is not None
    number, unit = text.str.extract(WITH_UNIT, 1), text.str.extract(WITH_UNIT, 2)
    read = {values: unit_in(column, values) for values in unit.drop_nulls().unique().head(1000)}
    fits = unit.is_in([k for k, unit in read.items() if unit and not unit.unknown]).fill_null(False)
    fits &= text.cast(pl.Float64, strict=False).is_null()
    bare, unit = number.zip_with(fits, text), unit.set(~fits, None)
    if column.kind == "piece":  # A clock's time is read in hours, whatever the header says.
        unit = unit.set(text.str.contains(CLOCK_TIME).fill_null(False), _ON_A_CLOCK)
    if cells.dtype == MIXED:
        bare = cells.struct.unnest().with_columns(text=bare).to_struct()
    return bare, unit


_ON_A_CLOCK = "h:mm"


def with_row_units(table: Table, header: Header, unit_texts: pl.Series, is_a_column: bool) -> Table:
    """The table with a unit for each row of a column: its own, or else the header's."""
    column, texts = header.column, Texts.of(unit_texts)
    assert column is not None
    readings = [_row_unit(column, header, text) for text in texts.values]
    lacks = not header.unit.name and (
        column.kind == "piece" or (is_a_column and column.kind in KINDS_WITH_TIME)
    )
    no_unit = Notice("no-unit", "it has no unit.", "Fill that in.")
    units = texts.by_row(readings, no_unit if lacks else header.unit)
    values = table.numbers[column.name]
    bad = texts.by_row([isinstance(unit, Notice) for unit in readings], lacks, bool)
    refused = np.flatnonzero(bad & (np.abs(values) > 0) & (values != INSTANT))
    notices = [
        Notice(
            "unreadable", '{column} is "{value}": {why}', column=column.name,
            value=f"{values[row]:.10g} {texts[row]}".strip(), why=units[row],
        )
        for row in refused.tolist()
    ]  # fmt: skip
    table = table.with_faults(column.name, refused, notices)
    table = table.filled(column.name, np.isin(np.arange(table.size), refused), np.nan)
    return replace(
        table, units={**table.units, column.name: np.where(bad, np.array(Unit()), units)}
    )


def _row_unit(column: Column, header: Header, text: str) -> Unit | Notice:
    """The unit that a cell gives, or a notice of why it cannot be used."""
    unit = unit_in(column, text)
    if unit.unknown or (column.kind == "piece" and not (unit.name or header.unit.name)):
        return Notice(
            "unknown-unit", "that unit is not understood.", "Use one such as hours or min."
        )
    if unit.name and header.unit.name not in ("", unit.name) and text != _ON_A_CLOCK:
        return Notice(
            "two-units", "its header says {value}.", "Keep one of the two units.",
            value=header.unit_text,
        )  # fmt: skip
    per = unit.per if unit.per != 1 else header.unit.per
    return Unit(unit.name or header.unit.name, per=per, source=header.text)
