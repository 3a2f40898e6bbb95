"""Which rows cannot be planned, and why."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from lotwise.model.arrays import NONE, Ints, Mask, where
from lotwise.notices import Notice
from lotwise.planning.reasons import Reasons


class Refusals:
    """The rows that are refused, with reasons that name the column at fault."""

    def __init__(self, size: int, left_out: Mask = NONE, is_quiet: bool = False) -> None:
        """Start with no refusals.

        Rows that are `left_out` are not ok, but get no reason. If it `is_quiet`, no row does.
        """
        self.is_quiet = is_quiet
        self.ok, self.wanted = np.full(size, ~left_out), ~left_out
        self.reasons = Reasons()

    def add(
        self, mask: Mask, kind: str, text: str, remedy: str = "", again: bool = False, **facts: Any
    ) -> None:
        """Refuse the rows of a mask. Each fact is an array with an entry for each row, or shared.

        A row keeps its first reason alone, unless `again` is set.
        """
        if not mask.any():
            return
        rows = where(mask & (self.wanted if again else self.ok), len(self.ok))
        if self.is_quiet or not rows.size:
            self.ok[rows] = False
            return
        shared = {
            name: np.asarray(fact).item() for name, fact in facts.items() if not np.ndim(fact)
        }
        by_row = {name: fact[rows] for name, fact in facts.items() if name not in shared}
        self.reasons.add(rows, Notice(kind, text, remedy, **shared), **by_row)
        self.ok[rows] = False

    def extend(self, rows: Ints, notices: Iterable[Notice]) -> None:
        """Refuse these rows, each for its own reason."""
        self.reasons.extend(rows, notices)
        self.ok[rows] = False

    def refuse(self, rows: Ints, *notices: Notice) -> None:
        """Refuse these rows, all for the same reasons."""
        for notice in notices:
            self.reasons.add(rows, notice)
        self.ok[rows] = False

    def join(self, other: "Refusals", rows: Ints) -> None:
        """Take over the refusals that were found for a selection of these `rows`."""
        if rows.size == self.ok.size:
            self.ok &= other.ok
        else:
            self.ok[rows[np.flatnonzero(~other.ok)]] = False
        self.reasons.update(other.reasons.moved(rows))


def refusal(name: str) -> Notice:
    """The words that name an item before its reasons."""
    return Notice("refused", "Item {items}:", items=[name])
