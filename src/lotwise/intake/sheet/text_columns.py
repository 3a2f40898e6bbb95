"""A grid's columns of text into its table, and those that pass through."""

from dataclasses import replace

import numpy as np
import polars as pl

from lotwise.columns import BREAKS
from lotwise.files.cells import MIXED, as_text, written
from lotwise.files.grid import Grid
from lotwise.intake.headers.header import Header, Schema
from lotwise.intake.parse.break_cells import plain_cells
from lotwise.intake.parse.dates import CLOCK
from lotwise.intake.table import Table, Texts


def with_text_columns(table: Table, grid: Grid, schema: Schema, decimal: str) -> Table:
    """The table with the grid's known columns of text, and with those that pass through."""
    texts, others = {}, []
    for k, column in enumerate(grid.cells):
        header = table.headers[k] if k < len(table.headers) else Header("")
        if header.column and not (header.column.is_number or header.is_marker):
            texts[header.name] = _texts(header, column, schema)
        passes_through = header.is_kept or header.is_marker or not header.column
        if passes_through and (header.text or as_text(column).count()):
            others.append(_passed_through(column).alias(header.text or f"column_{k + 1}"))
    return _with_plain_breaks(replace(table, texts=texts, others=others), decimal)


def _texts(header: Header, cells: pl.Series, schema: Schema) -> Texts:
    """A column as trimmed text."""
    if header.name in schema.unique:
        return Texts.of(as_text(cells), repeats=False)
    cells = written(cells) if cells.dtype in (pl.String, MIXED) else as_text(cells)
    if schema.is_ledger and header.name in ("date", "due") and ":" in "".join(header.samples):
        cells = cells.str.replace(CLOCK, "")  # Days repeat, and are then read once each.
    raw = Texts.of(cells)
    if (bare := as_text(pl.Series(raw.values))).equals(pl.Series(raw.values)):
        return raw
    distinct = Texts.of(bare)
    return Texts(distinct.values, np.append(distinct.places, -1)[raw.places])


def _with_plain_breaks(table: Table, decimal: str) -> Table:
    """The table with its breaks in their plain form, or with their faults."""
    for name in filter(table.texts.__contains__, BREAKS):
        cells, faults = plain_cells(name, table.texts[name].series, decimal)
        table = table.with_texts(**{name: Texts.of(cells, repeats=False)})
        if faults:
            table = table.with_faults(name, np.array(list(faults)), list(faults.values()))
    return table


def _passed_through(column: pl.Series) -> pl.Series:
    """A column for the result: numbers if a workbook has only those, and else its text."""
    if column.dtype != MIXED:
        return column
    text, numbers = written(column), column.struct.field("number")
    if numbers.count() == text.count() and not text.str.contains(r"^0\d|^\d{19}").any():
        whole = text.cast(pl.Int64, strict=False)
        return whole if whole.count() == text.count() else numbers
    return text
