"""The cells of an OpenDocument spreadsheet."""

import re
import zipfile
from copy import copy
from functools import partial
from xml.etree.ElementTree import Element, iterparse

from lotwise.files.cells import Cell, Number
from lotwise.files.read.sheet import NOT_CALCULATED, Sheet, Sheets
from lotwise.files.size import MOST_COLUMNS, MOST_WORKBOOK_CELLS, check_size

_TABLE, _OFFICE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{part}:1.0}}"
    for part in ("table", "office", "text", "style")
)


def ods_sheets(archive: zipfile.ZipFile) -> Sheets:
    """The sheets of an OpenDocument spreadsheet, by name."""
    sheets = {}
    sheet, hidden_styles = Sheet([]), set()
    cells = gap = 0
    for _, element in iterparse(archive.open("content.xml")):
        if element.tag == _TABLE + "table-row":
            repeats = int(element.get(_TABLE + "number-rows-repeated", 1))
            top = len(sheet.rows) + gap
            if row := _row(element, top, sheet):
                cells += repeats * len(row) + gap
                check_size(cells, MOST_WORKBOOK_CELLS, "cells or more")
                sheet.rows += [[] for _ in range(gap)] + [list(row) for _ in range(repeats)]
                if element.get(_TABLE + "visibility", "visible") != "visible":
                    sheet.hidden_rows += range(top, top + repeats)
            gap = 0 if row else gap + repeats
            element.clear()
        elif element.tag == _STYLE + "style":
            if any(child.get(_TABLE + "display") == "false" for child in element):
                hidden_styles.add(element.get(_STYLE + "name"))
        elif element.tag == _TABLE + "table":
            shown = element.get(_TABLE + "style-name") not in hidden_styles
            sheets[element.get(_TABLE + "name", "")] = shown, partial(copy, sheet)
            sheet, gap = Sheet([]), 0
    return sheets


def _row(element: Element, top: int, sheet: Sheet) -> list[Cell]:
    """A row's cells up to the last that is filled. Its merged cells are noted in the sheet."""
    row: list[Cell] = []
    place = 0
    for cell in element:
        repeats = int(cell.get(_TABLE + "number-columns-repeated", 1))
        if cell.tag == _TABLE + "table-cell" and (value := _value(cell)):
            check_size(place + repeats, MOST_COLUMNS, "columns")
            row += [""] * (place - len(row)) + [value] * repeats
            height = int(cell.get(_TABLE + "number-rows-spanned", 1))
            width = int(cell.get(_TABLE + "number-columns-spanned", 1))
            if height * width > 1:
                sheet.merged += [
                    ((top, k), (top + height - 1, k + width - 1))
                    for k in range(place, place + repeats)
                ]
        place += repeats
    return row


def _value(cell: Element) -> Cell:
    kind = cell.get(_OFFICE + "value-type")
    shown = "\n".join(map(_text, cell.findall(_TEXT + "p")))
    if re.match(r"#[A-Z]|Err:", shown):
        return shown
    if kind in ("float", "currency", "percentage"):
        if not (value := cell.get(_OFFICE + "value")):
            return shown
        if kind == "float" and shown.endswith("%"):  # The sign is mere text.
            return Number(f"{value}%", float(value) / 100, True)
        is_code = re.fullmatch(r"0\d+", shown) and float(shown) == float(value)
        return Number(shown if is_code else value, float(value), kind == "percentage")
    if clock := re.fullmatch(r"PT(\d+)H(\d+)M(\d+)(\.\d+)?S", cell.get(_OFFICE + "time-value", "")):
        return f"{clock[1]}:{int(clock[2]):02}:{int(clock[3]):02}{clock[4] or ''}"
    if not (shown or kind) and cell.get(_TABLE + "formula") and not len(cell):
        return NOT_CALCULATED
    return cell.get(_OFFICE + "date-value") or shown


def _text(element: Element) -> str:
    if element.tag == _TEXT + "s":
        return " " * min(int(element.get(_TEXT + "c", 1)), 100)
    inner = "".join(_text(child) + (child.tail or "") for child in element)
    return (element.text or "") + inner
