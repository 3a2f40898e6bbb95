"""Excel and OpenDocument workbooks: find the sheet with the items.

Cells are read with their formats. Without them an error cell would pass for an empty one, and
8% under a header that says % would be divided by 100 twice.
"""

import io
import zipfile
from collections.abc import Generator, Sequence
from contextlib import contextmanager
from functools import cache
from itertools import islice, zip_longest
from typing import Any

import numpy as np
import polars as pl

from lotwise.errors import InputError, LotwiseError, input_error
from lotwise.files.cells import Number, cell_of
from lotwise.files.grid import HEADER_ROWS, Grid, HeaderGuide
from lotwise.files.read.calamine import Workbook
from lotwise.files.read.ods import ods_sheets
from lotwise.files.read.sheet import Sheet, Sheets, sheet_column
from lotwise.files.read.xlsb import xlsb_sheets
from lotwise.files.read.xlsx import xlsx_sheets
from lotwise.files.size import MOST_COLUMNS, MOST_UNPACKED_BYTES, check_size
from lotwise.notices import Notice, quoted, warning
from lotwise.progress import Progress


def sheet_names(data: bytes) -> list[str]:
    """The names of a workbook's visible sheets."""
    with _opening():
        return [name for name, (shown, _) in _open(data).items() if shown]


@contextmanager
def _opening() -> Generator[None, None, None]:
    """A context that turns any failure to read a workbook into a message."""
    try:
        yield
    except (LotwiseError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A damaged file can fail anywhere, even by a panic in Rust.
        raise InputError(
            f"The workbook cannot be opened ({error}). It may be damaged, protected by a "
            "password, or not a workbook: save it again as .xlsx or CSV."
        ) from None


def read_workbook(data: bytes, name: str | None, guide: HeaderGuide, progress: Progress) -> Grid:
    """The grid of the sheet with this name, or of the one that the guide recognises."""
    with _opening():
        sheets = {name: (shown, cache(read)) for name, (shown, read) in _open(data).items()}
        chosen = _choose(sheets, None if name is None else str(name), guide)
        sheet = sheets[chosen][1]()
    progress("Reading rows", 0, 0)
    numbers = _filled(sheet)
    top = _top(sheet)
    place, _ = guide.find_header(top)
    headers, first = (top[place], numbers[place] + 1) if place >= 0 and numbers else ([], 0)
    notices = (
        [Notice("sheet", 'Read the sheet "{value}".', value=chosen)] if len(sheets) > 1 else []
    )
    notices += _unmerge(sheet, first, headers)
    body = numbers[place + 1 :]
    if hidden := sorted(set(sheet.hidden_rows).intersection(body)):
        text = "{count:# hidden row was|# hidden rows were} read too, from row {value} on."
        remedy = "Delete them if they do not count."
        notices.append(warning("hidden-rows", text, remedy, count=len(hidden), value=hidden[0] + 1))
    return Grid(
        headers,
        _cells([sheet.rows[row] for row in body], len(headers), progress),
        [" ".join(row) for row in top[: max(place, 0)]],
        notices,
        rows=np.array(body, int) + 1,
        above=top[place - 1] if place > 0 and numbers[place - 1] + 1 == numbers[place] else (),
    )


def _filled(sheet: Sheet) -> list[int]:
    """The numbers of the rows that are not empty."""
    return [k for k, row in enumerate(sheet.rows) if any(row) or row.count("") < len(row)]


def _top(sheet: Sheet) -> list[list[str]]:
    """The first rows that are not empty, as text."""
    rows = []
    for row in islice((row for row in sheet.rows if row.count("") < len(row)), HEADER_ROWS):
        cells = [cell if type(cell) is Number else cell_of(cell) for cell in row]
        rows.append([cell.text if isinstance(cell, Number) else cell or "" for cell in cells])
        while rows[-1] and not rows[-1][-1]:
            rows[-1].pop()
    return rows or [[]]


def _unmerge(sheet: Sheet, first: int, headers: Sequence[str]) -> list[Notice]:
    """Copy each merged cell below the header into all its rows, in its first column only."""
    downwards, across = 0, []
    for (top, left), (bottom, right) in sheet.merged:
        if top < first or (value := sheet[top, left]) == "":
            continue
        downwards += bottom > top
        for row in sheet.rows[top + 1 : bottom + 1]:
            if row.count("") < len(row):  # Two rows that are merged throughout are one.
                row += [""] * (left + 1 - len(row))
                row[left] = value
        if not isinstance(value, str) and any(headers[left + 1 : right + 1]):
            across.append(top + 1)
    text = "{count:# merged cell holds for all its|# merged cells hold for all their} rows."
    notices = [Notice("merged", text, count=downwards)] if downwards else []
    text = "in row {value}, a number is merged across columns, and was read for the first only."
    remedy = "Give each column its own."
    return notices + [warning("merged", text, remedy, value=row) for row in across[:1]]


def _cells(rows: list[list[Any]], width: int, progress: Progress) -> pl.DataFrame:
    """The rows as typed columns, without the empty ones beyond the header."""
    columns = list(zip_longest(*rows, fillvalue=""))
    while len(columns) > width and columns[-1].count("") == len(rows):
        columns.pop()
    columns += [("",) * len(rows)] * (width - len(columns))
    check_size(len(columns), MOST_COLUMNS, "columns")
    series = []
    for k, column in enumerate(columns):
        progress("Reading columns", k, len(columns))
        series.append(sheet_column(column).alias(f"c{k}"))
    return pl.DataFrame(series)


def unpacked_size(data: bytes) -> int:
    """The bytes that a zipped workbook unpacks to. Python reads no more than is declared."""
    try:
        return sum(entry.file_size for entry in zipfile.ZipFile(io.BytesIO(data)).infolist())
    except zipfile.BadZipFile:
        return len(data)


def _open(data: bytes) -> Sheets:
    if not data.startswith(b"PK"):
        from lotwise.files.read.xls import xls_sheets

        return xls_sheets(data)
    check_size(unpacked_size(data), MOST_UNPACKED_BYTES, "bytes when unpacked")
    archive = zipfile.ZipFile(io.BytesIO(data))
    if "content.xml" in archive.namelist():
        return ods_sheets(archive)
    book = Workbook(data, archive)
    return xlsb_sheets(book) if book.index.endswith(".bin") else xlsx_sheets(book)


def _choose(sheets: Sheets, name: str | None, guide: HeaderGuide) -> str:
    """The sheet with this name or number, or else the only one that looks like the table."""
    if name is not None:
        for title in sheets:
            if title.strip().casefold() == name.strip().casefold():
                return title
        if name.isdecimal() and 1 <= int(name) <= len(sheets):
            return list(sheets)[int(name) - 1]
        text, remedy = 'There is no sheet "{value}":', "choose {@sheet} from {sheets}."
        raise input_error("no-sheet", text, remedy, value=name, sheets=quoted(sheets))
    visible = [title for title, (shown, _) in sheets.items() if shown] or list(sheets)
    if len(visible) == 1:
        return visible[0]
    known = {title: guide.find_header(_top(sheets[title][1]()))[1] for title in visible}
    most = max(map(len, known.values()))
    likely = [
        title
        for title, columns in known.items()
        if len(columns) == most or (guide.key in columns and len(columns) > most / 2)
    ]
    if len(likely) > 1:
        text, remedy = "The items could be on {value}:", "choose one with {@sheet}."
        raise input_error("which-sheet", text, remedy, value=quoted(likely))
    return likely[0]
