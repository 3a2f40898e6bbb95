"""The cells of an OpenDocument spreadsheet."""

import re
import zipfile
from xml.etree.ElementTree import Element, iterparse

from lotwise.files.grid import Cell, Number, Row
from lotwise.files.size import MOST_COLUMNS, MOST_WORKBOOK_CELLS, within

_TABLE, _OFFICE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{part}:1.0}}" for part in ("table", "office", "text")
)


def ods_sheets(archive: zipfile.ZipFile) -> dict[str, list[Row]]:
    """The rows of each sheet, up to the last that is not empty."""
    sheets: dict[str, list[Row]] = {}
    rows: list[Row] = []
    cells = gap = 0
    for _, element in iterparse(archive.open("content.xml")):
        if element.tag == _TABLE + "table-row":
            repeats = int(element.get(_TABLE + "number-rows-repeated", 1))
            if row := _row(element):
                cells += repeats * len(row) + gap
                within(cells, MOST_WORKBOOK_CELLS, "cells or more")
                rows += [[]] * gap + [row] * repeats
            gap = 0 if row else gap + repeats
            element.clear()
        elif element.tag == _TABLE + "table":
            sheets[element.get(_TABLE + "name", "")], rows, gap = rows, [], 0
    return sheets


def _row(element: Element) -> Row:
    row: Row = []
    place = 0
    for cell in element:
        repeats = int(cell.get(_TABLE + "number-columns-repeated", 1))
        if value := _value(cell):
            within(place + repeats, MOST_COLUMNS, "columns")
            row += [None] * (place - len(row)) + [value] * repeats
        place += repeats
    return row


def _value(cell: Element) -> Cell:
    kind = cell.get(_OFFICE + "value-type")
    shown = "\n".join(map(_text, cell.findall(_TEXT + "p")))
    if re.match(r"#[A-Z]|Err:", shown):
        return shown
    if kind in ("float", "currency", "percentage"):
        if re.fullmatch(r"0\d+", shown):  # A code with leading zeros.
            return Number(shown, float(shown))
        value = cell.get(_OFFICE + "value")
        return Number(value, float(value), kind == "percentage") if value else shown
    if clock := re.fullmatch(r"PT(\d+)H(\d+)M([\d.]+)S", cell.get(_OFFICE + "time-value", "")):
        return f"{clock[1]}:{int(clock[2]):02}:{int(float(clock[3])):02}"
    if not (shown or kind) and cell.get(_TABLE + "formula") and not len(cell):
        return "a formula with no saved value"
    return cell.get(_OFFICE + "date-value") or shown


def _text(element: Element) -> str:
    if element.tag == _TEXT + "s":
        return " " * min(int(element.get(_TEXT + "c", 1)), 100)
    inner = "".join(_text(child) + (child.tail or "") for child in element)
    return (element.text or "") + inner
