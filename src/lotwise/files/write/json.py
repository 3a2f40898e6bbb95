"""A frame as JSON."""

import json
from typing import Any, BinaryIO

import polars as pl

from lotwise.files.write.cells import mixed_columns

_JSON_ROWS = 50_000


def write_json(frame: pl.DataFrame, stream: BinaryIO) -> None:
    """Write a frame as an array, with an object on each line."""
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
