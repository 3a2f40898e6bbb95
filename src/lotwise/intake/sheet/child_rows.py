"""Lines that stand under their order, with the order's own cells left empty.

An empty cell may also be a gap, so it takes evidence: headers that name a table of lines, several
columns that are always empty together, or a first column that names each of its values once.
"""

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np
import polars as pl

from lotwise.files.cells import as_text, written
from lotwise.files.grid import Grid
from lotwise.intake.headers.children import child_field
from lotwise.intake.headers.header import ITEMS, Header, Schema
from lotwise.intake.sheet.totals import TOTAL
from lotwise.model.arrays import Mask
from lotwise.notices import Notice, abridged, warning

_KEYS = ("item", "date", "due", "run", "parent", "number")  # What a line cannot do without.


def with_parents_cells(
    grid: Grid, headers: Sequence[Header], schema: Schema, matched_on: Collection[int]
) -> Grid:
    """The grid with each line's empty cells filled from the row that it stands under.

    `matched_on` are the places of the columns that a filter or a lookup goes by.
    """
    is_of_lines = [bool(child_field(header.text)) for header in headers]
    read = [place for place, header in enumerate(headers) if header.column or place in matched_on]
    of_parents = {place for place in read if not is_of_lines[place]}
    has_lines = len(of_parents) < len(read)
    keys = [
        place
        for place in sorted(of_parents)
        if (headers[place].name in _KEYS or place in matched_on)
        and _has_gaps(grid.cells.to_series(place))
    ]
    if not keys or (schema is ITEMS and not has_lines):
        return grid
    texts = [as_text(column) for column in grid.cells.get_columns()[: len(headers)]]
    is_filled = np.array([column.is_not_null().to_numpy() for column in texts])
    is_line = _is_line(texts, headers, has_lines)
    for key in keys:
        is_child = ~is_filled[key] & is_line
        if not is_child.any() or not is_filled[key, 0]:
            continue
        parents = np.flatnonzero(~is_filled[:, is_child].any(axis=1)).tolist()
        if has_lines:
            is_sure = of_parents <= set(parents)
        else:  # A line with no item may be a comment or a service, and has no description either.
            always_filled = is_filled[parents][:, ~is_child & is_line].all(axis=1).sum()
            is_sure = headers[key].name != "item" and always_filled > 1
        if is_sure or (key == 0 and _is_grouped(texts[0], is_child)):
            return _filled(grid, headers, parents, is_child, is_sure)
    return grid


def _has_gaps(cells: pl.Series) -> bool:
    """Whether any cell is empty. Only those that begin with a space need trimming to tell."""
    text = written(cells)
    if text.has_nulls() or text.dtype != pl.String:
        return text.has_nulls()
    return as_text(text.filter(text < "!")).has_nulls()


def _is_line(texts: Sequence[pl.Series], headers: Sequence[Header], has_lines: bool) -> Mask:
    """The rows that could be lines. A total has its label, or nothing but amounts."""
    labels = [cells for cells, header in zip(texts, headers, strict=True) if not header.is_number]
    frame = pl.DataFrame(labels)
    is_total = pl.any_horizontal(pl.all().str.contains(TOTAL + r"\W*$").fill_null(False))
    has_label = pl.any_horizontal(has_lines, pl.all().is_not_null())
    return frame.select(has_label & ~is_total).to_series().to_numpy()


def _is_grouped(first: pl.Series, is_child: Mask) -> bool:
    """Whether a first column is that of a pivot table, which names each group once."""
    is_common = is_child.sum() >= max(2, len(first) / 5)
    return bool(is_common) and not first.drop_nulls().is_duplicated().any()


def _filled(
    grid: Grid, headers: Sequence[Header], parents: Sequence[int], is_child: Mask, is_sure: bool
) -> Grid:
    """The grid with the `parents` columns filled in the child rows. An amount stays where it is."""
    shared = [place for place in parents if not headers[place].adds_up]
    above = np.maximum.accumulate(np.where(is_child, 0, np.arange(len(is_child))))
    cells = grid.cells.with_columns(grid.cells.to_series(place).gather(above) for place in shared)
    names = abridged([f'"{headers[place].text}"' for place in shared], 3)
    text = "{count:# row|# rows} took {headers} from the row above, having none."
    say, remedy = (Notice, "") if is_sure else (warning, "If that is wrong, fill in the cells.")
    notice = say("child-rows", text, remedy, count=int(is_child.sum()), headers=names)
    return replace(grid, cells=cells).with_notices(notice)
