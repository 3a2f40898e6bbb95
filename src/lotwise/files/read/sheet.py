"""One sheet of a workbook, whatever its format, and what its cells' number formats say."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any

import polars as pl

from lotwise.files.cells import Cell, Number, cell_of, column_of

NOT_CALCULATED = "a formula with no saved value"
Place = tuple[int, int]  # A row and a column, from 0.


@dataclass
class Sheet:
    """The cells of one sheet. `rows` start at A1, and an empty cell is ""."""

    rows: list[list[Any]]
    merged: list[tuple[Place, Place]] = field(default_factory=list)
    hidden_rows: list[int] = field(default_factory=list)

    def __getitem__(self, place: Place) -> Any:
        row, column = place
        return (
            self.rows[row][column] if row < len(self.rows) and column < len(self.rows[row]) else ""
        )

    def __setitem__(self, place: Place, value: Any) -> None:
        row, column = place
        if row >= len(self.rows) or column >= len(self.rows[row]):
            self.rows += ([] for _ in range(row + 1 - len(self.rows)))
            self.rows[row] += [""] * (column + 1 - len(self.rows[row]))
        self.rows[row][column] = value


Sheets = Mapping[str, tuple[bool, Callable[[], Sheet]]]  # name: is it visible, how to read it


@cache
def meaning_of(number_format: str) -> str:
    """What a number format says of its cell: "share", "percent", "code", or mostly nothing."""
    if "%" in re.sub(r'"[^"]*"|[\\_*].', "", number_format):
        return "share"
    if "%" in re.sub(r"[_*].", "", number_format):
        return "percent"  # The sign is mere text, so the number is 8 where it shows 8%.
    return "code" if re.fullmatch("00+", number_format) else ""


def formatted(value: Any, number_format: str) -> Any:
    """A cell's value, with what its number format adds to its meaning."""
    meaning = meaning_of(number_format)
    cell: Cell = cell_of(value) if meaning else None
    if not isinstance(cell, Number):
        return value
    if meaning == "code":
        return (
            cell._replace(text=cell.text.zfill(len(number_format))) if cell.text.isdigit() else cell
        )
    if meaning == "percent":
        return Number(f"{cell.text}%", cell.number / 100, True)
    return Number(cell.text, cell.number, True)


def sheet_column(values: Sequence[Any]) -> pl.Series:
    """A sheet's column as cells. Its short cuts take a fifth off the time for a large workbook."""
    kinds = set(map(type, values))
    if kinds == {float}:
        numbers, text = pl.Series(values, dtype=pl.Float64), pl.lit(None, pl.String)
    elif kinds == {float, str}:
        numbers = pl.Series(
            [cell if type(cell) is float else None for cell in values], dtype=pl.Float64
        )
        text = pl.lit(
            pl.Series(
                [cell or None if type(cell) is str else None for cell in values], dtype=pl.String
            )
        )
    elif kinds <= {str}:
        return pl.Series(values, dtype=pl.String).replace("", None)
    else:
        return column_of(
            [cell if type(cell) is Number else cell_of(cell) or None for cell in values]
        )
    digits = pl.col("number").cast(pl.String).str.strip_suffix(".0")
    frame = numbers.to_frame("number")
    return frame.select(
        text=pl.coalesce(text, digits), number="number", is_percent=False
    ).to_struct()
