"""The weeks or months that orders are planned for."""

import datetime
from dataclasses import dataclass

import numpy as np

from lotwise.errors import input_error
from lotwise.model.arrays import Ints

_IN_A_YEAR = {"week": 52, "month": 12}
LENGTHS = tuple(_IN_A_YEAR)
MOST_PERIODS, MOST_CELLS, USUAL_PERIODS = 160, 2_000_000, 13


@dataclass(frozen=True)
class Horizon:
    """A run of weeks or months. `edges` are their first days, and the day after the last."""

    length: str
    edges: Ints

    @classmethod
    def of(cls, length: str, first: np.datetime64, count: int, items: int) -> "Horizon":
        """So many periods from `first`, or an error if that is too many for so many `items`."""
        if count > MOST_PERIODS or count * items > MOST_CELLS:
            raise input_error(
                "too-large",
                "{value:,} periods are too many for {items_count:# item|# items}: the limits "
                "are {periods} periods, and {cells:,} items times periods.",
                "Lower {@periods}, use {@period:month}, or plan some machines at a time.",
                items_count=items, value=count, periods=MOST_PERIODS, cells=MOST_CELLS,
            )  # fmt: skip
        steps = np.arange(count + 1)
        edges = first + 7 * steps if length == "week" else first.astype("datetime64[M]") + steps
        return cls(length, edges.astype("datetime64[D]"))

    @property
    def count(self) -> int:
        return len(self.edges) - 1

    @property
    def in_a_year(self) -> int:
        return _IN_A_YEAR[self.length]

    @property
    def size(self) -> str:
        """The length in words, such as "13 weeks"."""
        return f"{self.count} {self.length}{'' if self.count == 1 else 's'}"


def next_start(length: str) -> datetime.date:
    """The coming Monday or first of a month, which may be today."""
    today = datetime.date.today()
    if length == "week":
        return today + datetime.timedelta(-today.weekday() % 7)
    last_month = np.datetime64(today - datetime.timedelta(1), "M")
    first: datetime.date = (last_month + 1).astype("datetime64[D]").item()
    return first
