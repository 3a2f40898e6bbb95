"""The columns of a table that tell its rows apart, with what each of their values means."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import polars as pl

from lotwise.columns import Column
from lotwise.files.cells import as_text
from lotwise.intake.counting.rules import Rule
from lotwise.intake.headers.header import Header
from lotwise.intake.headers.markers import (
    KEY_FIGURE,
    STATUS,
    TYPE,
    flag_meanings,
    is_beside_the_point,
    is_place,
    is_sure,
    marker_column,
    voids_when_filled,
)
from lotwise.intake.headers.periods import is_period
from lotwise.intake.parse.dates import is_date
from lotwise.intake.parse.meanings import meaning_of, meanings_of
from lotwise.intake.parse.units import squash
from lotwise.intake.table import Table, Texts
from lotwise.model.arrays import Ints, Mask

_MOST_KINDS = 12  # A column with no telling header and more values than this names things.


@dataclass(frozen=True)
class Marker:
    """A column that tells rows apart.

    `values` are its distinct texts, with "" for an empty cell last. `places` has each row's place
    among them, and `meanings` each value's meaning or "". `facet` is None for a warehouse or a bin.
    """

    header: Header
    facet: Column | None
    values: list[str]
    places: Ints
    meanings: list[str]
    is_sure: bool = False

    def rows_meaning(self, *meanings: str) -> Mask:
        """A mask of the rows whose value has one of these meanings."""
        return np.isin(self.meanings, meanings)[self.places]

    @cached_property
    def is_used(self) -> Mask:
        """For each value, whether some row has it."""
        return np.bincount(self.places, minlength=len(self.values)) > 0

    def splits_an_item(self, items: Ints, rows: Mask, values: Mask) -> bool:
        """Whether among these `rows` an item has one of these `values`, and another besides."""
        width = len(self.values)
        pairs = pl.Series(items[rows] * width + self.places[rows]).unique().to_numpy()
        owners, places = np.divmod(pairs, width)
        return bool((values[places] & pl.Series(owners).is_duplicated().to_numpy()).any())


def item_numbers(table: Table) -> Ints:
    """A number for each row's item, the same in all rows of one item."""
    codes = table.text("item")
    is_by_row = len(codes.values) == table.size  # Then equal codes may have different places.
    return (Texts.of(codes.series) if is_by_row else codes).places.astype(np.int64) + 1


def markers_of(table: Table, rule: Rule) -> list[Marker]:
    """The table's markers, and those of its unread columns that may be such."""
    cells = {column.name: column for column in table.others}
    markers = []
    for place, header in enumerate(table.headers, 1):
        header = replace(header, text=header.text or f"column_{place}")
        if header.name in ("plant", "bin") and rule.by_place:
            markers.append(_of_places(header, table.texts[header.name], rule))
        elif header.text not in cells or (header.mapped and not header.is_marker):
            continue
        elif facet := _facet(header):
            markers.append(_named(header, facet, Texts.of(as_text(cells[header.text])), rule))
        elif rule.by_place and header.is_unread and is_place(header):
            markers.append(_of_places(header, Texts.of(as_text(cells[header.text])), rule))
        elif (
            rule.heeds_any_column
            and header.is_unread
            and _may_be_a_marker(header, cells[header.text])
        ):
            markers += _unnamed(header, Texts.of(as_text(cells[header.text])), table, rule)
    return markers


def _facet(header: Header) -> Column | None:
    """The kind of marker that a header is. In a joined table, none has been read as one yet."""
    if header.is_unread:
        return marker_column(header)
    return header.column if header.is_marker else None


def _values_and_places(texts: Texts) -> tuple[list[str], Ints]:
    return [*texts.values, ""], np.where(texts.empty, len(texts.values), texts.places)


def _of_places(header: Header, texts: Texts, rule: Rule) -> Marker:
    """Warehouses or bins. All count, but for those with a name such as "Quarantine"."""
    values, places = _values_and_places(texts)
    meanings = (meaning_of(value, rule.by_place) for value in values)
    return Marker(
        header, None, values, places, [m if m in rule.by_place else "ordinary" for m in meanings]
    )


def _named(header: Header, facet: Column, texts: Texts, rule: Rule) -> Marker:
    """A column whose header says that it marks the rows."""
    values, places = _values_and_places(texts)
    meanings = [*meanings_of(header.text, values[:-1]), "ordinary"]
    if flag := flag_meanings(header):
        meanings = [flag.get(squash(value), "") for value in values]
    elif voids_when_filled(header):
        meanings = ["void" if value else "ordinary" for value in values]
    # As a status, "Storno" is said of the line itself. As a type, it is a line that undoes another.
    same = {"reversal": "void"} if facet is STATUS else {"returned": "return"}
    meanings = [same.get(meaning, meaning) for meaning in meanings]
    meanings = [meaning if rule.knows(meaning) else "" for meaning in meanings]
    facet = KEY_FIGURE if "forecast" in meanings and facet is TYPE else facet
    return Marker(header, facet, values, places, meanings, is_sure(header))


def _may_be_a_marker(header: Header, cells: pl.Series) -> bool:
    """Whether a column has few different values, which are neither amounts nor dates."""
    if header.samples and (header.is_numeric or is_date(header.samples[0])):
        return False
    if is_beside_the_point(header) or cells.head(1000).n_unique() > _MOST_KINDS:
        return False
    return 1 < cells.n_unique() <= _MOST_KINDS


def _unnamed(header: Header, texts: Texts, table: Table, rule: Rule) -> list[Marker]:
    """A column under any header, as a marker if an item's rows differ in it.

    Its words are taken for what they seem only if all are understood, or if they leave no doubt.
    """
    marker = replace(_named(header, TYPE, texts, rule), is_sure=False)
    all_rows, all_values = np.ones(table.size, bool), np.ones(len(marker.values), bool)
    if not marker.splits_an_item(item_numbers(table), all_rows, all_values):
        return []
    has_periods = any(map(is_period, table.headers))
    if has_periods and {"forecast", "other_figure", "actual"} & set(marker.meanings):
        return [replace(marker, facet=KEY_FIGURE, is_sure=True)]
    if all(marker.meanings) or {"void", "tentative"} & set(marker.meanings):
        return [marker]
    are_kinds = len(texts.values) < np.sum(~texts.empty) or max(map(len, marker.values)) <= 3
    are_kinds = are_kinds or any(marker.meanings[:-1])
    unknown = [""] * len(texts.values)
    return [replace(marker, meanings=[*unknown, "ordinary"])] if are_kinds or has_periods else []
