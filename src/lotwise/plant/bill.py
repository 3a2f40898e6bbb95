"""A plant's bills of material, as one graph with no loop.

Work goes through it a level at a time, so a part that a million paths reach is visited once.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from lotwise.model.arrays import Floats, Ints, Mask

MOST_LEVELS = 100
_SIDES: tuple[Literal["left", "right"], ...] = ("left", "right")


@dataclass(frozen=True)
class Stage:
    """Some `lines`, sorted into runs that begin at `starts`, one for each of the `items`."""

    lines: Ints
    starts: Ints
    items: Ints

    def over_lines(self, how: np.ufunc, values: Floats) -> Floats:
        """For each item, the sum or the like of `values`, which has a row for each line."""
        return np.asarray(how.reduceat(values, self.starts))


@dataclass(frozen=True)
class Bill:
    """Lines that say: one unit started of `parent` uses `quantity` units of `component`.

    Items are numbers below `size`, and a pair stands once.
    """

    size: int
    parent: Ints
    component: Ints
    quantity: Floats

    @classmethod
    def of(cls, size: int, parent: Ints, component: Ints, quantity: Floats) -> "Bill":
        """The bill in which the lines of one parent and component are added up."""
        pairs, place = np.unique(parent.astype(np.int64) * size + component, return_inverse=True)
        return cls(size, *np.divmod(pairs, size), np.bincount(place, quantity).astype(float))

    @classmethod
    def empty(cls, size: int) -> "Bill":
        return cls(size, np.zeros(0, int), np.zeros(0, int), np.zeros(0))

    def keep(self, lines: Mask) -> "Bill":
        return Bill(self.size, self.parent[lines], self.component[lines], self.quantity[lines])

    def among(self, items: Ints) -> "Bill":
        """The bill of these items alone, which are numbered anew."""
        place = np.full(self.size, -1)
        place[items] = np.arange(items.size)
        kept = self.keep((place[self.parent] >= 0) & (place[self.component] >= 0))
        return Bill(items.size, place[kept.parent], place[kept.component], kept.quantity)

    @cached_property
    def is_component(self) -> Mask:
        return np.bincount(self.component, minlength=self.size) > 0

    @cached_property
    def is_parent(self) -> Mask:
        return np.bincount(self.parent, minlength=self.size) > 0

    @cached_property
    def levels(self) -> Ints:
        """Each item's longest way down from an item with no parent, which has the level 0.

        It is -1 in and below a loop, and beyond MOST_LEVELS.
        """
        levels = np.full(self.size, -1)
        parent, component = self.parent, self.component
        for level in range(MOST_LEVELS + 1):
            is_free = (levels < 0) & (np.bincount(component, minlength=self.size) == 0)
            if not is_free.any():
                break
            levels[is_free] = level
            waiting = ~is_free[parent]
            parent, component = parent[waiting], component[waiting]
        return levels

    @cached_property
    def downwards(self) -> list[Stage]:
        """The lines by component, in an order in which each comes after all its parents."""
        return list(self._stages(self.component))

    @cached_property
    def upwards(self) -> list[Stage]:
        """The lines by parent, in an order in which each comes after all its components."""
        return list(self._stages(self.parent))[::-1]

    def _stages(self, owner: Ints) -> Iterator[Stage]:
        order = np.lexsort((owner, self.levels[owner]))
        for lines in np.split(order, np.flatnonzero(np.diff(self.levels[owner][order])) + 1):
            if lines.size:
                items, starts = np.unique(owner[lines], return_index=True)
                yield Stage(lines, starts, items)

    def total_demand(self, own: Floats, good: Floats) -> Floats:
        """Each item's `own` demand, plus what its parents use. `good` is their share of a run.

        `own` may have a column for each period.
        """
        total = np.array(own, float)
        for stage in self.downwards:
            parents = self.parent[stage.lines]
            used = (total[parents].T * (self.quantity[stage.lines] / good[parents])).T
            total[stage.items] += stage.over_lines(np.add, used)
        return total

    def runs(self, follows: Mask, if_fixed: Floats) -> Floats:
        """Each item's runs in a year, where one that `follows` has the sum of its parents'.

        The arrays may have a column for each choice.
        """
        runs = if_fixed.copy()
        for stage in self.downwards:
            of_parents = stage.over_lines(np.add, runs[self.parent[stage.lines]])
            runs[stage.items] = np.where(follows[stage.items], of_parents, runs[stage.items])
        return runs

    def without_phantoms(self, is_phantom: Mask) -> "Bill":
        """The bill in which the parents of these items use their components directly.

        A phantom keeps its own lines, which then lead to no other phantom.
        """
        bill = self
        for level in np.unique(self.levels[is_phantom])[::-1].tolist():
            is_replaced = (is_phantom & (self.levels == level))[bill.component]
            into, rest = bill.keep(is_replaced), bill.keep(~is_replaced)
            # The lines are sorted by parent, so those of one phantom stand together.
            first, end = (np.searchsorted(rest.parent, into.component, side) for side in _SIDES)
            outer = np.repeat(np.arange(first.size), end - first)
            inner = np.arange(outer.size) + (end - np.cumsum(end - first))[outer]
            bill = Bill.of(
                self.size,
                np.concatenate([rest.parent, into.parent[outer]]),
                np.concatenate([rest.component, rest.component[inner]]),
                np.concatenate([rest.quantity, into.quantity[outer] * rest.quantity[inner]]),
            )
        return bill

    def families(self) -> Ints:
        """For each item, the lowest number among all that lines join it to."""
        family = np.arange(self.size)
        while (apart := family[self.parent] != family[self.component]).any():
            ends = family[self.parent[apart]], family[self.component[apart]]
            np.minimum.at(family, np.maximum(*ends), np.minimum(*ends))
            while (family[family] != family).any():
                family = family[family]
        return family
