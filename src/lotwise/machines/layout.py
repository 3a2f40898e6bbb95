"""A machine's items as the search sees them, and an arrangement of their slots.

An item has a slot every k periods, with k a power of two, and as a rule runs in each. A slow mover
may use only every j-th. Where even that fits no allowed lot, it keeps its own lot and runs in the
last slot before that is needed, skipping the others.
"""

from dataclasses import dataclass, field

import numpy as np

from lotwise.machines.curves import Curves
from lotwise.model.arrays import Floats, Ints, Mask

_POWERS_UP_TO = 256  # Beyond it, a multiple may be the least that makes the least lot.
_RARER = 1 << np.arange(13)
_MOST_UNUSED, _MOST_SKIPPED = 64, 8  # Slots for one run.


@dataclass(frozen=True, order=True)
class Layout:
    """A repeating schedule: item i has the periods slots[i], slots[i] + every[i], and so on.

    It runs once in multiples[i] periods, unless it `skips`.
    """

    cost: float
    period: float = field(compare=False)
    every: Ints = field(compare=False)
    slots: Ints = field(compare=False)
    multiples: Ints = field(compare=False)
    skips: Mask = field(compare=False)

    @property
    def held(self) -> Mask:
        """Whether each item (a row) has a slot in each period (a column)."""
        return periods_of(self.every, self.slots)


def one_round(setup: Floats, share: Floats, most: float) -> float:
    """The shortest cycle that holds one run of every item."""
    return float(setup.sum() / (most - share.sum()))


def periods_of(every: Ints, slots: Ints) -> Mask:
    """Whether each item (a row) has a slot in each period (a column)."""
    return np.asarray(np.arange(every.max()) % every[:, None] == slots[:, None])


@dataclass(frozen=True)
class Alone:
    """Each item's own plan: its cycle, its cost, and the time for its run.

    Its slots may be `longest` apart. A year's wait for its cycle to start costs `waiting`.
    """

    cycle: Floats
    cost: Floats
    busy: Floats
    longest: Floats
    waiting: Floats


@dataclass(frozen=True)
class Uses:
    """How each item would best use a slot every k periods, for each base period and k."""

    cost: Floats
    busy: Floats
    multiple: Ints
    skips: Mask


class Places:
    """Every slot that an item could have, as k (its place in `ks`) and the first period."""

    def __init__(self, levels: int) -> None:
        self.ks = 1 << np.arange(levels)
        self.level = np.repeat(np.arange(levels), self.ks)
        self.slot = np.arange(len(self.level)) + 1 - self.ks[self.level]
        self.periods = periods_of(self.ks[self.level], self.slot).astype(float)


@dataclass(frozen=True)
class Workload:
    """The items of one machine, as the search for a layout sees them.

    A run takes `setup` + `share`·cycle, and all runs may take the share `most` of the time.

    `best_cycles` has each item's best cycle once machine time has its price. If `is_loose`, a
    multiple need be no power of two, and an item may skip slots.
    """

    curves: Curves
    setup: Floats
    share: Floats
    best_cycles: Floats
    alone: Alone
    most: float = 1
    is_loose: bool = False

    @property
    def one_round(self) -> float:
        return one_round(self.setup, self.share, self.most)

    def uses(self, periods: Floats, ks: Ints) -> Uses:
        """The cost and the machine time of each item, for these base periods and values of k."""
        apart, curves, alone = periods[:, None] * ks, self.curves, self.alone
        size = len(self.best_cycles)
        multiple, cost = np.tile(ks, (size, len(periods), 1)), np.empty((size, *apart.shape))
        for item in range(size):
            if self.is_loose:
                wanted = np.ceil(curves.shortest[item] / apart * (1 - 1e-12))
                multiple[item] *= np.clip(wanted, 1, _MOST_UNUSED).astype(int)
            cost[item] = curves.costs(item, periods[:, None] * multiple[item])
            top = apart[:, -1:]
            least = np.maximum(np.ceil(curves.shortest[item] / top * (1 - 1e-12)), 1)
            rarer = np.hstack(
                [_RARER + 0 * top, np.where(least * ks[-1] > _POWERS_UP_TO, least, 1)]
            )
            costs = curves.costs(item, top * rarer)
            better = np.flatnonzero(costs.min(axis=1) < cost[item, :, -1])
            cost[item, better, -1] = costs.min(axis=1)[better]
            multiple[item, better, -1] = ks[-1] * rarer[better, costs.argmin(axis=1)[better]]
        per_item = np.s_[:, None, None]
        busy = self.setup[per_item] + self.share[per_item] * periods[:, None] * multiple
        skips = (np.isinf(cost) | (busy > periods[:, None])) & self.is_loose
        skips &= apart <= alone.longest[per_item] * (1 + 1e-12)
        skips &= apart * _MOST_SKIPPED >= np.minimum(alone.cycle, 4 * alone.longest)[per_item]
        return Uses(
            np.where(skips, alone.cost[per_item] + alone.waiting[per_item] * apart / 2, cost),
            np.where(skips, alone.busy[per_item], busy),
            np.where(skips, ks, multiple),
            skips,
        )

    def placed(self, uses: Uses, places: Places, chosen: Ints, tried: int, period: float) -> Layout:
        """The layout with these slots. If an item skips any, the base period stays as tried."""
        levels, slots = places.level[chosen], places.slot[chosen]
        used = Uses(
            *(values[np.arange(len(chosen)), tried, levels] for values in vars(uses).values())
        )
        every = places.ks[levels]
        if not used.skips.any():
            return self.layout(every, slots, used.multiple)
        cycles = np.where(used.skips, self.alone.cycle, used.multiple * period)
        fits = (used.busy @ periods_of(every, slots)).max() <= period
        fits &= (self.share + self.setup / cycles).sum() <= self.most
        cost = float(used.cost.sum()) if fits else np.inf
        return Layout(cost, period, every, slots, used.multiple, used.skips)

    def layout(self, every: Ints, slots: Ints, multiples: Ints) -> Layout:
        """The arrangement with the cheapest base period that holds every period's runs."""
        least = every.min()
        if least > 1 and len(set((slots % least).tolist())) == 1:
            every, slots, multiples = every // least, slots // least, multiples // least
        held = periods_of(every, slots)
        free = 1 - (self.share * multiples) @ held
        shortest = ((self.setup @ held) / free).max() if free.min() > 0 else np.inf
        shortest = max(shortest, (self.setup / multiples).sum() / (self.most - self.share.sum()))
        cost, period = self.curves.best_period(multiples, shortest)
        return Layout(cost, period, every, slots, multiples, np.zeros(len(every), bool))
