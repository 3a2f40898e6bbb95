"""The cells of a grid, from Python's values and as text.

A column is a Polars series of text, of numbers or of dates. Where true numbers can stand among
text, as in a workbook or JSON, it has the type MIXED. No decimal convention touches a true number.
"""

import datetime
import decimal
import numbers
from collections.abc import Sequence
from itertools import zip_longest
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from lotwise.files.size import MOST_COLUMNS, check_size

MIXED = pl.Struct({"text": pl.String, "number": pl.Float64, "is_percent": pl.Boolean})
_PADDING = " \t\r\n\0\u00a0\u202f\u3000\ufeff"


class Number(NamedTuple):
    """A cell that was stored as a number.

    `text` is how it reads as a code, and `is_percent` whether it shows as 8%.
    """

    text: str
    number: float
    is_percent: bool = False


Cell = str | Number | None


def cell_of(value: object) -> Cell:
    """A Python value as a cell. A number of any type stays a number."""
    if value is None or isinstance(value, str):
        return value
    if isinstance(value, float):
        return Number(repr(float(value)).removesuffix(".0"), float(value))
    if isinstance(value, bool | np.bool_):
        return str(value).upper()
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds(), 6), 60)
        clock = f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
        return clock.rstrip("0").removesuffix(".")
    if isinstance(value, numbers.Rational) and not isinstance(value, numbers.Integral):
        value = float(value)
    if isinstance(value, numbers.Real | decimal.Decimal) and not isinstance(value, np.timedelta64):
        # Its own digits keep a float32's 0.1 at 0.1, and make a huge integer merely infinite.
        return Number(str(value).removesuffix(".0"), float(str(value).replace("sNaN", "NaN")))
    if isinstance(value, datetime.datetime):
        return str(value).removesuffix(" 00:00:00")
    return str(value)


def column_of(cells: Sequence[Any]) -> pl.Series:
    """A column from cells: of text if none is a number, and else of the type MIXED."""
    if Number not in set(map(type, cells)):
        return pl.Series(cells, dtype=pl.String)
    parts = [cell if type(cell) is Number else (cell, None, False) for cell in cells]
    fields = ([part[k] for part in parts] for k in range(3))
    return pl.DataFrame(list(fields), MIXED.to_schema(), orient="col").to_struct()


def frame_of(rows: Sequence[Sequence[Cell]], width: int = 0) -> pl.DataFrame:
    """A frame from rows of any length, with at least `width` columns."""
    check_size(max(map(len, rows), default=0), MOST_COLUMNS, "columns")
    columns = list(zip_longest(*rows))
    columns += [(None,) * len(rows)] * (width - len(columns))
    return pl.DataFrame([column_of(column).alias(f"c{k}") for k, column in enumerate(columns)])


def written(cells: pl.Series) -> pl.Series:
    """A column with the numbers among its text given as text too."""
    return cells.struct.field("text").alias(cells.name) if cells.dtype == MIXED else cells


def as_text(cells: pl.Series) -> pl.Series:
    """Cells as trimmed text, null where empty. A whole number has no point."""
    if cells.dtype.is_float():
        cells = cells.cast(pl.String).str.strip_suffix(".0")
    text = written(cells).cast(pl.String).str.strip_chars(_PADDING)
    return text.set(is_empty, None) if (is_empty := text == "").any() else text


def samples(cells: pl.DataFrame) -> list[list[str]]:
    """The first values in each column, as text."""
    return [as_text(column).drop_nulls().head(30).to_list() for column in cells.head(300)]
