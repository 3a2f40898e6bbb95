"""A zipped Excel workbook: its values, as python-calamine reads them, and its raw parts."""

import io
import posixpath
import zipfile
from xml.etree.ElementTree import fromstring

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from lotwise.files.read.sheet import Sheet
from lotwise.files.size import MOST_WORKBOOK_CELLS, check_size

BUILT_IN_FORMATS = {9: "0%", 10: "0.00%"}  # Those that have a meaning.


class Workbook:
    """An open workbook. `index` is the part that lists the sheets, and `paths` those it names."""

    def __init__(self, data: bytes, archive: zipfile.ZipFile) -> None:
        self._book, self._archive = CalamineWorkbook.from_filelike(io.BytesIO(data)), archive
        self.visibility = {
            sheet.name: sheet.visible == SheetVisibleEnum.Visible
            for sheet in self._book.sheets_metadata
            if sheet.typ == SheetTypeEnum.WorkSheet
        }
        self.index = self._related("")["officeDocument"]
        self.paths = self._related(self.index)

    def sheet(self, name: str, extent: int) -> Sheet:
        """The values of one sheet.

        Calamine makes room for every cell of the `extent`, so a stray one can cost much.
        """
        check_size(extent, MOST_WORKBOOK_CELLS, "cells up to its last row and column")
        sheet = self._book.get_sheet_by_name(name)
        return Sheet(sheet.to_python(skip_empty_area=False), list(sheet.merged_cell_ranges or ()))

    def part(self, path: str) -> bytes:
        """The bytes of one file inside the workbook."""
        names = {name.replace("\\", "/").lower(): name for name in self._archive.namelist()}
        return self._archive.read(names[path.lower()])

    def _related(self, path: str) -> dict[str, str]:
        """The parts that this one refers to, each under its id and under its kind."""
        folder, name = posixpath.split(path)
        return {
            key: posixpath.normpath(posixpath.join(folder, link.get("Target", ""))).lstrip("/")
            for link in fromstring(self.part(posixpath.join(folder, "_rels", f"{name}.rels")))
            for key in (link.get("Id", ""), link.get("Type", "").rpartition("/")[2])
        }
