"""Polars and pandas frames, whose columns come with their types."""

from typing import Any

import polars as pl

from lotwise.files.cells import cell_of, column_of
from lotwise.files.grid import Grid
from lotwise.files.read.json import nested_cell


def read_polars(frame: pl.DataFrame) -> Grid:
    """A Polars frame as a grid."""
    return Grid(frame.columns, pl.DataFrame([_simple(column) for column in frame]))


def _simple(column: pl.Series) -> pl.Series:
    """A column in a type that every output format can hold."""
    kind = column.dtype
    if kind in (pl.Float16, pl.Float32):  # By its own digits, so that 0.1 stays 0.1.
        return column.cast(pl.String).cast(pl.Float64)
    if kind in (pl.Int128, pl.UInt128):  # NumPy has no such type, and a code must stay exact.
        return column_of([cell_of(value) for value in column.to_list()]).alias(column.name)
    if kind in (pl.Categorical, pl.Enum, pl.Null):
        return column.cast(pl.String)
    if kind.is_nested() or kind in (pl.Binary, pl.Object, pl.Duration, pl.Time):
        return column_of([nested_cell(value) for value in column.to_list()]).alias(column.name)
    return column


def read_pandas(frame: Any) -> Grid:
    """A pandas frame as a grid.

    NaN is an empty cell, as it is in pandas. A named index counts as columns.
    """
    frame = frame.set_axis([_header(name) for name in frame.columns], axis=1)
    if any(name is not None and name not in frame.columns for name in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    columns = []
    for k, (_, column) in enumerate(frame.items()):
        values = column.to_numpy(copy=True)  # Else a later edit would show in the result.
        if values.dtype.kind in "fiu":
            values = values.astype(float) if values.itemsize > 8 else values
            columns.append(_simple(pl.Series(f"c{k}", values, nan_to_null=True)))
        else:
            pairs = zip(column.tolist(), column.isna().tolist(), strict=True)
            cells = [None if empty else nested_cell(value) for value, empty in pairs]
            columns.append(column_of(cells).alias(f"c{k}"))
    return Grid([str(name) for name in frame.columns], pl.DataFrame(columns))


def _header(name: object) -> str:
    """A pandas column's name as text.

    The levels of a MultiIndex make one header. pandas calls an empty level "Unnamed: …".
    """
    if not isinstance(name, tuple):
        return str(name)
    return " ".join(str(level) for level in name if not str(level).startswith("Unnamed: ")).strip()
