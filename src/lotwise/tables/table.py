"""A sheet with its meaning: the known columns by name, as text or numbers, and the others."""

import re
from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from lotwise.columns import COLUMNS, REQUIRED
from lotwise.errors import InputError
from lotwise.model.arrays import Floats, Ints
from lotwise.tables import layout
from lotwise.tables.fields import ESCAPED, is_result_file, is_result_name
from lotwise.tables.headers import Header, Vocabulary
from lotwise.tables.numbers import Parsed, read_numbers
from lotwise.tables.reading import Reading
from lotwise.tables.sheet import MARKS, Sheet, as_text


@dataclass
class Table:
    """`unread` has the row, column, cell and reason for each cell that could not be read."""

    size: int
    headers: list[Header]
    texts: dict[str, pl.Series]
    numbers: dict[str, Floats]
    unread: pl.DataFrame
    others: list[pl.Series]
    notes: list[str]
    first_rows: pl.DataFrame

    def keep(self, rows: Ints) -> "Table":
        places = pl.DataFrame({"row": rows}).with_row_index("new")
        unread = self.unread.join(places, on="row", maintain_order="left")
        return replace(
            self,
            size=len(rows),
            texts={name: column.gather(rows) for name, column in self.texts.items()},
            numbers={name: values[rows] for name, values in self.numbers.items()},
            unread=unread.with_columns(row=pl.col("new").cast(pl.Int64)).drop("new"),
            others=[column.gather(rows) for column in self.others],
        )

    def refuse(self, rows: Ints, column: str, reason: pl.Expr, **more: pl.Series) -> None:
        found = pl.DataFrame({"row": pl.Series(rows, dtype=pl.Int64), "cell": None} | more)
        found = found.select(
            "row", pl.col("cell").cast(pl.String), column=pl.lit(column), reason=reason
        )
        self.unread = pl.concat([self.unread, found])


def read_table(sheet: Sheet, reading: Reading, vocabulary: Vocabulary) -> Table:
    if is_result_file(sheet.headers):
        _strip_results(sheet)
    layout.absorb_units(sheet, vocabulary)
    headers = vocabulary.read_all(sheet.headers, sheet.notes)
    if sheet.cells.height:
        layout.drop_furniture(sheet, headers, vocabulary)
    if not sheet.cells.height:
        raise InputError("The table has no rows below its header: add a row for each item.")
    cells = sheet.cells.get_columns()
    headers = [_by_content(each, column) for each, column in zip(headers, cells, strict=False)]
    numeric = [k for k, each in enumerate(headers) if each.is_number]
    parsed = read_numbers(
        [cells[k] for k in numeric], [headers[k] for k in numeric],
        reading.decimal, sheet.separator, sheet.notes,
    )  # fmt: skip
    schema = {"row": pl.Int64, "cell": pl.String, "column": pl.String, "reason": pl.String}
    table = Table(
        sheet.cells.height,
        headers,
        {},
        {},
        pl.DataFrame(schema=schema),
        [],
        sheet.notes,
        sheet.cells[range(min(sheet.cells.height, 20))],
    )
    for k, numbers in zip(numeric, parsed, strict=True):
        _add_numbers(table, headers[k], numbers)
    for k, column in enumerate(cells):
        header = headers[k] if k < len(headers) else Header("")
        if header.column and header.column.kind == "text":
            table.texts[header.column.name] = as_text(column)
        elif not header.column and (header.text or as_text(column).count()):
            table.others.append(_passed_through(column).alias(header.text or f"column_{k + 1}"))
    if sheet.separator:
        _refuse_overruns(table, sheet)
    return _without_totals(table, vocabulary.key)


def _strip_results(sheet: Sheet) -> None:
    """Leave the inputs of a file that lotwise wrote, with their text as it was."""
    kept = [k for k, text in enumerate(sheet.headers) if not is_result_name(text)]
    cells = sheet.cells.select(pl.nth(*kept, *range(len(sheet.headers), sheet.cells.width)))
    sheet.headers = [sheet.headers[k] for k in kept]
    if sheet.separator:
        cells = cells.with_columns(pl.col(pl.String).str.replace(f"^'({ESCAPED[1:]})", "${1}"))
        sheet.headers = [re.sub(f"^'(?={ESCAPED[1:]})", "", text) for text in sheet.headers]
    cells.columns = [f"c{k}" for k in range(cells.width)]
    sheet.cells = cells
    sheet.notes.append("This is a result file: its inputs were read, and its results are replaced.")


