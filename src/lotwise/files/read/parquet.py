"""Parquet files."""

import io

import polars as pl

from lotwise.errors import InputError
from lotwise.files.grid import Grid
from lotwise.files.read.frames import read_polars
from lotwise.files.size import MOST_ROWS, check_size


def read_parquet(data: bytes) -> Grid:
    """A Parquet file as a grid."""
    try:
        rows = pl.scan_parquet(io.BytesIO(data)).select(pl.len()).collect().item()
        check_size(rows, MOST_ROWS, "rows")
        return read_polars(pl.read_parquet(io.BytesIO(data)))
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError) as error:
        raise InputError(f"The Parquet file is damaged ({error}): export it again.") from None
