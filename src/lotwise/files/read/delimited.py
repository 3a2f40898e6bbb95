"""CSV, TSV and ERP lists with bars."""

import csv
import re
from typing import Any

import numpy as np
import polars as pl

from lotwise.files.cells import frame_of
from lotwise.files.grid import HEADER_ROWS, Grid, HeaderGuide
from lotwise.files.size import MOST_COLUMNS, MOST_ROWS, check_size
from lotwise.notices import Notice, warning

_SEPARATORS = ",;\t|"
_PLAIN = re.compile(r"-?[\d.,]+([eE][-+]?\d+)?")
_CLEAR = re.compile(r"0[.,]\d+|\d+[.,](\d\d?|\d{4,})")
_LARGE = 1_000_000  # Bytes.


def read_delimited(data: bytes, guide: HeaderGuide, decimal: str | None) -> Grid:
    """The grid of UTF-8 text, split by the separator that makes the best header."""
    data = data.rstrip(b"\x1a\0")
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if b"\f" in data:
        data = data.replace(b"\f", b"")
    check_size(data.count(b"\n") - 1, MOST_ROWS, "rows")
    declared = re.match(rb'"?sep=([ -~\t])"?[,;\t ]*\n', data, re.IGNORECASE)
    data = data[declared.end() :] if declared else data
    lines = data[:1_000_000].decode(errors="ignore").split("\n", HEADER_ROWS)[:HEADER_ROWS]
    candidates = []
    used = [separator for separator in _SEPARATORS if any(separator in line for line in lines)] or [
        ","
    ]
    for separator in declared[1].decode() if declared else used:
        rows, ends = _rows(lines, separator)
        place, named = guide.find_header(rows)
        if place < 0:
            rows, ends, place = [[""] * max(map(len, rows)), *rows], [0, *ends], 0
        span = [0, *ends][place:][:2]
        candidates.append((len(named), len(rows[place]), separator, [[], *rows][place:], span))
    best = max(candidates, key=lambda candidate: candidate[:2])
    _, width, separator, (above, headers, *rows), (start, end) = best
    check_size(width, MOST_COLUMNS, "columns")
    cells, mark, has_quotes = None, "", b'"' in data
    if len(data) > _LARGE and not has_quotes:
        numeric = [k for k, text in enumerate(headers) if guide.holds_numbers(text)]
        first = {
            place: [row[place] for row in rows[:-1] if place < len(row) and row[place]]
            for place in numeric
        }
        if (mark := _clear_mark(first)) and decimal in (None, mark):
            cells = _plain_numbers(data, end, separator, width, first, mark)
        mark = "" if cells is None else mark
    if cells is None:
        cells = _cells(
            data[sum(len(line.encode()) + 1 for line in lines[:end]) :], separator, width
        )
    cut_short = headers and headers[-1].strip() and cells.to_series(width - 1).has_nulls()
    if cut_short and cells.width == width and not has_quotes:
        above_cells = sum(line.count(separator) for line in lines[:end])
        cut_short = data.count(separator.encode()) - above_cells != (width - 1) * cells.height
    notices = _short_rows(data, end, separator, width) if cut_short else []
    first_row = np.array(end + 1 + bool(declared))
    return Grid(headers, cells, lines[:start], notices, separator, first_row, above, mark)


def _short_rows(data: bytes, skip: int, separator: str, width: int) -> list[Notice]:
    """A warning if some rows have fewer cells than the header.

    Some programs leave out a row's last empty cells, but a cut or slipped row looks the same.
    """
    lines = pl.Series([data]).cast(pl.String).str.split("\n")[0].slice(skip)
    lines = lines.str.replace_all(r'"[^"]*"', "…") if b'"' in data else lines
    cells = lines.str.count_matches(separator, literal=True) + 1
    short = lines.filter((cells < width) & (cells > width / 2) & lines.str.contains(r"\d"))
    return [
        warning(
            "short-rows",
            '{count:# row has|# rows have} fewer cells than the header, such as "{value}".',
            "The last cells were taken as empty: check that the row is not cut off or shifted.",
            count=len(short), value=line[:50],
        )
        for line in short.head(1)
    ]  # fmt: skip


