"""From a grid to a table."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import polars as pl

from lotwise.columns import COLUMNS, REQUIRED
from lotwise.errors import InputError
from lotwise.files.formulas import unescaped, unescaped_header
from lotwise.files.grid import MIXED, Grid, as_text, samples, written
from lotwise.files.read import read_grid
from lotwise.intake import layout
from lotwise.intake.headers import Header, Vocabulary
from lotwise.intake.numbers import Parsed, read_numbers
from lotwise.intake.settings import Settings
from lotwise.intake.table import Table, Texts
from lotwise.notices import Notice, warning
from lotwise.planning.fields import is_result_file, is_result_name

_SELDOM_REPEATED = ("item", "defect_history")


def open_grid(source: Any, settings: Settings, vocabulary: Vocabulary, sheet: str | None) -> Grid:
    return read_grid(
        source, vocabulary, sheet, settings.encoding, settings.decimal, settings.progress
    )


def read_table(grid: Grid, vocabulary: Vocabulary, decimal: str | None) -> Table:
    if is_result_file(grid.headers):
        grid = _without_results(grid)
    grid = layout.with_units_row(grid, vocabulary)
    headers, notices = vocabulary.read_all(grid.headers)
    grid = grid.noting(*notices)
    if grid.cells.height:
        grid = layout.without_furniture(grid, headers, vocabulary)
    if not grid.cells.height:
        raise InputError("The table has no rows below its header: add a row for each item.")
    headers = [_by_content(each, column) for each, column in zip(headers, grid.cells, strict=False)]
    table = Table(grid.cells.height, headers=with_samples(headers, grid), notices=grid.notices)
    table = _with_texts(_with_numbers(table, grid, decimal), grid)
    if grid.separator:
        table = _refusing_overruns(table, grid)
    return _without_totals(table, vocabulary.key)


def with_samples(headers: Sequence[Header], grid: Grid) -> list[Header]:
    pairs = zip(headers, samples(grid.cells), strict=False)
    return [replace(header, sample=sample) for header, sample in pairs]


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
        return Header(header.text, COLUMNS["holding_rate"])
    return header


def _with_numbers(table: Table, grid: Grid, decimal: str | None) -> Table:
    places = [k for k, each in enumerate(table.headers) if each.is_number]
    headers = [table.headers[k] for k in places]
    columns = [grid.cells.to_series(k) for k in places]
    found, notices = read_numbers(columns, headers, decimal, grid.separator)
    table = table.noting(*notices)
    for header, parsed in zip(headers, found, strict=True):
        table = table.with_numbers(**{header.name: parsed.values}).noting(*_doubts(header, parsed))
        if parsed.faults:
            table = table.refusing(header.name, parsed.bad_rows, parsed.faults)
    return table


def _doubts(header: Header, parsed: Parsed) -> list[Notice]:
    """What a column's values say against its header."""
    values = parsed.values
    if header.name == "rework_rate" and not header.mapped:
        shares = not header.unit.name and 0 < np.fmax.reduce(values) < 1
        if shares or parsed.percents > np.count_nonzero(values > 0):
            raise rework_rate_error(header.text)
    if header.unit.name == "percent" and not parsed.percents and 0 < np.fmax.reduce(values) < 0.01:
        text = '"{value}" was read in percent, so its largest value is {most:g}%.'
        remedy = "If its values are shares, take % out of the header."
        most = float(np.fmax.reduce(values)) * 100
        return [warning("tiny-percent", text, remedy, value=header.text, most=most)]
    return []


def rework_rate_error(header: str) -> InputError:
    notice = Notice(
        "share-for-speed", '"{value}" holds shares, but {column} is a speed in units a year.',
        "If it is the share of a run that needs rework, use {@map:{value}=defect_rate} and give "
        "{@rework_rate}.",
        column="rework_rate", value=header,
    )  # fmt: skip
    return InputError(notice)


def _with_texts(table: Table, grid: Grid) -> Table:
    """Add the columns of text, and those that pass through."""
    texts, others = {}, []
    for k, column in enumerate(grid.cells):
        header = table.headers[k] if k < len(table.headers) else Header("")
        if header.column and header.column.kind == "text":
            texts[header.name] = Texts.of(as_text(column), header.name not in _SELDOM_REPEATED)
        elif not header.column and (header.text or as_text(column).count()):
            others.append(_passed_through(column).alias(header.text or f"column_{k + 1}"))
    return replace(table, texts=texts, others=others)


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


def _without_totals(table: Table, key: str) -> Table:
    labels = [table.text("item").series]
    if labels[0].null_count():
        labels += [column for column in table.others if column.dtype == pl.String]
    required = [table.numbers[name] for name in REQUIRED if name in table.numbers]
    totals = layout.total_rows(labels, table.numbers.get(key), required)
    if not 0 < totals.size < table.size:
        return table
    name = labels[0][int(totals[-1])]
    text = "Skipped {count:,} total row(s)" + (': "{value}".' if name else ".")
    table = table.noting(Notice("skipped", text, count=totals.size, value=name))
    return table.keep(np.setdiff1d(np.arange(table.size), totals, assume_unique=True))
