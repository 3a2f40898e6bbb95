"""Result frames as CSV, JSON, Parquet and .xlsx."""

import json
import math
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any, BinaryIO

import polars as pl

from lotwise.columns import LARGEST, NUMBERS
from lotwise.errors import InputError
from lotwise.progress import Progress, silent
from lotwise.tables.fields import ESCAPED

FORMATS = ("csv", "json", "parquet", "xlsx")
_OWN_TEXT = ("status", "limited_by", "shares", "event")
_NEGATIVE_NUMBER = r"^-[\d.,]+([eE][-+]?\d+)?$"
_JSON_ROWS = 50_000


def format_of(path: Path, fallback: str | None = None) -> str:
    suffix = path.suffix.lower().lstrip(".")
    if suffix in FORMATS or (not suffix and fallback in FORMATS):
        return suffix or str(fallback)
    raise InputError(f"{path} has no known suffix: end it in .csv, .json, .parquet or .xlsx.")


def write(
    frame: pl.DataFrame,
    kind: str,
    stream: BinaryIO,
    notes: Sequence[str] = (),
    progress: Progress = silent,
) -> None:
    progress("Writing", 0, 0)
    try:
        if kind == "csv":
            _write_csv(frame, stream)
        elif kind == "json":
            _write_json(frame, stream)
        elif kind == "parquet":
            frame.write_parquet(stream)
        else:
            from lotwise.tables.xlsx import write_xlsx

            write_xlsx(frame, stream, notes, progress)
    except pl.exceptions.ComputeError as error:  # Polars wraps some failures of the disk.
        raise OSError(str(error)) from None


def number_or_text(cell: str | None) -> float | str | None:
    """A cell of a numeric column that is text because another of its cells could not be read."""
    try:
        return float(cell) if cell and math.isfinite(float(cell)) and "_" not in cell else cell
    except ValueError:
        return cell


def mixed_columns(frame: pl.DataFrame) -> list[str]:
    return [name for name, kind in frame.schema.items() if name in NUMBERS and kind == pl.String]


def _write_csv(frame: pl.DataFrame, stream: BinaryIO) -> None:
    columns = []
    for k, (name, kind) in enumerate(frame.schema.items()):
        column = cell = pl.nth(k)
        if kind == pl.String:
            column = pl.when(cell != "").then(cell)
            if name not in _OWN_TEXT and frame.select(cell.str.contains(ESCAPED).any()).item():
                risky = cell.str.contains(ESCAPED) & ~cell.str.contains(_NEGATIVE_NUMBER)
                column = pl.when(risky).then("'" + cell).otherwise(column)
        elif name in NUMBERS and kind == pl.Float64 and _is_whole(frame[name]):
            column = cell.cast(pl.Int64)
        columns.append(column.alias("'" * bool(re.match(ESCAPED, name)) + name))
    frame.lazy().select(columns).sink_csv(stream)


def _is_whole(column: pl.Series) -> bool:
    parts = (column.head(100), column)
    return all(((part == part.floor()) & (part.abs() <= LARGEST)).all() for part in parts)


def _write_json(frame: pl.DataFrame, stream: BinaryIO) -> None:
    """An array with an object on each line."""
    mixed = mixed_columns(frame)
    stream.write(b"[")
    for start in range(0, frame.height, _JSON_ROWS):
        part = frame.slice(start, _JSON_ROWS)
        typed = part.with_columns(part[name].cast(pl.Float64, strict=False) for name in mixed)
        lines = typed.write_ndjson().split("\n")[:-1]
        for name in mixed:
            unread = part[name].is_not_null() & ~typed[name].is_finite().fill_null(False)
            for row in unread.arg_true():
                record: dict[str, Any] = json.loads(lines[row]) | {name: part[name][row]}
                lines[row] = json.dumps(record, ensure_ascii=False, separators=(",", ":"))
        stream.write((",\n" if start else "\n").encode() + ",\n".join(lines).encode())
    stream.write(b"\n]\n")
