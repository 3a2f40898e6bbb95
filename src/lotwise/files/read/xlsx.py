"""An Excel workbook. Calamine reads the values, and a scan of the XML finds what it leaves out.

That is the number formats, error cells, formulas that were never calculated, the last digits of a
long code, and hidden rows. Elements may have any prefix, as in a strict workbook.
"""

import codecs
import html
import re
from dataclasses import dataclass
from functools import partial
from xml.etree.ElementTree import Element, fromstring

import polars as pl

from lotwise.files.cells import Number
from lotwise.files.read.calamine import BUILT_IN_FORMATS, Workbook
from lotwise.files.read.sheet import NOT_CALCULATED, Place, Sheet, Sheets, formatted, meaning_of

_TAG = r"<(?:\w+:)?"
_END = r"</(?:\w+:)?"
_CELL = rf"{_TAG}c\s[^>]*"


def xlsx_sheets(book: Workbook) -> Sheets:
    """The sheets of an .xlsx workbook, by name."""
    index, styles = fromstring(book.part(book.index)), book.paths.get("styles")
    formats = _formats(fromstring(book.part(styles))) if styles else {}
    # A program that cannot calculate saves each formula as 0, and asks Excel to do it on opening.
    is_stale = any(
        element.get("fullCalcOnLoad") in ("1", "true") for element in index.iterfind("{*}calcPr")
    )
    paths = {
        element.get("name"): book.paths[value]
        for element in index.iterfind("{*}sheets/{*}sheet")
        for key, value in element.attrib.items()
        if key.endswith("}id") and value in book.paths
    }

    def read(name: str) -> Sheet:
        xml = _with_references(book.part(paths[name]))
        sheet = book.sheet(name, _extent(xml))
        _XmlDetails.of(xml, formats, is_stale).mend(sheet)
        return sheet

    return {name: (shown, partial(read, name)) for name, shown in book.visibility.items()}


def _formats(styles: Element) -> dict[int, str]:
    """The number format of each style whose format has a meaning."""
    codes = BUILT_IN_FORMATS | {
        int(element.get("numFmtId", 0)): element.get("formatCode", "")
        for element in styles.iterfind("{*}numFmts/{*}numFmt")
    }
    used = (
        codes.get(int(element.get("numFmtId", 0)), "")
        for element in styles.iterfind("{*}cellXfs/{*}xf")
    )
    return {style: code for style, code in enumerate(used) if meaning_of(code)}


def _with_references(data: bytes) -> pl.Series:
    """The XML, with its place written on each row and cell. A writer may leave that out."""
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        data = data.decode("utf-16").encode()
    xml = pl.Series([data]).cast(pl.String)
    if not xml.str.contains(rf'{_TAG}(?:c|row)(?:[>/]|\s(?:[^r]|r[^=]|r=[^"]))').item():
        return xml
    row = column = 0

    def placed(tag: re.Match[str]) -> str:
        nonlocal row, column
        given = re.search(r"""\sr\s*=\s*["']([A-Z]*)(\d+)["']""", tag[2])
        rest = tag[2].replace(given[0], "") if given else tag[2]
        if tag[1] == "row":
            row, column = int(given[2]) if given else row + 1, 0
        else:
            column = _place(given[1] + given[2])[1] + 1 if given else column + 1
        name = str(row) if tag[1] == "row" else f"{_letters(column)}{row}"
        return f'<{tag[1]} r="{name}"' + rest.replace("'", '"')

    return pl.Series([re.sub(rf"{_TAG}(c|row)\b([^>]*)", placed, xml.item())])


def _extent(xml: pl.Series) -> int:
    """An upper bound on the cells from A1 to the last row and column that hold a value."""
    filled = r"(?:[^>]*[^/>])?>"
    letters = xml.str.extract_all(rf'{_TAG}c r="[A-Z]{{2,}}\d+"{filled}')[0].str.extract(
        '"([A-Z]+)'
    )
    width = max((_place(f"{column}1")[1] + 1 for column in letters.unique()), default=26)
    row = rf'{_TAG}row r="\d+"{filled}(?:\s|{_CELL}/>)*{_TAG}c {filled}'
    rows = xml.str.extract_all(row)[0].str.extract(r'"(\d+)')
    return width * max(rows.cast(pl.Int64).to_list(), default=0)


@dataclass(frozen=True)
class _XmlDetails:
    """What calamine leaves out of a sheet: long numbers' digits, formats and failed cells."""

    digits: dict[Place, str]
    formats: dict[Place, str]
    failed: dict[Place, str]
    hidden_rows: list[int]

    @classmethod
    def of(cls, xml: pl.Series, formats: dict[int, str], is_stale: bool) -> "_XmlDetails":
        def found(sign: str, pattern: str) -> dict[Place, str]:
            """The pattern's group in each cell that matches. None does without `sign`."""
            if not xml.str.contains(sign).item():
                return {}
            cells = xml.str.extract_all(_CELL + pattern)[0]
            places = map(_place, cells.str.extract(r'r="(\w+)"'))
            return dict(zip(places, cells.str.extract(pattern), strict=True))

        styles = "|".join(map(str, formats))
        styled = found("s=", rf'\ss="({styles})"(?:[^>]*[^/>])?>') if formats else {}
        formula = rf"\s*{_TAG}f(?:\s[^>]*)?(?:/>|>[^<]*{_END}f>)\s*"
        errors = found('t="e"', rf'\st="e"[^>]*>(?:{formula})?\s*{_TAG}v>([^<]*)')
        nothing = rf"(?:{_TAG}v\s*/>|{_TAG}v>{'0?' if is_stale else ''}{_END}v>)?\s*{_END}c>"
        gives_text = found('t="str"', rf'\st="(str)"[^>]*>{formula}{nothing}')
        unsaved = found(r"[<:]f[\s>/]", rf"(>){formula}{nothing}")
        hidden = xml.str.extract_all(rf'{_TAG}row r="\d+"[^>]*\shidden="(?:1|true)"')[0]
        return cls(
            found(r"v>[0-9]{16}", rf">{_TAG}v>(\d{{16,}})<"),
            {place: formats[int(style)] for place, style in styled.items()},
            {place: html.unescape(error) or NOT_CALCULATED for place, error in errors.items()}
            | {place: NOT_CALCULATED for place in unsaved if is_stale or place not in gives_text},
            (hidden.str.extract(r'"(\d+)').cast(pl.Int64) - 1).to_list(),
        )

    def mend(self, sheet: Sheet) -> None:
        """Write these details into the sheet."""
        for place, digits in self.digits.items():
            if isinstance(sheet[place], float):
                sheet[place] = Number(digits, sheet[place])
        for place, number_format in self.formats.items():
            if (value := sheet[place]) != "":
                sheet[place] = formatted(value, number_format)
        for place, text in self.failed.items():
            sheet[place] = text
        sheet.hidden_rows = self.hidden_rows


def _place(reference: str) -> Place:
    """The row and the column of a reference such as B7, from 0."""
    letters, column = reference.rstrip("0123456789"), 0
    for letter in letters:
        column = 26 * column + ord(letter) - ord("A") + 1
    return int(reference[len(letters) :]) - 1, column - 1


def _letters(column: int) -> str:
    """A column's letters: 1 is A, and 27 is AA."""
    return _letters((column - 1) // 26) + chr(ord("A") + (column - 1) % 26) if column else ""
