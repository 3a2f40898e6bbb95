"""Tell the rows that hold items from rules, page titles, repeated headers and totals."""

import re
from dataclasses import replace

import numpy as np
import polars as pl

from lotwise.errors import InputError
from lotwise.files.grid import Grid, as_text, may_hold, samples, written
from lotwise.intake.header import Header
from lotwise.intake.units import read_unit, unit_in, words
from lotwise.intake.vocabulary import Vocabulary
from lotwise.model.arrays import Floats, Ints
from lotwise.notices import Notice

_TOTAL = (
    r"(?i)^[*\s]*((grand |sub[ -]?)?totals?|sum|(gesamt|zwischen)?summe|gesamt(ergebnis)?|"
    r"totale|totaal|合计|合計)"
)
_TOTAL_PIECES = r"ota[al]|OTA[AL]|[Ss]um|SUM|esamt|ESAMT|合|\*"
_FOOTER = (
    r"(?i)^(#\s|(page|seite) \d|\(?\d+ (rows?|records?|items?)\b|end of (report|list)|"
    r"(notes?|source|exported|printed|generated)\b.*[: ])"
)


def with_units_row(grid: Grid, vocabulary: Vocabulary) -> Grid:
    """Make a row of units below the header a part of it."""
    if not grid.cells.height:
        return grid
    row = ["".join(cell) for cell in samples(grid.cells.head(1))][: len(grid.headers)]
    pairs = [(vocabulary.read(text), cell) for text, cell in zip(grid.headers, row, strict=True)]
    under_numbers = [
        (header.column, cell) for header, cell in pairs if header.column and header.column.is_number
    ]
    if any(re.match(r"\W*\d(?!/)", cell) for _, cell in under_numbers):
        return grid
    if not any(
        words(cell) and not read_unit(column, " ".join(words(cell))).unknown
        for column, cell in under_numbers
    ):
        return grid
    headers = [with_unit_words(vocabulary, header.text, cell) for header, cell in pairs]
    titles = [*grid.titles, " ".join(row)]  # It may stand again on each page.
    grid = replace(grid, headers=headers, titles=titles).keep(np.arange(grid.cells.height) > 0)
    return grid.noting(Notice("units-row", "The row below the header was read as its units."))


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


def without_furniture(grid: Grid, headers: list[Header], vocabulary: Vocabulary) -> Grid:
    """Remove empty rows, rules, repeated headers, and text that stands alone."""
    numeric = [k for k, each in enumerate(headers) if each.is_number]
    # Only a row with no number in some column can be any of these, so the rest are not looked at.
    key = written(grid.cells.to_series(numeric[-1] if numeric else 0))
    if key.dtype == pl.String:
        rows = key.cast(pl.Float64, strict=False).is_null().arg_true()
        rows = rows.filter(
            ~key.gather(rows).str.contains(r"^[\d.,\s]*\d[\d.,\s]*$").fill_null(False)
        )
    else:
        rows = key.is_null().arg_true()
    if not rows.len():
        return grid
    cells = pl.DataFrame([as_text(column) for column in grid.cells[rows]])
    filled = cells.select(pl.sum_horizontal(pl.all().is_not_null())).to_series()
    joined = cells.select(pl.concat_str(pl.all(), separator=" ", ignore_nulls=True)).to_series()
    repeats = [
        pl.lit(re.sub(r"[\W_]", "", each.text.lower()))
        .str.starts_with(pl.col(f"c{k}").str.to_lowercase().str.replace_all(r"[\W_]", ""))
        .fill_null(False)
        & pl.col(f"c{k}").str.contains(r"\w")
        for k, each in enumerate(headers)
        if each.column
    ]
    plain = (
        (filled == 0)
        | joined.str.contains(r"^[-=_+|:*~─═┼ ]+$")
        | cells.select(pl.all_horizontal(repeats or False)).to_series()
    )
    titles = [re.sub(r"[\W\d_]", "", title) for title in grid.titles]
    page_title = joined.str.replace_all(r"[\W\d_]", "").is_in([each for each in titles if each])
    read = [f"c{k}" for k, each in enumerate(headers) if each.column]
    none_read = cells.select(pl.all_horizontal(pl.col(read).is_null() if read else False))
    no_numbers = cells.select(
        pl.all_horizontal(True, *(pl.col(f"c{k}").is_null() for k in numeric))
    ).to_series()
    has_digits = joined.str.contains(r"\d")
    lone = (filled == 1) & joined.str.contains(_FOOTER)
    wordy = page_title & joined.str.contains(" ") & (no_numbers | (filled == 1) | ~has_digits)
    text = ~plain & (none_read.to_series() | lone | wordy)
    if text.any():
        said = 'Skipped {count:,} line(s) that hold no item, such as "{value}".'
        first = " ".join(joined.filter(text)[0].split())[:60]
        grid = grid.noting(Notice("skipped", said, count=text.sum(), value=first))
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


def may_name_totals(labels: pl.Series) -> bool:
    return may_hold(labels, _TOTAL_PIECES)


def total_rows(labels: list[pl.Series], amounts: Floats | None, required: list[Floats]) -> Ints:
    """The rows that sum up others. An item that is merely called "Total" is not among them.

    `labels` are the text columns, the item's first. `required` are those that an item fills.
    """
    size = len(labels[0])
    called, exactly = np.zeros(size, bool), np.zeros(size, bool)
    for k, column in enumerate(labels):
        if not may_name_totals(column):
            continue
        rows = column.str.contains(_TOTAL + r"\b|^\s*\*+\s*$").arg_true()
        if k:  # Another column's label counts only where the item has no name.
            rows = rows.filter(labels[0].gather(rows).is_null())
        called[rows.to_numpy()] = True
        alone = rows.filter(column.gather(rows).str.contains(_TOTAL + r"\W*$"))
        exactly[alone.to_numpy()] = True
    if size > 2 and labels[0][-1] is None and labels[0].null_count() < size / 2:
        called[-1] = True
    if not called.any():
        return np.flatnonzero(called)
    complete = ~np.isnan(sum(required, np.zeros(size)))
    totals = exactly & ~complete
    if amounts is not None:
        plain = np.where(called | np.isnan(amounts), 0, amounts)
        running, counted = np.cumsum(plain), np.cumsum(~called)
        marks = np.flatnonzero(called)
        since, count = np.diff(running[marks], prepend=0), np.diff(counted[marks], prepend=0)
        sums = np.isclose(
            amounts[marks, None], np.c_[since, running[marks], 0 * since + running[-1]]
        )
        totals[marks] |= sums.any(axis=1) & ((count != 1) | exactly[marks] | ~complete[marks])
    return np.flatnonzero(totals)
