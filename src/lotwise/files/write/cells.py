"""Numeric columns that are text, because one of their cells could not be read."""

import math

import polars as pl

from lotwise.columns import NUMBERS


def number_or_text(cell: str | None) -> float | str | None:
    """A cell of such a column as a number, or as its text if it is none."""
    try:
        return float(cell) if cell and math.isfinite(float(cell)) and "_" not in cell else cell
    except ValueError:
        return cell


def mixed_columns(frame: pl.DataFrame) -> list[str]:
    """The names of the numeric inputs that the frame holds as text."""
    return [name for name, kind in frame.schema.items() if name in NUMBERS and kind == pl.String]
