"""A workbook from Excel 97 to 2003. xlrd gives its number formats and errors, unlike calamine."""

import datetime
import io
import struct
from functools import partial
from typing import Any

import xlrd

from lotwise.files.read.sheet import NOT_CALCULATED, Place, Sheet, Sheets, formatted

_BEGIN, _FORMULA, _CALCULATED_BY = 0x809, 0x006, 0x1C1  # BOF, Formula and RecalcId in [MS-XLS].
_NOTHING = (bytes(8), b"\3\0\0\0\0\0\xff\xff")  # A formula's result of 0, and of "".


def xls_sheets(data: bytes) -> Sheets:
    """The sheets of an .xls workbook, by name."""
    book = xlrd.open_workbook(file_contents=data, formatting_info=True, logfile=io.StringIO())

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code[cell.value])
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        if cell.ctype == xlrd.XL_CELL_DATE:
            if cell.value < 60:
                return datetime.timedelta(days=cell.value)
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        return formatted(cell.value, style.format_str if style else "General")

    def read(found: Any) -> Sheet:
        sheet = Sheet(
            [[value(cell) for cell in row] for row in found.get_rows()],
            [
                ((top, left), (below - 1, right - 1))
                for top, below, left, right in found.merged_cells
            ],
            [row for row, info in found.rowinfo_map.items() if info.hidden],
        )
        for place in _not_calculated(data, found.number):
            sheet[place] = NOT_CALCULATED
        return sheet

    return {title.name: (not title.visibility, partial(read, title)) for title in book.sheets()}


def _not_calculated(data: bytes, sheet: int) -> list[Place]:
    """The formulas that give 0 or nothing, unless a spreadsheet says that it calculated them."""
    stream = xlrd.compdoc.CompDoc(data, io.StringIO()).get_named_stream("Workbook") or b""
    places, start, number = [], 0, -1
    while start + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, start)
        record, start = stream[start + 4 : start + 4 + size], start + 4 + size
        if kind == _CALCULATED_BY:
            return []
        number += kind == _BEGIN and record[2:4] == b"\x10\0"  # A worksheet, and no chart.
        if kind == _FORMULA and number == sheet and record[6:14] in _NOTHING:
            places.append(struct.unpack_from("<HH", record))
    return places
