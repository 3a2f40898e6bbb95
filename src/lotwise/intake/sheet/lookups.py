"""The columns that a table gets from a lookup, as an order's lines get its date and status."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import polars as pl

from lotwise.files.cells import as_text
from lotwise.files.grid import Grid
from lotwise.intake.headers.header import LOOKED_UP
from lotwise.intake.headers.scopes import Entry
from lotwise.intake.parse.codes import folded
from lotwise.intake.parse.units import squash
from lotwise.intake.sheet.filters import places_of
from lotwise.notices import Notice, warning


def with_lookups(grid: Grid, lookups: Mapping[str, Grid]) -> Grid:
    """The grid with the columns of each lookup whose first header it has."""
    for name, lookup in lookups.items():
        for place in places_of(lookup.headers[0], grid.headers)[:1]:
            grid = _with_lookup(grid, place, lookup, name)
    return grid


def for_added_headers(entries: Mapping[str, Entry], added: Sequence[str]) -> dict[str, Entry]:
    """A map or filters, with the entries for a lookup under the headers that it has `added`."""
    plain = {squash(text + LOOKED_UP): text for text in added}
    return {plain.get(squash(key), key): entry for key, entry in entries.items()}


def _with_lookup(grid: Grid, place: int, lookup: Grid, name: str) -> Grid:
    keys = as_text(grid.cells.to_series(place))
    rows = _rows_of(keys, as_text(lookup.cells.to_series(0)))
    if not rows.count():
        return grid
    # Where both have a header, the table's own stays the one that is read.
    added = [
        text + LOOKED_UP if places_of(text, grid.headers) else text for text in lookup.headers[1:]
    ]
    columns, width = grid.cells.get_columns(), len(grid.headers)
    looked_up = [column.gather(rows) for column in lookup.cells.get_columns()[1 : len(added) + 1]]
    columns[width:width] = looked_up
    cells = pl.DataFrame([column.alias(f"c{k}") for k, column in enumerate(columns)])
    text = '{count:# row has|# rows have} the columns of {table}, by "{header}".'
    notices = [
        Notice("looked-up", text, count=rows.count(), table=name, header=grid.headers[place])
    ]
    if len(unknown := keys.filter(rows.is_null()).drop_nulls().unique(maintain_order=True)):
        text = '{table} has no "{header}" {items}, so those rows lack its columns.'
        remedy = "Export both for the same span."
        header, codes = grid.headers[place], unknown.to_list()
        notices.append(
            warning("not-looked-up", text, remedy, table=name, header=header, items=codes)
        )
    return replace(grid, headers=[*grid.headers, *added], cells=cells).with_notices(*notices)


def _rows_of(keys: pl.Series, listed: pl.Series) -> pl.Series:
    """For each key, its row among the `listed` ones, or null.

    One that is not there may be so but for its case or leading zeros, if no other could be meant.
    """

    def among(wanted: pl.Series, candidates: pl.DataFrame) -> pl.Series:
        joined = wanted.to_frame("key").join(candidates, "key", "left", maintain_order="left")
        return joined["row"]

    exact = listed.to_frame("key").with_row_index("row").unique("key", keep="first")
    rows = among(keys, exact)
    if rows.null_count() == keys.null_count():
        return rows
    near = exact.with_columns(key=folded(exact["key"])).unique("key", keep="none")
    return rows.fill_null(among(folded(keys), near))
