"""A table with a row for each date and a column for each item, turned into lines."""

from dataclasses import replace

import numpy as np
import polars as pl

from lotwise.files.cells import MIXED, as_text
from lotwise.files.grid import Grid
from lotwise.files.size import MOST_ROWS, check_size
from lotwise.intake.headers.header import QUANTITIES, Header
from lotwise.intake.headers.matching import LAST_RESORT, with_samples
from lotwise.intake.headers.vocabulary import Vocabulary
from lotwise.intake.parse.dates import is_date
from lotwise.intake.parse.units import squash
from lotwise.intake.sheet.totals import TOTAL
from lotwise.notices import Notice


def as_lines(grid: Grid, vocabulary: Vocabulary) -> Grid:
    """The grid with the columns item and quantity, if it has a column for each item."""
    if not vocabulary.schema.is_ledger:
        return grid
    headers = with_samples([vocabulary.read(text) for text in grid.headers], grid)
    read = {header.name for header in headers if not header.unit.unknown}
    dated = next((place for place, header in enumerate(headers) if _holds_dates(header)), None)
    if read & {"item", *QUANTITIES} or dated is None:
        return grid
    is_total = pl.Series(grid.headers).str.contains(TOTAL + r"\W*$").to_list()
    across = [
        place
        for place, header in enumerate(headers)
        if place != dated and header.text and header.is_numeric and not header.mapped
        and (not header.column or header.unit.unknown) and not is_total[place]
    ]  # fmt: skip
    # With names of its own, the table has a row for each item, under headers that are not known.
    has_names = any(squash(header.text) in LAST_RESORT for header in headers)
    if not across or has_names:
        return grid
    is_sum = as_text(grid.cells.to_series(dated)).str.contains(TOTAL).fill_null(False)
    is_filled = np.any([as_text(column).is_not_null().to_numpy() for column in grid.cells], axis=0)
    grid = grid.keep(is_filled & ~is_sum.to_numpy())
    height = grid.cells.height
    check_size(height * len(across), MOST_ROWS, "dates times items")
    beside = [place for place in range(len(headers)) if place not in across and not is_total[place]]
    rows = np.tile(np.arange(height), len(across))
    columns = [grid.cells.to_series(place).gather(rows) for place in beside]
    codes = pl.Series([grid.headers[place] for place in across])
    columns.append(codes.gather(np.repeat(np.arange(len(across)), height)))
    columns.append(pl.concat([_amounts(grid.cells.to_series(place)) for place in across]))
    names = [grid.headers[place] or ("date" if place == dated else "") for place in beside]
    cells = pl.DataFrame([column.alias(f"c{k}") for k, column in enumerate(columns)])
    text = "{count:# column was|# columns were} read as items, and an empty cell as 0."
    lines = replace(grid, headers=[*names, "item", "quantity"], cells=cells, rows=grid.rows[rows])
    return lines.with_notices(Notice("items-across", text, count=len(across)))


def _holds_dates(header: Header) -> bool:
    if header.column and header.column.kind == "date" and not header.unit.unknown:
        return True
    dated = sum(is_date(cell) and not cell.isdecimal() for cell in header.samples)
    return 2 * dated > len(header.samples)


def _amounts(cells: pl.Series) -> pl.Series:
    """A column with 0 in its empty cells, in the one type that holds both numbers and text."""
    text = as_text(cells)
    parts = pl.DataFrame({"text": text, "number": None, "is_percent": False}, MIXED.to_schema())
    if cells.dtype == MIXED:
        parts = cells.struct.unnest()
    elif cells.dtype.is_numeric():
        parts = parts.with_columns(number=cells.cast(pl.Float64))
    zero = {"text": "0", "number": 0.0, "is_percent": False}
    return parts.with_columns(
        pl.when(text.is_null()).then(pl.lit(value)).otherwise(name).alias(name)
        for name, value in zero.items()
    ).to_struct()
