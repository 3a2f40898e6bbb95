"""The rows that the option `where` keeps."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import polars as pl

from lotwise.errors import input_error
from lotwise.files.cells import as_text
from lotwise.files.grid import Grid
from lotwise.intake.headers.header import Header
from lotwise.intake.parse.codes import folded
from lotwise.intake.parse.units import squash
from lotwise.notices import Notice, abridged, warning

EMPTY_CELL = "(empty)"
_MIDNIGHT = r"[ T]00:00:00(\.0+)?$"
_TRUTHS = {"true": "1", "false": "0"}  # A workbook or a database saves the one as the other.


def filtered(
    grid: Grid, headers: Sequence[Header], where: Mapping[str, Sequence[str]]
) -> tuple[Grid, list[Header]]:
    """The grid with the rows that pass every filter, and its headers with those marked."""
    marked = list(headers)
    for key, values in where.items():
        for place in places_of(key, grid.headers):
            grid = _keeping(grid, place, values)
            marked[place] = replace(marked[place], is_filtered=True)
    return grid, marked


def places_of(key: str, headers: Sequence[str]) -> list[int]:
    """The places of the headers that a setting names: exactly, or else but for case and signs."""
    exact = [place for place, text in enumerate(headers) if text == key]
    return exact or [
        place for place, text in enumerate(headers) if squash(text) == squash(key) != ""
    ]


def is_kept(cells: pl.Series, values: Sequence[str]) -> pl.Series:
    """Whether each of these texts is one of the values, whatever its case and leading zeros."""
    return _comparable(cells).is_in(_comparable(pl.Series(values, dtype=pl.String)).implode())


def _comparable(texts: pl.Series) -> pl.Series:
    return folded(texts.fill_null("").str.replace(_MIDNIGHT, "")).replace(_TRUTHS)


def _keeping(grid: Grid, place: int, values: Sequence[str]) -> Grid:
    """The grid with the rows that have one of the values in one column."""
    header, cells = grid.headers[place], as_text(grid.cells.to_series(place)).fill_null("")
    distinct = cells.unique(maintain_order=True)
    rows = cells.is_in(distinct.filter(is_kept(distinct, values)).implode())
    present = abridged([text[:40] or EMPTY_CELL for text in distinct.head(200)])
    facts: dict[str, Any] = {"header": header, "headers": present}
    if not rows.any():
        text = '{@where} keeps no row, since none has {value} under "{header}":'
        raise input_error("no-rows", text, "choose from {headers}.", value=_either(values), **facts)
    text = 'Kept {count:,} of {size:# row|# rows}, where "{header}" is {value}.'
    notices = [
        Notice(
            "where", text, count=rows.sum(), size=len(rows), header=header, value=_either(values)
        )
    ]
    if unseen := [value for value in values if not is_kept(distinct, [value]).any()]:
        text, remedy = 'no row has {value} under "{header}".', "Its values are {headers}."
        notices.append(warning("where", text, remedy, value=_either(unseen), **facts))
    return grid.keep(rows.to_numpy()).with_notices(*notices)


def _either(values: Sequence[str]) -> str:
    return " or ".join(f'"{value}"' if value else "empty" for value in values)
