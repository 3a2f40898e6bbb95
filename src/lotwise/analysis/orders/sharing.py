"""Plans that fit the machines' hours, found by letting the items bargain for them.

The items take turns at the dynamic programme, one of each machine at a time. Hours have a price,
which rises in the periods that stay too full, and hours that are not free cost more besides.
Every few rounds the items are held to the free hours, and that gives a plan which fits.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from lotwise.analysis.orders.alone import keep_better, waiting_costs
from lotwise.analysis.orders.dynamic import Levels, cheapest
from lotwise.analysis.orders.problem import Orders, Outcome, Problem, is_better
from lotwise.model.arrays import Floats, Ints, Mask, pick

_PENALTIES = np.geomspace(0.1, 30, 8)  # Times what an hour's work costs.


class Machines:
    """The machines of some items, which all have one."""

    def __init__(self, p: Problem) -> None:
        _, first, self.of_item = np.unique(p.machine, return_index=True, return_inverse=True)
        self.hours = p.hours[:, first]

    def summed(self, values: Floats) -> Floats:
        return np.array([np.bincount(self.of_item, row) for row in values])

    def overtime(self, busy: Floats) -> Floats:
        return np.where((over := self.summed(busy) - self.hours) > 1e-9 * self.hours, over, 0)


class Bargain:
    """`best` are the best orders that fit. `punctual` are those on time with least overtime."""

    def __init__(
        self, p: Problem, best: Orders, punctual: Orders, tick: Callable[[], None]
    ) -> None:
        self._problem, self._machines, self._tick = p, Machines(p), tick
        self.best, self.punctual, self._orders = best, punctual, punctual.copy()
        self._random, machines = np.random.default_rng(0), self._machines
        self._least = machines.summed(Outcome.of(p, punctual).score)
        hours = machines.summed(p.busy(punctual.lot)).sum(axis=0)
        self._unit = self._least[2] / np.maximum(hours, 1e-9)  # What an hour's work costs.
        self._prices = np.zeros(machines.hours.shape)
        # Where lateness cannot be helped, a late unit is dearer than any run that would make it.
        self._lateness = np.zeros(len(self._unit))
        dearest = p.setup + p.shipment + p.low * p.holding * len(p.demand)
        np.maximum.at(self._lateness, machines.of_item, 10 * dearest)

    def _is_late(self) -> Mask:
        score = self._machines.summed(Outcome.of(self._problem, self.best).score)
        return np.asarray((score[:2] > self._least[:2] + 1e-6).any(axis=0))

    def play(self, number: int, active: Mask) -> Mask:
        """One round: the penalty rises from turn to turn, and then the plan is made to fit.

        Gives the machines whose plan it has improved.
        """
        p, machines = self._problem, self._machines
        lateness = np.where(self._is_late() & (number > 0), self._lateness, np.inf)
        waiting = np.minimum(waiting_costs(p), lateness[machines.of_item])
        for times in _PENALTIES:
            penalty = times * (self._unit + self._prices)
            self._sweep(self._orders, active, waiting, self._prices, penalty)
            excess = machines.summed(p.busy(self._orders.lot)) - machines.hours
            excess = np.clip(excess / np.maximum(machines.hours.mean(axis=0), 1e-9), -1, 1)
            step = np.where(excess > 0, 1, 0.5) / (1 + 0.3 * number)
            self._prices = np.maximum(self._prices + step * excess * (self._unit + self._prices), 0)
            self._keep_punctual()
        fitted = self._orders.copy()
        self._sweep(fitted, active, waiting, self._prices, None)
        self._sweep(fitted, active, waiting, 0 * self._prices, None, only_better=True)
        old, new = (machines.summed(Outcome.of(p, each).score) for each in (self.best, fitted))
        gains: Mask = is_better(new, old) & active
        wins = np.flatnonzero(gains[machines.of_item])
        self.best.put(wins, pick(fitted, wins))
        return gains

    def _keep_punctual(self) -> None:
        p, machines = self._problem, self._machines
        old, new = (
            machines.overtime(p.busy(k.lot)).sum(axis=0) for k in (self.punctual, self._orders)
        )
        score = machines.summed(Outcome.of(p, self._orders).score)
        is_punctual = (score[:2] <= self._least[:2] + 1e-6).all(axis=0)
        wins = np.flatnonzero((is_punctual & (new < old))[machines.of_item])
        self.punctual.put(wins, pick(self._orders, wins))

    def _sweep(
        self,
        orders: Orders,
        active: Mask,
        waiting: Floats,
        prices: Floats,
        penalty: Floats | None,
        only_better: bool = False,
    ) -> None:
        """Each item has a turn. With no `penalty`, it must keep to the hours that are free."""
        p, machines = self._problem, self._machines
        free = machines.hours - machines.summed(p.busy(orders.lot))
        for columns in self._turns(active):
            self._tick()
            some, own = pick(p, columns), machines.of_item[columns]
            room = free[:, own] + some.busy(orders.lot[:, columns])
            rent = _Rent(
                some,
                prices[:, own],
                0 * room if penalty is None else penalty[:, own],
                np.maximum(room, 0),
            )
            levels = Levels.of(some, room if penalty is None else some.hours)
            found = cheapest(some, levels, waiting[columns], rent)
            if only_better:
                keep_better(some, orders, columns, found)
            else:
                orders.put(columns, found)
            free[:, own] = room - some.busy(orders.lot[:, columns])

    def _turns(self, active: Mask) -> list[Ints]:
        machine = self._machines.of_item
        items = self._random.permutation(
            np.flatnonzero(active[machine] & (self._problem.need[-1] > 0))
        )
        items = items[np.argsort(machine[items], kind="stable")]
        rank = np.arange(items.size) - np.searchsorted(machine[items], machine[items])
        return [items[rank == k] for k in range(rank.max(initial=-1) + 1)]


@dataclass(frozen=True)
class _Rent:
    problem: Problem
    price: Floats
    penalty: Floats
    free: Floats

    def __call__(self, lot: Floats) -> Floats:
        hours, now = self.problem.setup_hours + self.problem.unit_hours * lot, np.s_[: len(lot)]
        return hours * self.price[now] + np.maximum(hours - self.free[now], 0) * self.penalty[now]
