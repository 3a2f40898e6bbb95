"""A grid's columns of text into its table, and those that pass through."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
import polars as pl

from lotwise.columns import BREAKS
from lotwise.files.cells import MIXED, as_text, is_trimmed, trimmed, written
from lotwise.files.grid import Grid
from lotwise.intake.break_cells import plain_cells
from lotwise.intake.dates import CLOCK
from lotwise.intake.header import SALES, Header, TableKind
from lotwise.intake.table import Table, Texts
from lotwise.threads import LONG, in_threads

_Found = Iterable[tuple[str, Texts]]


def read_texts(headers: Sequence[Header], grid: Grid, kind: TableKind) -> _Found:
    """Other threads begin on a long table's at once."""
    pairs = zip(headers, grid.cells, strict=False)
    wanted = [(each, cells) for each, cells in pairs if each.column and not each.column.is_number]
    found = in_threads(lambda pair: _texts(*pair, kind), wanted, grid.cells.height > LONG)
    return zip((header.name for header, _ in wanted), found, strict=True)


def with_text_columns(table: Table, grid: Grid, found: _Found, decimal: str) -> Table:
    texts, others = dict(found), []
    for k, column in enumerate(grid.cells):
        header = table.headers[k] if k < len(table.headers) else Header("")
        if (header.is_kept or not header.column) and (header.text or as_text(column).count()):
            others.append(_passed_through(column).alias(header.text or f"column_{k + 1}"))
    return _with_plain_breaks(replace(table, texts=texts, others=others), decimal)


def _texts(header: Header, cells: pl.Series, kind: TableKind) -> Texts:
    if header.name in kind.unique:
        return _codes(cells)
    cells = written(cells) if cells.dtype in (pl.String, MIXED) else as_text(cells)
    if kind is SALES and header.name == "date" and any(":" in cell for cell in header.samples):
        cells = cells.str.replace(CLOCK, "")  # Days repeat, and are then read once each.
    raw = Texts.of(cells)
    if (bare := as_text(pl.Series(raw.values))).equals(pl.Series(raw.values)):
        return raw
    distinct = Texts.of(bare)
    return Texts(distinct.values, np.append(distinct.places, -1)[raw.places])


def _codes(cells: pl.Series) -> Texts:
    if cells.dtype != pl.String:
        return Texts.of(as_text(cells), repeats=False)
    codes = Texts.of(cells, repeats=False)  # It keeps its order and initials for later steps.
    return codes if is_trimmed(cells, codes.initials) else Texts.of(trimmed(cells), repeats=False)


def _with_plain_breaks(table: Table, decimal: str) -> Table:
    for name in filter(table.texts.__contains__, BREAKS):
        cells, faults = plain_cells(name, table.texts[name].series, decimal)
        table = table.with_texts(**{name: Texts.of(cells, repeats=False)})
        if faults:
            table = table.refusing(name, np.array(list(faults)), list(faults.values()))
    return table


def _passed_through(column: pl.Series) -> pl.Series:
    """A workbook's column of true numbers stays numbers. Any other text stays as it is."""
    if column.dtype != MIXED:
        return column
    text, numbers = written(column), column.struct.field("number")
    if numbers.count() == text.count() and not text.str.contains(r"^0\d|^\d{19}").any():
        whole = text.cast(pl.Int64, strict=False)
        return whole if whole.count() == text.count() else numbers
    return text