def _by_content(header: Header, cells: pl.Series) -> Header:
    """A holding cost that is written in percent throughout is a holding rate."""
    if header.column != COLUMNS["holding_cost"] or cells.dtype != pl.String:
        return header
    percent = r"%\s*$|^\x{e001}|^\s*$"
    throughout = all(part.str.contains(percent).all() for part in (cells.head(), cells))
    if throughout and header.unit.name in ("", "year") and as_text(cells).count():
        return Header(header.text, COLUMNS["holding_rate"])
    return header


def _add_numbers(table: Table, header: Header, parsed: Parsed) -> None:
    assert header.column is not None
    name, values = header.column.name, parsed.values
    table.numbers[name] = values
    if name == "rework_rate" and not header.mapped:
        shares = not header.unit.name and 0 < np.fmax.reduce(values) < 1
        if shares or parsed.percents > np.count_nonzero(values > 0):
            raise rework_rate_error(header.text)
    if header.unit.name == "percent" and not parsed.percents and 0 < np.fmax.reduce(values) < 0.01:
        table.notes.append(
            f'Warning: "{header.text}" was read in percent, so its largest value is '
            f"{np.fmax.reduce(values) * 100:g}%. If its values are shares, take % out of the "
            "header."
        )
    if parsed.bad_rows.size:
        reason = pl.format(f'{name} is "{{}}": {{}}.', pl.col("cell").str.slice(0, 60), "remedy")
        more = {"cell": pl.Series(parsed.bad_cells), "remedy": pl.Series(parsed.remedies)}
        table.refuse(parsed.bad_rows, name, reason, **more)


def rework_rate_error(header: str) -> InputError:
    return InputError(
        f'"{header}" holds shares, but rework_rate is a speed in units a year. If it is the share '
        f'of a run that needs rework, use --map "{header}=defect_rate" and give --rework-rate.'
    )


def _passed_through(column: pl.Series) -> pl.Series:
    """A workbook's column of true numbers stays numbers. Any other text stays as it is."""
    if column.dtype != pl.String or not (marked := column.str.contains(f"^[{MARKS}]")).any():
        return column
    text = column.str.strip_chars_start(MARKS)
    if marked.all() and not text.str.contains(r"^0\d|^\d{19}").any():
        whole = text.cast(pl.Int64, strict=False)
        return whole if whole.count() == text.count() else text.cast(pl.Float64, strict=False)
    return text


def _refuse_overruns(table: Table, sheet: Sheet) -> None:
    """A row with more cells than the header has probably slipped sideways."""
    named = max((k + 1 for k, text in enumerate(sheet.headers) if text), default=0)
    for k, column in enumerate(sheet.cells.get_columns()[named:], named):
        filled = as_text(column).is_not_null()
        if k < len(sheet.headers):
            # The header ends in separators, so this may be a true column that has no name.
            # A slip is likely only where commas part the cells and a stray number stands here.
            if sheet.separator != "," or filled.all():
                continue
            filled = as_text(column).str.contains(r"^[\d.\s%]+$")
        reason = (
            f'The row has more cells than the header, so a "{sheet.separator}" inside a name or '
            "a number has split it: put that cell in quotes."
        )
        if (rows := filled.arg_true().to_numpy()).size:
            fresh = rows[~np.isin(rows, table.unread.filter(column="")["row"].to_numpy())]
            table.refuse(fresh, "", pl.lit(reason))


def _without_totals(table: Table, key: str) -> Table:
    labels = [table.texts["item"]] if "item" in table.texts else []
    if not labels or labels[0].null_count():
        others = [column for column in table.others if column.dtype == pl.String]
        labels = (
            labels or [pl.Series([None], dtype=pl.String).new_from_index(0, table.size)]
        ) + others
    required = [table.numbers[name] for name in REQUIRED if name in table.numbers]
    totals = layout.total_rows(labels, table.numbers.get(key), required)
    if not 0 < totals.size < table.size:
        return table
    name = labels[0][int(totals[-1])]
    table.notes.append(f"Skipped {totals.size:,} total row(s)" + (f': "{name}".' if name else "."))
    return table.keep(np.setdiff1d(np.arange(table.size), totals, assume_unique=True))
