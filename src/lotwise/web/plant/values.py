"""The values of a column, from which the rows to keep are chosen."""

from collections.abc import Sequence
from typing import Any

import polars as pl

from lotwise.files.cells import as_text
from lotwise.intake.headers.header import Header
from lotwise.intake.sheet.filters import EMPTY_CELL, is_kept
from lotwise.views.blocks import count, plain

_MOST_VALUES, _LONGEST = 30, 40
_NO_KINDS = ("item", "description", "date", "due")


def values_view(
    header: Header, cells: pl.Series, kept: Sequence[str] | None
) -> list[dict[str, Any]]:
    """A column's values, the commonest first, if it has a filter or sorts its rows into kinds."""
    if kept is None and not _has_few_values(header, cells):
        return []
    counts = as_text(cells).fill_null("").alias("value").value_counts()
    counts = counts.sort("count", "value", descending=[True, False])
    is_chosen = is_kept(counts["value"], kept or ())
    counts = counts.with_columns(is_kept=is_chosen | (kept is None))
    shown = counts.filter(is_chosen | (pl.int_range(len(counts), eager=True) < _MOST_VALUES))
    return [
        {
            "value": value,
            "label": f"{plain(value)[:_LONGEST] or EMPTY_CELL} ({count(rows, 'row')})",
            "is_kept": is_value_kept,
        }
        for value, rows, is_value_kept in shown.iter_rows()
    ]


def _has_few_values(header: Header, cells: pl.Series) -> bool:
    if header.is_marker:
        return as_text(cells).n_unique() > 1
    if header.is_number or header.name in _NO_KINDS:
        return False
    most = min(_MOST_VALUES, len(cells) - 1)
    return cells.head(1000).n_unique() <= most and 1 < as_text(cells).n_unique() <= most
