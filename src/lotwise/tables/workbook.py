"""Excel and OpenDocument workbooks: find the sheet with the items.

Cells are read with their formats. Without them an error cell would pass for an empty one, and
8% under a header that says % would be divided by 100 twice.
"""

import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice, repeat
from typing import Any

from lotwise.errors import InputError, LotwiseError
from lotwise.progress import Progress
from lotwise.tables.headers import HEADER_ROWS, Vocabulary
from lotwise.tables.ods import ods_sheets
from lotwise.tables.sheet import MARKS, NUMBER, SHARE, Sheet, cell_text, frame_of
from lotwise.tables.size import MOST_COLUMNS, MOST_UNPACKED_BYTES, MOST_WORKBOOK_CELLS, within

Row = list[str | None]
Sheets = dict[str, tuple[bool, Callable[[], Iterator[Row]]]]  # name: is it visible, its rows


def read_workbook(
    data: bytes, name: str | None, vocabulary: Vocabulary, progress: Progress
) -> Sheet:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # They concern styles and extensions, not values.
            sheets = _open(data)
            chosen = _choose(sheets, None if name is None else str(name), vocabulary)
            rows, cells = [], 0
            for row in sheets[chosen][1]():
                while row and row[-1] is None:
                    row.pop()
                if row:
                    rows.append(row)
                    cells += len(row)
                    within(len(row), MOST_COLUMNS, "columns")
                    within(cells, MOST_WORKBOOK_CELLS, "cells or more")
                    if not len(rows) % 2000:
                        progress("Reading rows", len(rows), 0)
    except (LotwiseError, MemoryError):
        raise
    except Exception as error:  # A damaged file can fail anywhere inside these libraries.
        raise InputError(
            f"The workbook cannot be opened ({error}). It may be damaged, protected by a "
            "password, or not a workbook: save it again as .xlsx or CSV."
        ) from None
    top = _plain(rows[:HEADER_ROWS]) or [[]]
    place, _ = vocabulary.find_header(top)
    notes = [f'Read the sheet "{chosen}".'] if len(sheets) > 1 else []
    titles = [" ".join(row) for row in top[:place]]
    return Sheet(top[place], frame_of(rows[place + 1 :], len(top[place])), titles, notes)


def unpacked_size(data: bytes) -> int:
    """What a zipped workbook unpacks to. Python reads no more than an entry declares."""
    try:
        return sum(entry.file_size for entry in zipfile.ZipFile(io.BytesIO(data)).infolist())
    except zipfile.BadZipFile:
        return len(data)


def _plain(rows: list[Row]) -> list[list[str]]:
    return [[(cell or "").lstrip(MARKS) for cell in row] for row in rows]


def _open(data: bytes) -> Sheets:
    if not data.startswith(b"PK"):
        return _xls_sheets(data)
    within(unpacked_size(data), MOST_UNPACKED_BYTES, "bytes when unpacked")
    archive = zipfile.ZipFile(io.BytesIO(data))
    if "content.xml" in archive.namelist():
        return {name: (True, partial(iter, rows)) for name, rows in ods_sheets(archive).items()}
    return _xlsx_sheets(data, archive)


def _choose(sheets: Sheets, name: str | None, vocabulary: Vocabulary) -> str:
    def quoted(names: Any) -> str:
        return ", ".join(f'"{each}"' for each in names)

    if name is not None:
        for each in sheets:
            if each.strip().casefold() == name.strip().casefold():
                return each
        if name.isdecimal() and 1 <= int(name) <= len(sheets):
            return list(sheets)[int(name) - 1]
        raise InputError(f'There is no sheet "{name}": choose --sheet from {quoted(sheets)}.')
    visible = [each for each, (shown, _) in sheets.items() if shown] or list(sheets)
    known = {}
    for each in visible:
        top = _plain(list(islice(sheets[each][1](), HEADER_ROWS))) or [[]]
        known[each] = vocabulary.known(top[vocabulary.find_header(top)[0]])
    most = max(map(len, known.values()))
    likely = [
        each
        for each, columns in known.items()
        if len(columns) == most or (vocabulary.key in columns and len(columns) > most / 2)
    ]
    if len(likely) > 1:
        raise InputError(f"The items could be on {quoted(likely)}: choose one with --sheet.")
    return likely[0]


def _formatted(value: object, number_format: str) -> str | None:
    text = cell_text(value)
    if number_format == "General" or not text or text[0] != NUMBER:
        return text
    if "%" in re.sub(r'"[^"]*"|[\\_*].', "", number_format):
        return SHARE + text[1:]
    if re.fullmatch("00+", number_format) and text[1:].isdigit():  # A code with leading zeros.
        return NUMBER + text[1:].zfill(len(number_format))
    return text


def _xlsx_sheets(data: bytes, archive: zipfile.ZipFile) -> Sheets:
    from openpyxl import load_workbook
    from openpyxl.utils.escape import unescape

    def book(values: bool) -> Any:
        return load_workbook(io.BytesIO(data), read_only=True, data_only=values, keep_links=False)

    def cells(sheet: Any) -> Any:
        sheet.reset_dimensions()  # Some exports declare a smaller range than they fill.
        return sheet.iter_rows()

    def text(cell: Any) -> str | None:
        value = cell.value
        if isinstance(value, str):
            return unescape(value) if "_x00" in value else value
        return None if value is None else _formatted(value, cell.number_format)

    def rows(sheet: Any) -> Iterator[Row]:
        formulas = cells(unsaved[sheet.title]) if unsaved else repeat(())
        for row, written in zip(cells(sheet), formulas, strict=False):
            texts = [text(cell) for cell in row]
            for k, cell in enumerate(written):
                if cell.data_type == "f" and texts[k] is None and row[k].data_type == "n":
                    texts[k] = "a formula with no saved value"
            yield texts

    # A program can write a formula without its value, which must not pass for an empty cell.
    valueless = re.compile(rb"(?:</f>|<f[^>]*/>)(?:<v ?/>|<v></v>)?</c>")
    parts = (name for name in archive.namelist() if "worksheets/" in name)
    unsaved = book(False) if any(valueless.search(archive.read(name)) for name in parts) else None
    return {
        sheet.title: (sheet.sheet_state == "visible", partial(rows, sheet))
        for sheet in book(True).worksheets
    }


def _xls_sheets(data: bytes) -> Sheets:
    import datetime

    import xlrd

    book = xlrd.open_workbook(file_contents=data, formatting_info=True, logfile=io.StringIO())

    def text(cell: Any) -> str | None:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code[cell.value])
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return cell_text(bool(cell.value))
        if cell.ctype == xlrd.XL_CELL_DATE:
            if cell.value < 60:
                return cell_text(datetime.timedelta(days=cell.value))
            return cell_text(xlrd.xldate_as_datetime(cell.value, book.datemode))
        style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        return _formatted(cell.value, style.format_str if style else "General") or None

    def rows(sheet: Any) -> Iterator[Row]:
        return ([text(cell) for cell in row] for row in sheet.get_rows())

    return {sheet.name: (not sheet.visibility, partial(rows, sheet)) for sheet in book.sheets()}
