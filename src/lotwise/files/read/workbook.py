"""Excel and OpenDocument workbooks: find the sheet with the items.

Cells are read with their formats. Without them an error cell would pass for an empty one, and
8% under a header that says % would be divided by 100 twice.
"""

import io
import warnings
import zipfile
from collections.abc import Generator
from contextlib import contextmanager
from functools import partial
from itertools import islice

import numpy as np

from lotwise.errors import InputError, LotwiseError
from lotwise.files.grid import HEADER_ROWS, Grid, Guide, Number, Row, Sheets, frame_of
from lotwise.files.read.ods import ods_sheets
from lotwise.files.size import MOST_COLUMNS, MOST_UNPACKED_BYTES, MOST_WORKBOOK_CELLS, within
from lotwise.notices import Notice, quoted
from lotwise.progress import Progress


def sheet_names(data: bytes) -> list[str]:
    """Those that are visible."""
    with _opening():
        return [name for name, (shown, _) in _open(data).items() if shown]


@contextmanager
def _opening() -> Generator[None, None, None]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # They concern styles and extensions, not values.
            yield
    except (LotwiseError, MemoryError):
        raise
    except Exception as error:  # A damaged file can fail anywhere inside these libraries.
        raise InputError(
            f"The workbook cannot be opened ({error}). It may be damaged, protected by a "
            "password, or not a workbook: save it again as .xlsx or CSV."
        ) from None


def read_workbook(data: bytes, name: str | None, guide: Guide, progress: Progress) -> Grid:
    with _opening():
        sheets = _open(data)
        chosen = _choose(sheets, None if name is None else str(name), guide)
        rows, numbers, cells = [], [], 0
        for number, row in enumerate(sheets[chosen][1](), 1):
            while row and row[-1] is None:
                row.pop()
            if row:
                rows.append(row)
                numbers.append(number)
                cells += len(row)
                within(len(row), MOST_COLUMNS, "columns")
                within(cells, MOST_WORKBOOK_CELLS, "cells or more")
                if not len(rows) % 2000:
                    progress("Reading rows", len(rows), 0)
    top = _plain(rows[:HEADER_ROWS]) or [[]]
    place, _ = guide.find_header(top)
    notices = [Notice("sheet", 'Read the sheet "{value}".', value=chosen)] * (len(sheets) > 1)
    titles = [" ".join(row) for row in top[: max(place, 0)]]
    headers = top[place] if place >= 0 else []
    return Grid(
        headers,
        frame_of(rows[place + 1 :], len(headers)),
        titles,
        notices,
        rows=np.array(numbers[place + 1 :], int),
    )


def unpacked_size(data: bytes) -> int:
    """What a zipped workbook unpacks to. Python reads no more than an entry declares."""
    try:
        return sum(entry.file_size for entry in zipfile.ZipFile(io.BytesIO(data)).infolist())
    except zipfile.BadZipFile:
        return len(data)


def _plain(rows: list[Row]) -> list[list[str]]:
    return [[cell.text if isinstance(cell, Number) else cell or "" for cell in row] for row in rows]


def _open(data: bytes) -> Sheets:
    if not data.startswith(b"PK"):
        from lotwise.files.read.xls import xls_sheets

        return xls_sheets(data)
    within(unpacked_size(data), MOST_UNPACKED_BYTES, "bytes when unpacked")
    archive = zipfile.ZipFile(io.BytesIO(data))
    if "content.xml" in archive.namelist():
        return {name: (True, partial(iter, rows)) for name, rows in ods_sheets(archive).items()}
    from lotwise.files.read.xlsx import xlsx_sheets

    return xlsx_sheets(data, archive)


def _choose(sheets: Sheets, name: str | None, guide: Guide) -> str:
    if name is not None:
        for each in sheets:
            if each.strip().casefold() == name.strip().casefold():
                return each
        if name.isdecimal() and 1 <= int(name) <= len(sheets):
            return list(sheets)[int(name) - 1]
        text, remedy = 'There is no sheet "{value}":', "choose {@sheet} from {sheets}."
        raise InputError(Notice("no-sheet", text, remedy, value=name, sheets=quoted(sheets)))
    visible = [each for each, (shown, _) in sheets.items() if shown] or list(sheets)
    known = {}
    for each in visible:
        top = _plain(list(islice(sheets[each][1](), HEADER_ROWS))) or [[]]
        known[each] = guide.find_header(top)[1]
    most = max(map(len, known.values()))
    likely = [
        each
        for each, columns in known.items()
        if len(columns) == most or (guide.key in columns and len(columns) > most / 2)
    ]
    if len(likely) > 1:
        text, remedy = "The items could be on {value}:", "choose one with {@sheet}."
        raise InputError(Notice("which-sheet", text, remedy, value=quoted(likely)))
    return likely[0]
