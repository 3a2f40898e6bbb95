"""A frame as CSV."""

from typing import BinaryIO, NamedTuple

import polars as pl

from lotwise.columns import LARGEST, NUMBERS
from lotwise.files.formulas import escaped, escaped_header, is_risky

_OWN_TEXT = ("status", "limited_by", "shares", "event")


class Dialect(NamedTuple):
    """For a spreadsheet, which needs a byte-order mark to know UTF-8."""

    separator: str
    decimal_comma: bool

    @classmethod
    def like(cls, separator: str, decimal: str) -> "Dialect":
        """That of an input. Where it shows only one of the two, the other is the usual one."""
        comma = decimal == "comma" or (not decimal and separator == ";")
        return cls(separator if separator in (",", ";", "\t") else ";" if comma else ",", comma)


def write_csv(frame: pl.DataFrame, stream: BinaryIO, dialect: Dialect | None = None) -> None:
    separator, comma = dialect or (",", False)
    columns = []
    for k, (name, kind) in enumerate(frame.schema.items()):
        column = cell = pl.nth(k)
        if kind == pl.String:
            column = pl.when(cell != "").then(cell)
            if comma and name in NUMBERS:  # It is text because one of its cells was not read.
                column = column.str.replace(r"^(-?\d+)\.(\d+(e[-+]?\d+)?)$", "${1},${2}")
            if name not in _OWN_TEXT and is_risky(frame.to_series(k)):
                column = escaped(column)
        elif name in NUMBERS and kind == pl.Float64 and _is_whole(frame[name]):
            column = cell.cast(pl.Int64)
        columns.append(column.alias(escaped_header(name)))
    lines = frame.lazy().select(columns)
    lines.sink_csv(stream, include_bom=bool(dialect), separator=separator, decimal_comma=comma)


def _is_whole(column: pl.Series) -> bool:
    parts = (column.head(100), column)
    return all(((part == part.floor()) & (part.abs() <= LARGEST)).all() for part in parts)
