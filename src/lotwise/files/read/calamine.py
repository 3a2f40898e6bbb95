"""The values in an Excel workbook, as python-calamine reads them."""

import io

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from lotwise.files.read.sheet import Sheet
from lotwise.files.size import MOST_WORKBOOK_CELLS, within


class Workbook:
    def __init__(self, data: bytes) -> None:
        self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        self.visibility = {
            each.name: each.visible == SheetVisibleEnum.Visible
            for each in self._book.sheets_metadata
            if each.typ == SheetTypeEnum.WorkSheet
        }

    def sheet(self, name: str, extent: int) -> Sheet:
        """Calamine makes room for all the cells of the `extent`, so one stray cell can cost
        much.
        """
        within(extent, MOST_WORKBOOK_CELLS, "cells up to its last row and column")
        found = self._book.get_sheet_by_name(name)
        return Sheet(found.to_python(skip_empty_area=False), found.merged_cell_ranges or [])
