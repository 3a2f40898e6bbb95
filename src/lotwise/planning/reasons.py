"""Notices by row. Those that one check finds are kept together, and are worded in one go."""

from collections.abc import Callable, Container, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import count
from typing import Any

import numpy as np

from lotwise.model.arrays import Ints, Mask, Objects, take
from lotwise.notices import Front, Notice

_PRIME = 1_000_003


@dataclass(frozen=True)
class _Batch:
    """The notices of some rows. Each has one of the `notices`, or all have one with `figures`."""

    rows: Ints
    notices: list[Notice]
    places: Ints = field(default_factory=lambda: np.array(0))
    figures: dict[str, Objects] = field(default_factory=dict)

    def map(self, read: Callable[[Notice], Any], kind: type) -> Objects:
        """For each row, what a function makes of its notice."""
        values: Objects = np.fromiter(map(read, self.notices), kind)
        return values.take(np.broadcast_to(self.places, self.rows.shape))

    def by_row(self) -> Iterable[Notice]:
        if not self.figures:
            return self.map(lambda notice: notice, object)
        return (self.notices[0].with_facts(**facts) for facts in self._figures_by_row())

    def _figures_by_row(self) -> Iterator[dict[str, Any]]:
        table = zip(*(column.tolist() for column in self.figures.values()), strict=True)
        return (dict(zip(self.figures, row, strict=True)) for row in table)

    def worded(self, front: Front) -> Objects:
        if not self.figures:
            return self.map(lambda notice: notice.worded(front), object)
        return np.fromiter(self.notices[0].sentences(front, self._figures_by_row()), object)


class Reasons(Mapping[int, tuple[Notice, ...]]):
    """Notices by row, in the order in which they were added."""

    def __init__(self, batches: Iterable[_Batch] = ()) -> None:
        self._batches = [batch for batch in batches if batch.rows.size]

    def add(self, rows: Ints, notice: Notice, **facts: Objects) -> None:
        """Give these rows one notice. Each of the `facts` has an entry for each row."""
        batch = _Batch(rows, [notice], figures=facts)
        if all(values.dtype.kind in "fi" for values in facts.values()):
            self.update(Reasons([batch]))
        else:
            self.extend(rows, batch.by_row())

    def extend(self, rows: Ints, notices: Iterable[Notice]) -> None:
        """Give each of these rows its own notice."""
        listed = list(notices)
        distinct = dict(zip(dict.fromkeys(listed), count()))
        places = np.fromiter(map(distinct.__getitem__, listed), int, rows.size)
        self.update(Reasons([_Batch(rows, list(distinct), places)]))

    def append(self, row: int, *notices: Notice) -> None:
        """Give one row several notices."""
        self.update(Reasons(_Batch(np.array([row]), [notice]) for notice in notices))

    def update(self, other: "Reasons") -> None:
        """Add all the notices of another table with the same rows."""
        self._batches += other._batches
        vars(self).pop("_by_row", None)

    def moved(self, places: Ints) -> "Reasons":
        """The same notices for a table in which the row k stands at places[k]."""
        return Reasons(replace(batch, rows=places[batch.rows]) for batch in self._batches)

    def only(self, wanted: Mask) -> "Reasons":
        """The notices of the rows that a mask picks."""
        return Reasons(take(batch, wanted[batch.rows]) for batch in self._batches)

    @property
    def rows(self) -> Ints:
        """The rows that have notices, in order."""
        rows = np.sort(np.concatenate([np.empty(0, int), *(batch.rows for batch in self._batches)]))
        return rows[np.diff(rows, prepend=-1) > 0]

    def first_kind_in(self, kinds: Container[str], size: int) -> Mask:
        """The rows whose first notice is of one of these kinds."""
        is_match = np.zeros(size, bool)
        for batch in reversed(self._batches):
            is_match[batch.rows] = batch.map(lambda notice: notice.kind in kinds, bool)
        return is_match

    def causes(self, size: int) -> Ints:
        """A code for each row, which is the same where the notices differ in figures alone."""
        codes, known = np.zeros(size, np.int64), dict[object, int]()
        for batch in self._batches:
            batch_codes = batch.map(
                lambda notice: known.setdefault(notice.cause, len(known) + 1), np.int64
            )
            codes[batch.rows] = codes[batch.rows] * _PRIME + batch_codes
        return codes

    def worded(self, front: Front) -> tuple[Ints, list[str]]:
        """The rows that have notices, and the text of each."""
        rows = self.rows
        texts, is_begun = np.full(rows.size, "", object), np.zeros(rows.size, bool)
        for batch in self._batches:
            places = np.searchsorted(rows, batch.rows)
            texts[places[is_begun[places]]] += " "
            texts[places] += batch.worded(front)
            is_begun[places] = True
        return rows, texts.tolist()

    @cached_property
    def _by_row(self) -> dict[int, tuple[Notice, ...]]:
        by_row: dict[int, tuple[Notice, ...]] = {}
        for batch in self._batches:
            for row, notice in zip(batch.rows.tolist(), batch.by_row(), strict=True):
                by_row[row] = (*by_row.get(row, ()), notice)
        return by_row

    def __getitem__(self, row: int) -> tuple[Notice, ...]:
        return self._by_row[row]

    def __iter__(self) -> Iterator[int]:
        return iter(self._by_row)

    def __len__(self) -> int:
        return len(self._by_row)
