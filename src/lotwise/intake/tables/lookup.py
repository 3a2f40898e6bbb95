"""A table whose columns go to the rows of others, such as the headers of orders to their lines."""

from typing import Any

import polars as pl

from lotwise.errors import input_error
from lotwise.files.cells import as_text
from lotwise.files.grid import Grid
from lotwise.intake.headers.vocabulary import Vocabulary
from lotwise.intake.kinds import TableKind
from lotwise.intake.settings import Settings
from lotwise.intake.sheet.reading import open_grid
from lotwise.intake.tables.sales.schemas import SALES
from lotwise.notices import abridged

KIND = TableKind(
    name="lookup",
    label="Headers of orders, to look up",
    noun="a file of the orders' headers",
    purpose="Columns for the tables that have its first header",
    help="a row for each value of its first column, such as the headers of orders",
    schema=SALES,
    stage="items",
    is_repeatable=True,
)


def read_lookup(source: Any, settings: Settings) -> Grid:
    """A lookup's grid, in which the first column tells the rows apart."""
    grid = open_grid(source, Vocabulary(SALES, settings.map), settings, None)
    if len(grid.headers) < 2 or not grid.cells.height:
        text = "A lookup needs a column of keys, and others beside it:"
        raise input_error("missing", text, "add them, with a row for each key.")
    keys = as_text(grid.cells.to_series(0))
    if keys.drop_nulls().is_duplicated().any():
        _require_agreement(grid, keys)
    return grid


def _require_agreement(grid: Grid, keys: pl.Series) -> None:
    """Raise an error if two rows with one key differ."""
    different = pl.DataFrame(list(map(as_text, grid.cells))).unique(maintain_order=True)["c0"]
    for key in different.filter(different.is_duplicated()).drop_nulls().head(1):
        rows = abridged([str(row) for row in grid.rows[keys.eq_missing(key).to_numpy()]])
        raise input_error(
            "repeated", '"{header}" is "{value}" in rows {rows}, which differ:',
            "put the column that tells the rows apart first.",
            header=grid.headers[0], value=key, rows=rows,
        )  # fmt: skip
