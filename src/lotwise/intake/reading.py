"""From a grid to a table."""

from collections.abc import Collection
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np
import polars as pl

from lotwise.columns import BREAKS, COLUMNS, rivals
from lotwise.errors import InputError
from lotwise.files.cells import MIXED, as_text, written
from lotwise.files.formulas import unescaped, unescaped_header
from lotwise.files.grid import Grid
from lotwise.files.paths import split_sheet
from lotwise.files.read import read_grid
from lotwise.intake import layout
from lotwise.intake.break_cells import plain_cells
from lotwise.intake.dates import CLOCK
from lotwise.intake.doubts import about_values
from lotwise.intake.header import ITEMS, SALES, Header, TableKind
from lotwise.intake.headers import described, read_headers, with_samples
from lotwise.intake.numbers import Parsed, read_numbers
from lotwise.intake.settings import Settings
from lotwise.intake.shares import with_one_scale
from lotwise.intake.table import Table, Texts
from lotwise.intake.totals import without_sums
from lotwise.intake.trace import Trace
from lotwise.intake.two_rows import with_one_header
from lotwise.intake.unit_cells import has_own_units, split_cells, with_row_units
from lotwise.intake.units import PER_SHARE, Unit
from lotwise.intake.values import shown
from lotwise.intake.vocabulary import Vocabulary
from lotwise.intake.worksheet import upright
from lotwise.model.arrays import fill
from lotwise.notices import Notice, warning
from lotwise.planning.fields import is_result_file, is_result_name

_ZERO_IS_NONE = (
    "max_lot",
    "lot_multiple",
    "max_shipment",
    "max_cycle_days",
    "current_lot",
    "backorder_cost",
    "shipment_multiple",
)


def read_table(
    source: Any, kind: TableKind, settings: Settings, place: str, sheet: str | None = None
) -> Table:
    vocabulary = Vocabulary(kind, settings.map)
    return table_of(open_grid(source, vocabulary, settings, sheet), vocabulary, settings, place)


def open_grid(source: Any, vocabulary: Vocabulary, settings: Settings, sheet: str | None) -> Grid:
    source, named = split_sheet(source)
    return read_grid(
        source, vocabulary, named or sheet, settings.encoding, settings.decimal, settings.progress
    )


def preview(
    source: Any, kind: TableKind, settings: Settings, sheet: str | None = None
) -> tuple[Grid, list[Header]]:
    """The headers as a table would have them, or each on its own if they raise a question."""
    vocabulary = Vocabulary(kind, settings.map)
    grid, is_result = _laid_out(
        open_grid(source, vocabulary, settings, sheet), vocabulary, settings
    )
    try:
        headers = read_headers(grid, vocabulary, (), is_result)[0]
    except InputError:
        alone = with_samples([vocabulary.read(text) for text in grid.headers], grid)
        headers = [each.unread() if each.unit.unknown else each for each in alone]
    return grid, list(map(_by_content, headers, grid.cells))


def _laid_out(grid: Grid, vocabulary: Vocabulary, settings: Settings) -> tuple[Grid, bool]:
    """With one row of headers, and whether it is a result file."""
    grid = upright(grid, vocabulary)
    if is_result := is_result_file(grid.headers):
        if "buyer_count" in grid.headers and not settings.has_buyers:
            text = "this result was planned for several buyers, who are now taken as one."
            grid = grid.noting(warning("no-buyers", text, "Give {@buyers} again."))
        grid = _without_results(grid)
    else:
        grid = layout.without_label_rows(with_one_header(grid, vocabulary), vocabulary)
    return layout.with_units_row(grid, vocabulary), is_result


def table_of(grid: Grid, vocabulary: Vocabulary, settings: Settings, place: str = "") -> Table:
    grid, is_result = _laid_out(grid, vocabulary, settings)
    fixed = settings.overrides if vocabulary.kind is ITEMS else {}
    headers, notices = read_headers(grid, vocabulary, fixed, is_result, settings.by_periods)
    grid = grid.noting(*notices)
    if grid.cells.height:
        grid = layout.without_furniture(grid, headers, vocabulary)
    if not grid.cells.height:
        raise InputError("The table has no rows below its header: add a row for each item.")
    headers = [_by_content(each, column) for each, column in zip(headers, grid.cells, strict=False)]
    table = Table(
        grid.cells.height,
        headers=headers,
        notices=[*described(headers), *grid.notices],
        rows=grid.rows,
        place=place,
    )
    table = _with_numbers(table, grid, settings.decimal, fixed, is_result)
    table = _with_texts(table, grid, vocabulary.kind)
    table = _with_plain_breaks(table, "point" if is_result else settings.decimal or table.decimal)
    if grid.separator:
        table = _refusing_overruns(table, grid)
    return without_sums(table, vocabulary.kind, is_result)


def _without_results(grid: Grid) -> Grid:
    """The inputs of a file that lotwise wrote, with their text as it was."""
    kept = [k for k, text in enumerate(grid.headers) if not is_result_name(text)]
    cells = grid.cells.select(pl.nth(*kept, *range(len(grid.headers), grid.cells.width)))
    headers = [grid.headers[k] for k in kept]
    if grid.separator:
        cells = cells.with_columns(unescaped(pl.col(pl.String)))
        headers = [unescaped_header(text) for text in headers]
    text = "This is a result file: its inputs were read, and its results are replaced."
    return replace(grid, headers=headers, cells=cells).noting(Notice("result-file", text))


