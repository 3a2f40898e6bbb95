"""Coordinate descent: each item in turn is planned again, in the hours that the others leave."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from lotwise.model.arrays import Floats, Ints, Mask, pick
from lotwise.ordering.alone import keep_better
from lotwise.ordering.dynamic import Levels, cheapest
from lotwise.ordering.problem import Orders, Outcome, Problem, summed_by


class CoordinateDescent:
    """Sweeps of the dynamic programme, over one item of each machine at a time.

    All the items have a machine. `tick` is called before each step, and may raise.
    """

    def __init__(self, problem: Problem, tick: Callable[[], None]) -> None:
        self.problem, self._tick, self._random = problem, tick, np.random.default_rng(0)
        _, first, self.machine = np.unique(problem.machine, return_index=True, return_inverse=True)
        self.hours = problem.hours[:, first]
        self.usual_hours = np.maximum(self.hours.mean(axis=0), 1e-9)

    def summed(self, values: Floats) -> Floats:
        """The items' values added up for each machine."""
        return summed_by(self.machine, values)

    def score(self, orders: Orders) -> Floats:
        """The score of each machine's orders."""
        return self.summed(Outcome.of(self.problem, orders).score)

    def excess(self, lot: Floats) -> Floats:
        """The hours that these lots need beyond each machine's. Spare hours are negative."""
        return self.summed(self.problem.busy(lot)) - self.hours

    def copy(self, source: Orders, target: Orders, machines: Mask) -> None:
        """Copy the orders of these machines' items."""
        columns = np.flatnonzero(machines[self.machine])
        target.put(columns, pick(source, columns))

    def sweep(
        self,
        orders: Orders,
        active: Mask,
        waiting: Floats,
        prices: Floats | None = None,
        penalty: Floats | None = None,
    ) -> None:
        """Plan each item of the `active` machines again, in place.

        With no `penalty` on hours that are not free, it must keep to those that are. With no
        `prices` either, it keeps its plan unless the new one is better.
        """
        free = -self.excess(orders.lot)
        for columns in self._batches(active, is_random=penalty is not None or prices is None):
            self._tick()
            subset, machine = pick(self.problem, columns), self.machine[columns]
            room = free[:, machine] + subset.busy(orders.lot[:, columns])
            price, beyond = (
                0 * room if values is None else values[:, machine] for values in (prices, penalty)
            )
            hour_cost = _PricedHours(subset, price, beyond, room, self.usual_hours[machine])
            levels = Levels.of(subset, room if penalty is None else room + np.inf)
            candidate = cheapest(subset, levels, waiting[columns], hour_cost)
            if prices is None:
                keep_better(subset, orders, columns, candidate)
            else:
                orders.put(columns, candidate)
            free[:, machine] = room - subset.busy(orders.lot[:, columns])

    def _batches(self, active: Mask, is_random: bool) -> list[Ints]:
        """The columns of each step, with one item of each machine.

        Those that go first make room for the rest, and slow items make the most of it.
        """
        problem, machine = self.problem, self.machine
        items = np.flatnonzero(active[machine] & (problem.need[-1] > 0))
        first = self._random.random(items.size) if is_random else -problem.unit_hours[items]
        items = items[np.lexsort((first, machine[items]))]
        rank = np.arange(items.size) - np.searchsorted(machine[items], machine[items])
        return [items[rank == k] for k in range(rank.max(initial=-1) + 1)]


@dataclass(frozen=True)
class _PricedHours:
    """The cost of a lot's hours: their price, and a penalty on those that are not free.

    The penalty on an hour grows with those that the period already lacks.
    """

    problem: Problem
    price: Floats
    penalty: Floats
    free: Floats
    usual: Floats

    def __call__(self, lot: Floats) -> Floats:
        hours, now = self.problem.setup_hours + self.problem.unit_hours * lot, np.s_[: len(lot)]
        before, after = np.maximum(-self.free[now], 0), np.maximum(hours - self.free[now], 0)
        steeper = 1 + (before + after) / self.usual
        return np.asarray(hours * self.price[now] + (after - before) * steeper * self.penalty[now])
