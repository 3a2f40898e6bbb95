"""A binary Excel workbook. Calamine reads the values, and a scan finds what it leaves out.

The records and their fields are those of Microsoft's [MS-XLSB].
"""

from collections.abc import Iterator
from functools import partial
from struct import unpack_from

from lotwise.files.read.calamine import BUILT_IN_FORMATS, Workbook
from lotwise.files.read.sheet import NOT_CALCULATED, Place, Sheet, Sheets, formatted, meaning_of

_ROW, _FORMAT, _STYLE, _SHEET, _CALCULATION, _MERGED, _CELL_STYLES = 0, 44, 47, 156, 157, 176, 617
_FILLED, _SHORT_CELLS, _ERRORS, _FORMULAS = range(2, 12), range(12, 19), (3, 11), (8, 9)
_ERROR_NAMES = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}


def xlsb_sheets(book: Workbook) -> Sheets:
    """The sheets of an .xlsb workbook, by name."""
    paths, is_stale = {}, False
    for kind, record in _records(book.part(book.index)):
        if kind == _SHEET:
            key, end = _text(record, 8)
            paths[_text(record, end)[0]] = book.paths.get(key, "")
        is_stale |= kind == _CALCULATION and bool(record[24] & 1)
    formats = _formats(book.part(book.paths["styles"])) if "styles" in book.paths else []

    def read(name: str) -> Sheet:
        cells: dict[Place, tuple[str, str]] = {}  # The number format, and the fault.
        merged, hidden, row, height, width = [], [], 0, 0, 0
        for kind, record in _records(book.part(paths[name])):
            if kind == _ROW:
                row = unpack_from("<I", record)[0]
                if record[11] & 0x10:
                    hidden.append(row)
            elif kind == _MERGED:
                top, bottom, left, right = unpack_from("<4I", record)
                merged.append(((top, left), (bottom, right)))
            elif kind in _SHORT_CELLS:
                raise ValueError("its cells are in a short form that is not read")
            elif kind in _FILLED:
                column, style = unpack_from("<IH", record)
                height, width = max(height, row + 1), max(width, column + 1)
                code = formats[style] if style < len(formats) else ""
                fault = _ERROR_NAMES.get(record[8], "#N/A") if kind in _ERRORS else ""
                if is_stale and kind in _FORMULAS and not any(record[8 : 12 if kind == 8 else 16]):
                    fault = NOT_CALCULATED
                if code or fault:
                    cells[row, column] = code, fault
        sheet = Sheet(book.sheet(name, height * width).rows, merged, hidden)
        for place, (code, fault) in cells.items():
            sheet[place] = fault or formatted(sheet[place], code)
        return sheet

    return {name: (shown, partial(read, name)) for name, shown in book.visibility.items()}


def _formats(styles: bytes) -> list[str]:
    """Each style's number format, if that has a meaning."""
    codes, used = dict(BUILT_IN_FORMATS), []
    for kind, record in _records(styles):
        if kind == _FORMAT:
            codes[unpack_from("<H", record)[0]] = _text(record, 2)[0]
        elif kind == _STYLE:
            used.append(codes.get(unpack_from("<H", record, 2)[0], ""))
        elif kind == _CELL_STYLES:
            used.clear()  # Those before are the named styles.
    return [code if meaning_of(code) else "" for code in used]


def _records(data: bytes) -> Iterator[tuple[int, bytes]]:
    """The type and the bytes of each record in a part."""
    start = 0
    while start < len(data):
        kind, start = _count(data, start)
        size, start = _count(data, start)
        yield kind, data[start : start + size]
        start += size


def _count(data: bytes, start: int) -> tuple[int, int]:
    """A number of seven bits to the byte, and where it ends."""
    value = 0
    for k in range(4):
        value |= (data[start + k] & 127) << 7 * k
        if data[start + k] < 128:
            break
    return value, start + k + 1


def _text(record: bytes, start: int) -> tuple[str, int]:
    """The string at this place in a record, and where it ends."""
    end = start + 4 + 2 * max(unpack_from("<i", record, start)[0], 0)
    return record[start + 4 : end].decode("utf-16-le", "replace"), end
