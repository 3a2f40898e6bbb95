"""The cells of a workbook from Excel 97 to 2003."""

import datetime
import io
from collections.abc import Iterator
from functools import partial
from typing import Any

import xlrd

from lotwise.files.grid import Cell, Row, Sheets, cell_of, formatted


def xls_sheets(data: bytes) -> Sheets:
    book = xlrd.open_workbook(file_contents=data, formatting_info=True, logfile=io.StringIO())

    def text(cell: Any) -> Cell:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code[cell.value])
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return cell_of(bool(cell.value))
        if cell.ctype == xlrd.XL_CELL_DATE:
            if cell.value < 60:
                return cell_of(datetime.timedelta(days=cell.value))
            return cell_of(xlrd.xldate_as_datetime(cell.value, book.datemode))
        style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        return formatted(cell_of(cell.value), style.format_str if style else "General") or None

    def rows(sheet: Any) -> Iterator[Row]:
        return ([text(cell) for cell in row] for row in sheet.get_rows())

    return {sheet.name: (not sheet.visibility, partial(rows, sheet)) for sheet in book.sheets()}
