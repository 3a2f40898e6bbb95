"""Tell the rows that hold items from rules, page titles, and repeated headers."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import takewhile

import numpy as np
import polars as pl

from lotwise.errors import InputError
from lotwise.files.cells import as_text, samples, written
from lotwise.files.grid import Grid
from lotwise.intake.headers.header import LIKE_A_VALUE, Header
from lotwise.intake.headers.vocabulary import Vocabulary, has_amounts
from lotwise.intake.parse.units import read_unit, unit_in, words
from lotwise.notices import Notice

_MOST_LABELS = 12
_DESCRIPTION = re.compile(
    r"(?i)yes|no|true|false|required|optional|mandatory|"
    r"(float|decimal|double|numeric|number|int|integer|currency|percent|text)( ?\([\d, ]+\))?"
)
_FOOTER = (
    r"(?i)^(#\s|(page|seite) \d|\(?\d+ (rows?|records?|items?)\b|end of (report|list)|"
    r"(notes?|source|exported|printed|generated)\b.*[: ])"
)


def without_label_rows(grid: Grid, vocabulary: Vocabulary) -> Grid:
    """The grid without the rows in which an import template describes its columns."""
    if not grid.headers:
        return grid
    head = (written(column).cast(pl.String).to_list() for column in grid.cells.head(_MOST_LABELS))
    rows = [[(cell or "").strip() for cell in row] for row in zip(*head, strict=True)]
    numeric = [k for k, text in enumerate(grid.headers) if vocabulary.holds_numbers(text)]
    has_margin = grid.headers[0].endswith(":") and not vocabulary.read(grid.headers[0]).column

    def describes(row: Sequence[str]) -> bool:
        cells = [row[place] for place in numeric if row[place]]
        if has_margin and row[0] and (row[0].endswith(":") or not any(row[1:])):
            return True
        if has_amounts(cells):
            return False
        is_fields = all(
            vocabulary.read(row[place]).name == vocabulary.read(grid.headers[place]).name
            for place in numeric
        )
        return len(cells) > 1 and (is_fields or all(map(_DESCRIPTION.fullmatch, cells)))

    count = len(list(takewhile(describes, rows)))
    if not count:
        return grid
    text = 'Skipped {count:# row that describes|# rows that describe} the columns, from "{value}".'
    grid = grid.with_notices(
        Notice("skipped", text, count=count, value=next(filter(None, rows[0]))[:60])
    )
    return grid.keep(np.arange(grid.cells.height) >= count)


def with_units_row(grid: Grid, vocabulary: Vocabulary) -> Grid:
    """The grid with a row of units below the header made a part of it."""
    if not grid.cells.height:
        return grid
    row = ["".join(cell) for cell in samples(grid.cells.head(1))][: len(grid.headers)]
    pairs = [(vocabulary.read(text), cell) for text, cell in zip(grid.headers, row, strict=True)]
    under_numbers = [
        (header.column, cell) for header, cell in pairs if header.column and header.column.is_number
    ]
    if any(LIKE_A_VALUE.match(cell) for _, cell in under_numbers):
        return grid
    if not any(
        words(cell) and not read_unit(column, " ".join(words(cell))).unknown
        for column, cell in under_numbers
    ):
        return grid
    headers = [with_unit_words(vocabulary, header.text, cell) for header, cell in pairs]
    titles = [*grid.titles, " ".join(row)]  # It may stand again on each page.
    grid = replace(grid, headers=headers, titles=titles).keep(np.arange(grid.cells.height) > 0)
    return grid.with_notices(Notice("units-row", "The row below the header was read as its units."))


def with_unit_words(vocabulary: Vocabulary, text: str, unit: str) -> str:
    """A header with its unit, which stood in a cell of its own."""
    header = vocabulary.read(text)
    if (header.column and not header.is_number and not header.unit.unknown) or set(
        words(unit)
    ) <= set(words(text)):
        return text
    if header.column and header.unit.name and unit_in(header.column, unit).name == header.unit.name:
        return text
    vocabulary.also_map(whole := f"{text} ({unit})".strip(), like=text)
    return whole


def without_non_data_rows(grid: Grid, headers: list[Header], vocabulary: Vocabulary) -> Grid:
    """The grid without empty rows, rules, repeated headers and page titles."""
    numeric = [k for k, header in enumerate(headers) if header.is_number]
    rows = _without_numbers(
        grid.cells, [place for place in numeric if not headers[place].text.isdecimal()]
    )
    if not rows.len():
        return grid
    cells = pl.DataFrame([as_text(column) for column in grid.cells[rows]])
    filled = cells.select(pl.sum_horizontal(pl.all().is_not_null())).to_series()
    joined = cells.select(pl.concat_str(pl.all(), separator=" ", ignore_nulls=True)).to_series()
    repeats = [
        pl.lit(re.sub(r"[\W_]", "", header.text.lower()))
        .str.starts_with(pl.col(f"c{k}").str.to_lowercase().str.replace_all(r"[\W_]", ""))
        .fill_null(False)
        & pl.col(f"c{k}").str.contains(r"\w")
        for k, header in enumerate(headers)
        if header.column
    ]
    plain = (
        (filled == 0)
        | joined.str.contains(r"^[-=_+|:*~─═┼ ]+$")
        | cells.select(pl.all_horizontal(repeats or False)).to_series()
    )
    titles = [re.sub(r"[\W\d_]", "", title) for title in grid.titles]
    page_title = joined.str.replace_all(r"[\W\d_]", "").is_in([title for title in titles if title])
    read = [f"c{k}" for k, header in enumerate(headers) if header.column and not header.is_marker]
    none_read = cells.select(pl.all_horizontal(pl.col(read).is_null() if read else False))
    no_numbers = cells.select(
        pl.all_horizontal(True, *(pl.col(f"c{place}").is_null() for place in numeric))
    ).to_series()
    has_digits = joined.str.contains(r"\d")
    lone = (filled == 1) & joined.str.contains(_FOOTER)
    wordy = page_title & joined.str.contains(" ") & (no_numbers | (filled == 1) | ~has_digits)
    text = ~plain & (none_read.to_series() | lone | wordy)
    if text.any():
        sentence = 'Skipped {count:# line that holds|# lines that hold} no item, such as "{value}".'
        first = " ".join(joined.filter(text)[0].split())[:60]
        grid = grid.with_notices(Notice("skipped", sentence, count=text.sum(), value=first))
    others = cells.filter(~plain & ~text & ~has_digits)
    for row in others.head(100).iter_rows():
        if len(vocabulary.known([cell or "" for cell in row])) > 2:
            raise InputError(
                "A second, different header stands among the rows "
                f"({', '.join(filter(None, row))})."
                " Put each table in a file or on a sheet of its own."
            )
    keep = np.ones(grid.cells.height, bool)
    keep[rows.filter(plain | text).to_numpy()] = False
    return grid.keep(keep)


def _without_numbers(cells: pl.DataFrame, numeric: Sequence[int]) -> pl.Series:
    """The rows with no number in any of these columns. Only they need a closer look."""
    columns = sorted(
        (written(cells.to_series(place)) for place in numeric or [0]), key=pl.Series.null_count
    )
    rows = None
    for column in columns:
        part = column if rows is None else column.gather(rows)
        if part.dtype == pl.String:
            lacking = part.cast(pl.Float64, strict=False).is_null().arg_true()
            is_number = part.gather(lacking).str.contains(r"^[\d.,\s]*\d[\d.,\s]*$")
            lacking = lacking.filter(~is_number.fill_null(False))
        else:
            lacking = part.is_null().arg_true() if part.has_nulls() else pl.Series(dtype=pl.UInt32)
        rows = lacking if rows is None else rows.gather(lacking)
        if rows.is_empty():
            break
    assert rows is not None
    return rows
