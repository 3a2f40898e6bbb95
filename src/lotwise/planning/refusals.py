"""Which rows cannot be planned, and why."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from lotwise.model.arrays import NONE, Ints, Mask, all_of, where
from lotwise.notices import Notice

Reasons = dict[int, tuple[Notice, ...]]


class Refusals:
    """Reasons by row. Each names the column at fault."""

    def __init__(self, size: int, left_out: Mask = NONE, is_quiet: bool = False) -> None:
        """Rows that are `left_out` are not ok, but get no reason. If it `is_quiet`, none does."""
        self.is_quiet = is_quiet
        self.ok, self.wanted = np.full(size, ~left_out), ~left_out
        self.reasons: Reasons = {}

    def add(
        self, mask: Mask, kind: str, text: str, remedy: str = "", again: bool = False, **facts: Any
    ) -> None:
        """Refuse the rows of a mask. Each fact is an array with an entry for each row, or shared.

        A row keeps its first reason alone, unless `again` is set.
        """
        if not mask.any():
            return
        rows = where(all_of(mask, self.wanted if again else self.ok), len(self.ok))
        if self.is_quiet:
            self.ok[rows] = False
            return
        shared = {
            name: np.asarray(fact).item() for name, fact in facts.items() if not np.ndim(fact)
        }
        own = {name: fact[rows].tolist() for name, fact in facts.items() if name not in shared}
        self.extend(rows, Notice(kind, text, remedy, **shared).for_each(own, rows.size))

    def extend(self, rows: Ints, notices: Iterable[Notice]) -> None:
        new = dict(zip(rows.tolist(), zip(notices), strict=True))
        self.reasons |= new | {
            row: self.reasons[row] + new[row] for row in self.reasons.keys() & new
        }
        self.ok[rows] = False

    def join(self, other: "Refusals", rows: Ints) -> None:
        """Take over what was found for a selection of these rows."""
        if not other.ok.all():
            self.ok[rows[np.flatnonzero(~other.ok)]] = False
            self.adopt(other.reasons, rows)

    def adopt(self, reasons: Reasons, rows: Ints) -> None:
        """Take over the reasons that were found for a selection of these rows."""
        refused = rows[list(reasons)]
        self.ok[refused] = False
        self.reasons.update(zip(refused.tolist(), reasons.values(), strict=True))


def refusal(name: str) -> Notice:
    """What stands before an item's reasons."""
    return Notice("refused", "Item {items}:", items=[name])
