"""The cells of an Excel workbook."""

import io
import re
import zipfile
from collections.abc import Iterator
from functools import partial
from itertools import repeat
from typing import Any

from openpyxl import load_workbook
from openpyxl.utils.escape import unescape

from lotwise.files.grid import Cell, Row, Sheets, cell_of, formatted


def xlsx_sheets(data: bytes, archive: zipfile.ZipFile) -> Sheets:
    def book(values: bool) -> Any:
        return load_workbook(io.BytesIO(data), read_only=True, data_only=values, keep_links=False)

    def cells(sheet: Any) -> Any:
        sheet.reset_dimensions()  # Some exports declare a smaller range than they fill.
        return sheet.iter_rows()

    def text(cell: Any) -> Cell:
        value = cell.value
        if isinstance(value, str):
            return unescape(value) if "_x00" in value else value
        return None if value is None else formatted(cell_of(value), cell.number_format)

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