def _clear_mark(first: dict[int, list[str]]) -> str:
    """The decimal mark, if the first numbers leave no doubt of it."""
    cells = (cell for column in first.values() for cell in column)
    marks = {"point" if "." in cell else "comma" for cell in cells if _CLEAR.fullmatch(cell)}
    return marks.pop() if len(marks) == 1 else ""


def _plain_numbers(
    data: bytes, skip: int, separator: str, width: int, first: dict[int, list[str]], mark: str
) -> pl.DataFrame | None:
    """The cells with their plain numbers parsed by Polars, or None if that is not safe.

    This takes an eighth off the command's time for a million rows that a program wrote.
    """
    plain = [k for k, cells in first.items() if all(map(_PLAIN.fullmatch, cells))]
    schema = {f"c{k}": pl.Float64 if k in plain else pl.String for k in range(width)}
    form: dict[str, Any] = {"separator": separator, "decimal_comma": mark == "comma"}
    try:
        cells = _read_csv(data, skip, schema=schema, **form)
    except pl.exceptions.PolarsError:
        return None
    other = "." if mark == "comma" else ","
    mixed = first.keys() - plain if other != separator else ()
    if any(cells[f"c{place}"].str.contains(other, literal=True).any() for place in mixed):
        return None  # Which mark holds is then for all the columns together to say.
    if mark == "comma":  # Polars would take 1.000 for 1, so every point must stand in a text.
        points = data.count(b".") - b"".join(data[:_LARGE].split(b"\n")[:skip]).count(b".")
        texts = (column for column in cells if points and column.dtype == pl.String)
        if points != sum(column.str.count_matches(".", literal=True).sum() for column in texts):
            return None
    return cells


def _rows(lines: list[str], separator: str) -> tuple[list[list[str]], list[int]]:
    """The rows, and the line that each ends on. A cell may wrap inside its quotes."""
    try:
        reader = csv.reader((f"{line}\n" for line in lines), delimiter=separator,
                            skipinitialspace=True, strict=True)  # fmt: skip
        rows = [(row, reader.line_num) for row in reader]
    except csv.Error:
        # A stray quote must not swallow the rows below it, so each line stands alone.
        rows = [(_split(line, separator), k + 1) for k, line in enumerate(lines)]
    return [row for row, _ in rows], [end for _, end in rows]


def _split(line: str, separator: str) -> list[str]:
    """The cells of a single line."""
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        return line.split(separator)


def _cells(body: bytes, separator: str, width: int) -> pl.DataFrame:
    """The rows below the header, as columns of text.

    Polars is quick, but defined only for quotes that follow the standard. Python is lenient.
    """
    if not re.search(rb"\S", body):
        return frame_of([], width)
    if b'"' not in body or _well_quoted(body, separator):
        for spare in (0, 2, 32):  # Spare columns catch the rows that run over.
            try:
                schema = {f"c{k}": pl.String for k in range(width + spare)}
                return _read_csv(
                    body, 0, separator=separator, schema=schema, missing_columns="insert"
                )
            except pl.exceptions.PolarsError:
                continue
    return frame_of(_rows(body.decode().split("\n"), separator)[0], width)


def _read_csv(data: bytes, skip: int, **form: Any) -> pl.DataFrame:
    if data.startswith(b"x"):  # Polars takes "x^" for the start of a zlib stream.
        data, skip = b"\n" + data, skip + 1
    return pl.read_csv(data, has_header=False, skip_lines=skip, truncate_ragged_lines=False, **form)


def _well_quoted(body: bytes, separator: str) -> bool:
    """Whether all quotation marks follow the CSV standard."""
    end = rf"\x{ord(separator):02x}\n"
    field = rf'(?:"(?:[^"]|"")*"|[^"{end}]*)'
    text = pl.Series([body]).cast(pl.String)
    return bool(text.str.contains(rf"\A(?:{field}[{end}])*{field}\z").item())
