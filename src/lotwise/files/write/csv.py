"""A frame as CSV."""

from typing import BinaryIO, NamedTuple

import polars as pl

from lotwise.columns import LARGEST, NUMBERS
from lotwise.files.formulas import escaped, escaped_header

_OWN_TEXT = ("status", "limited_by", "shares", "event")


class Dialect(NamedTuple):
    """The form of CSV for a spreadsheet. It also gets a byte-order mark, which says UTF-8."""

    separator: str
    decimal_comma: bool

    @classmethod
    def like(cls, separator: str, decimal: str) -> "Dialect":
        """The dialect of an input file. What that does not show is taken to be the usual."""
        comma = decimal == "comma" or (not decimal and separator == ";")
        return cls(separator if separator in (",", ";", "\t") else ";" if comma else ",", comma)


def write_csv(frame: pl.DataFrame, stream: BinaryIO, dialect: Dialect | None = None) -> None:
    """Write a frame as plain CSV, or in a spreadsheet's dialect."""
    separator, comma = dialect or (",", False)
    lines = frame.lazy().select(
        _shown(frame, k, name, kind, comma).alias(escaped_header(name))
        for k, (name, kind) in enumerate(frame.schema.items())
    )
    lines.sink_csv(stream, include_bom=bool(dialect), separator=separator, decimal_comma=comma)


def _shown(frame: pl.DataFrame, place: int, name: str, kind: pl.DataType, comma: bool) -> pl.Expr:
    """A column as it is written: whole numbers with no point, and no text that is a formula."""
    cell = pl.nth(place)
    if name in NUMBERS and kind == pl.Float64 and _is_whole(frame[name]):
        return cell.cast(pl.Int64, wrap_numerical=True)  # They fit, so no check is needed.
    if kind != pl.String:
        return cell
    text: pl.Expr = pl.when(cell != "").then(cell)
    if comma and name in NUMBERS:  # One of its cells was not read.
        text = text.str.replace(r"^(-?\d+)\.(\d+(e[-+]?\d+)?)$", "${1},${2}")
    return text if name in _OWN_TEXT else escaped(text)


def _is_whole(column: pl.Series) -> bool:
    return ((column == column.floor()) & (column.abs() <= LARGEST)).all()
