"""A starter file, with the paper's example in its first row."""

from pathlib import Path

import polars as pl

from lotwise.columns import COLUMNS, LIMITS
from lotwise.errors import InputError
from lotwise.files.write import format_of, write
from lotwise.files.write.target import check_target, replacing
from lotwise.model.example import EXAMPLE
from lotwise.views.reference import describe

_BLANK = (*LIMITS, "current_lot", "current_deliveries")


def write_template(path: Path) -> None:
    kind = format_of(path)
    check_target(path)
    if path.exists():
        raise InputError(f"{path} exists, and may hold your work: choose another name.")
    row = {"item": "Example", **EXAMPLE, "policy": "early-first", **dict.fromkeys(_BLANK)}
    frame = pl.DataFrame([row], schema_overrides=dict.fromkeys(_BLANK, pl.Float64))
    notes = [f"{name}: {describe(column)}" for name, column in COLUMNS.items()]
    with replacing(path) as stream:
        write(frame, kind, stream, notes)
