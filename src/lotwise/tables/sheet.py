"""A table as it was found: headers and cells, with nothing interpreted yet."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import zip_longest

import polars as pl

from lotwise.tables.size import MOST_COLUMNS, MOST_ROWS, within

# A workbook or JSON column can mix text with true numbers, which no decimal convention may touch.
# Such a number is kept as text behind a private-use character: SHARE if it is shown in percent.
NUMBER, SHARE = "\ue000", "\ue001"
MARKS = NUMBER + SHARE
_PADDING = MARKS + " \t\r\n\0\u00a0\u202f\u3000\ufeff"
_UNTRIMMED = f"\n[ \t\r\n\0]|[ \t\r\0]\n|[{MARKS}\u00a0\u202f\u3000\ufeff]"


@dataclass
class Sheet:
    """`cells` has a column for each header, and may have more where a row runs over."""

    headers: list[str]
    cells: pl.DataFrame
    titles: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    separator: str = ""

    def __post_init__(self) -> None:
        within(self.cells.height, MOST_ROWS, "rows")
        within(self.cells.width, MOST_COLUMNS, "columns")
        self.cells.columns = [f"c{k}" for k in range(self.cells.width)]
        self.headers = [" ".join(text.replace("\ufeff", "").split()) for text in self.headers]


def cell_text(value: object) -> str | None:
    """A Python value as a cell."""
    if value is None or isinstance(value, str):
        return value
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float):
        return NUMBER + repr(float(value)).removesuffix(".0")
    if isinstance(value, int):
        return f"{NUMBER}{value}"
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    if isinstance(value, datetime.datetime):
        return str(value).removesuffix(" 00:00:00")
    return str(value)


def frame_of(rows: Sequence[Sequence[str | None]], width: int = 0) -> pl.DataFrame:
    """Rows of any length as a frame of text."""
    within(max(map(len, rows), default=0), MOST_COLUMNS, "columns")
    columns = list(zip_longest(*rows))
    columns += [(None,) * len(rows)] * (width - len(columns))
    return pl.DataFrame([pl.Series(f"c{k}", column, pl.String) for k, column in enumerate(columns)])


def as_text(cells: pl.Series) -> pl.Series:
    """Cells as trimmed text, null where empty. A whole number has no point."""
    if cells.dtype.is_float():
        cells = cells.cast(pl.String).str.strip_suffix(".0")
    text = cells.cast(pl.String)
    if len(text) > 1000 and not may_hold(text, _UNTRIMMED):
        return text
    text = text.str.strip_chars(_PADDING)
    return text.set(empty, None) if (empty := text.str.len_bytes() == 0).any() else text


def match_key(names: pl.Series) -> pl.Series:
    """Names that look alike match, however their accents and spaces are stored."""
    return names.str.normalize("NFC").str.replace_all("[\u00a0\u202f]", " ")


def may_hold(cells: pl.Series, pattern: str) -> bool:
    """Whether the cells, each between line breaks, match anywhere.

    One search through all the text is twice as quick as one in each cell.
    """
    edge = pl.Series([""])
    return bool(pl.concat([edge, cells, edge]).str.join("\n").str.contains(pattern).item())


def samples(cells: pl.DataFrame) -> list[str]:
    """The first value in each column."""
    firsts = (as_text(column.head(20)).drop_nulls() for column in cells)
    return [values[0] if len(values) else "" for values in firsts]
