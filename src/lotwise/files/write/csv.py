"""A frame as CSV."""

from typing import BinaryIO

import polars as pl

from lotwise.columns import LARGEST, NUMBERS
from lotwise.files.formulas import escaped, escaped_header, is_risky

_OWN_TEXT = ("status", "limited_by", "shares", "event")


def write_csv(frame: pl.DataFrame, stream: BinaryIO) -> None:
    columns = []
    for k, (name, kind) in enumerate(frame.schema.items()):
        column = cell = pl.nth(k)
        if kind == pl.String:
            column = pl.when(cell != "").then(cell)
            if name not in _OWN_TEXT and frame.select(is_risky(cell).any()).item():
                column = escaped(column)
        elif name in NUMBERS and kind == pl.Float64 and _is_whole(frame[name]):
            column = cell.cast(pl.Int64)
        columns.append(column.alias(escaped_header(name)))
    frame.lazy().select(columns).sink_csv(stream)


def _is_whole(column: pl.Series) -> bool:
    parts = (column.head(100), column)
    return all(((part == part.floor()) & (part.abs() <= LARGEST)).all() for part in parts)
