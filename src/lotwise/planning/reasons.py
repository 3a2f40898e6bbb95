"""Notices by row. Those that one check finds are kept together, and are worded in one go."""

from collections.abc import Callable, Container, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from itertools import repeat
from typing import Any

import numpy as np

from lotwise.model.arrays import Ints, Mask, Objects, take
from lotwise.notices import Front, Notice

_PRIME = 1_000_003


@dataclass(frozen=True)
class _Batch:
    """One notice for all the rows, with the `figures` in which they differ, or one for each."""

    rows: Ints
    notices: Objects
    figures: dict[str, Objects] = field(default_factory=dict)

    def each(self) -> Iterable[Notice]:
        if self.notices.ndim:
            return self.notices
        notice: Notice = self.notices.item()
        if not self.figures:
            return repeat(notice, self.rows.size)
        table = zip(*(column.tolist() for column in self.figures.values()), strict=True)
        return (notice.with_facts(**dict(zip(self.figures, row, strict=True))) for row in table)

    def map(self, read: Callable[[Notice], Any], kind: type) -> Objects:
        return np.fromiter(map(read, self.notices.flat), kind).reshape(self.notices.shape)

    def worded(self, front: Front) -> Objects:
        if not self.figures:
            return self.map(cache(lambda notice: notice.worded(front)), object)
        with_gaps = self.notices.item().with_facts(**{name: _Gap(name) for name in self.figures})
        pieces: list[Iterable[str]] = []
        for k, piece in enumerate(with_gaps.worded(front).split("\0")):
            name, _, spec = piece.partition(":")
            pieces.append(_formatted(self.figures[name], spec) if k % 2 else repeat(piece))
        return np.fromiter(map("".join, zip(*pieces, strict=False)), object, self.rows.size)


@dataclass(frozen=True)
class _Gap:
    """It marks the place and the format of a figure in a sentence."""

    name: str

    def __format__(self, spec: str) -> str:
        return f"\0{self.name}:{spec}\0"


def _formatted(figures: Objects, spec: str) -> Objects:
    distinct, places = np.unique(figures, return_inverse=True)
    return np.fromiter(map(format, distinct.tolist(), repeat(spec)), object)[places]


class Reasons(Mapping[int, tuple[Notice, ...]]):
    """A row's notices are in the order in which they were added."""

    def __init__(self, batches: Iterable[_Batch] = ()) -> None:
        self._batches = [batch for batch in batches if batch.rows.size]

    def add(self, rows: Ints, notice: Notice, **facts: Objects) -> None:
        """Each fact has an entry for each of these rows."""
        batch = _Batch(rows, np.array(notice), facts)
        if all(each.dtype.kind in "fi" for each in facts.values()):
            self.update(Reasons([batch]))
        else:
            self.extend(rows, batch.each())

    def extend(self, rows: Ints, notices: Iterable[Notice]) -> None:
        self.update(Reasons([_Batch(rows, np.fromiter(notices, object, rows.size))]))

    def append(self, row: int, *notices: Notice) -> None:
        self.update(Reasons(_Batch(np.array([row]), np.array(notice)) for notice in notices))

    def update(self, other: "Reasons") -> None:
        self._batches += other._batches
        vars(self).pop("_by_row", None)

    def moved(self, places: Ints) -> "Reasons":
        """With the row k at places[k]."""
        return Reasons(replace(batch, rows=places[batch.rows]) for batch in self._batches)

    def only(self, wanted: Mask) -> "Reasons":
        return Reasons(take(batch, wanted[batch.rows]) for batch in self._batches)

    @property
    def rows(self) -> Ints:
        """Those that have notices, in order."""
        rows = np.sort(np.concatenate([np.empty(0, int), *(k.rows for k in self._batches)]))
        return rows[np.diff(rows, prepend=-1) > 0]

    def first_kind_in(self, kinds: Container[str], size: int) -> Mask:
        """The rows whose first notice is of one of these kinds."""
        found = np.zeros(size, bool)
        for batch in reversed(self._batches):
            found[batch.rows] = batch.map(lambda notice: notice.kind in kinds, bool)
        return found

    def causes(self, size: int) -> Ints:
        """A number for each row. Rows share it if their notices differ in the figures alone."""
        codes, known = np.zeros(size, np.int64), dict[object, int]()
        code_of = cache(lambda notice: known.setdefault(notice.cause, len(known) + 1))
        for batch in self._batches:
            codes[batch.rows] = codes[batch.rows] * _PRIME + batch.map(code_of, np.int64)
        return codes

    def worded(self, front: Front) -> tuple[Ints, list[str]]:
        """The `rows`, and what is said of each."""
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
        found: dict[int, tuple[Notice, ...]] = {}
        for batch in self._batches:
            for row, notice in zip(batch.rows.tolist(), batch.each(), strict=True):
                found[row] = (*found.get(row, ()), notice)
        return found

    def __getitem__(self, row: int) -> tuple[Notice, ...]:
        return self._by_row[row]

    def __iter__(self) -> Iterator[int]:
        return iter(self._by_row)

    def __len__(self) -> int:
        return len(self._by_row)
