"""Result frames as CSV, JSON, Parquet and .xlsx."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import BinaryIO

import polars as pl

from lotwise.errors import InputError
from lotwise.files.write.csv import Dialect, write_csv
from lotwise.files.write.json import write_json
from lotwise.files.write.tab import Tab
from lotwise.progress import Progress, silent

FORMATS = ("csv", "json", "parquet", "xlsx")


def format_of(path: Path, fallback: str | None = None) -> str:
    """The format that a path's suffix names. A path with none takes the fallback."""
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
    dialect: Dialect | None = None,
    sheets: Callable[[], Mapping[str, Tab]] = dict,
) -> None:
    """Write a frame in one of the FORMATS. The `notes` and `sheets` are for a workbook."""
    progress("Writing", 0, 0)
    try:
        if kind == "csv":
            write_csv(frame, stream, dialect)
        elif kind == "json":
            write_json(frame, stream)
        elif kind == "parquet":
            frame.write_parquet(stream)
        else:
            from lotwise.files.write.xlsx import write_xlsx

            write_xlsx(frame, stream, notes, progress, sheets())
    except pl.exceptions.ComputeError as error:  # Polars wraps some failures of the disk.
        raise OSError(str(error)) from None