def _by_content(header: Header, cells: pl.Series) -> Header:
    """A holding cost that is written in percent throughout is a holding rate."""
    if header.column != COLUMNS["holding_cost"] or cells.dtype not in (pl.String, MIXED):
        return header

    def throughout(part: pl.Series) -> bool:
        percent = written(part).str.contains(r"%\s*$|^\s*$")
        return (percent | part.struct.field("is_percent") if part.dtype == MIXED else percent).all()

    yearly = header.unit.name in ("", "year")
    if yearly and throughout(cells.head()) and throughout(cells) and as_text(cells).count():
        return replace(header, column=COLUMNS["holding_rate"], unit=Unit())
    return header


def _with_numbers(
    table: Table, grid: Grid, decimal: str | None, fixed: Collection[str], is_result: bool
) -> Table:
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
    found, notices, mark = read_numbers(
        columns, headers, decimal or grid.decimal or None, grid.separator
    )
    table = replace(table, separator=grid.separator, decimal=mark)
    if mark == "comma" and not decimal:
        notices.insert(0, Notice("decimal", "Numbers were read with a decimal comma."))
    if not is_result:  # Its shares are shares, also where they were refused.
        found, more = with_one_scale(headers, found, {*fixed, *units})
        notices += more
    table = table.noting(*notices)
    for header, parsed in zip(headers, found, strict=True):
        if not {header.name, *rivals(header.name)} & {*fixed, *units}:
            table = table.noting(*about_values(header, parsed.values, parsed.percent_rows.size))
        table = _with_column(table, header, parsed)
        if header.name in units:
            table = with_row_units(table, header, units[header.name], header.name in beside)
    return _per_piece(table)


def _with_column(table: Table, header: Header, parsed: Parsed) -> Table:
    name, values = header.name, parsed.values
    if name in _ZERO_IS_NONE and (zero := values == 0).any():
        values = np.where(zero, np.nan, values)
        text = "{column} is 0 for {count:,} item(s), read as none."
        table = table.noting(Notice("zero", text, column=name, count=int(zero.sum())))
    table = table.with_numbers(**{name: values})
    if header.unit and header.unit.name not in PER_SHARE:
        table = replace(table, units={**table.units, name: np.array(header.unit)})
    if parsed.faults:
        table = table.refusing(name, parsed.bad_rows, parsed.faults)
    rows, place = table.rows, table.place or "the table"

    def trace(row: int) -> Trace | None:
        where = f"row {rows[row]} of {place}" if rows[0] else place  # A worksheet has no such row.
        text = f'"{header.text}" in {where} is {shown(float(values[row]))}.'
        return None if np.isnan(values[row]) else Trace(text)

    return table.tracing(name, trace)


def _per_piece(table: Table) -> Table:
    """A routing's times may be for a base quantity. A price must have one price unit only."""
    for header in table.headers:
        if header.name == "unit_cost" and header.unit.per != 1 and "price_unit" in table:
            text = '"{value}" is for {per:,g} units, but price_unit is given too:'
            remedy = "ignore one of them with {@map:HEADER=ignore}."
            raise InputError(
                Notice("said-twice", text, remedy, value=header.text, per=header.unit.per)
            )
    if "base_quantity" not in table:
        return table
    base = table.numbers["base_quantity"]
    for name in table.numbers.keys() & {"piece_time", "rework_piece_time"}:
        unsure = table.says("base_quantity") & ~(base > 0) & table.says(name)
        text = "base_quantity is not a number above 0:"
        table = table.refusing(name, unsure, Notice("base", text, "correct it.", column=name))
        units = np.broadcast_to(table.units[name], table.size)
        each = cache(lambda unit, count: replace(unit, per=count) if count > 0 else unit)
        table = replace(
            table,
            units={**table.units, name: np.array(list(map(each, units, fill(base, 0).tolist())))},
        )
    return table.without("base_quantity")


def _with_texts(table: Table, grid: Grid, kind: TableKind) -> Table:
    """Add the columns of text, and those that pass through."""
    texts, others = {}, []
    for k, column in enumerate(grid.cells):
        header = table.headers[k] if k < len(table.headers) else Header("")
        if header.column and not header.column.is_number:
            texts[header.name] = _texts(header, column, kind)
        if (header.is_kept or not header.column) and (header.text or as_text(column).count()):
            others.append(_passed_through(column).alias(header.text or f"column_{k + 1}"))
    return replace(table, texts=texts, others=others)


def _texts(header: Header, cells: pl.Series, kind: TableKind) -> Texts:
    if header.name in kind.unique:
        return Texts.of(as_text(cells), repeats=False)
    cells = written(cells) if cells.dtype in (pl.String, MIXED) else as_text(cells)
    if kind is SALES and header.name == "date" and any(":" in cell for cell in header.samples):
        cells = cells.str.replace(CLOCK, "")  # Days repeat, and are then read once each.
    raw = Texts.of(cells)
    if (bare := as_text(pl.Series(raw.values))).equals(pl.Series(raw.values)):
        return raw
    trimmed = Texts.of(bare)
    return Texts(trimmed.values, np.append(trimmed.places, -1)[raw.places])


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


def _refusing_overruns(table: Table, grid: Grid) -> Table:
    """A row with more cells than the header has probably slipped sideways."""
    named = max((k + 1 for k, text in enumerate(grid.headers) if text), default=0)
    notice = Notice(
        "slipped",
        'The row has more cells than the header, so a "{mark}" inside a name or a number has '
        "split it:", "put that cell in quotes.", mark=grid.separator,
    )  # fmt: skip
    for k, column in enumerate(grid.cells.get_columns()[named:], named):
        filled = as_text(column).is_not_null()
        if k < len(grid.headers):
            # The header ends in separators, so this may be a true column that has no name.
            # A slip is likely only where commas part the cells and a stray number stands here.
            if grid.separator != "," or filled.all():
                continue
            filled = as_text(column).str.contains(r"^[\d.\s%]+$")
        if (rows := filled.arg_true().to_numpy()).size:
            table = table.refusing("", rows, notice)
    return table
