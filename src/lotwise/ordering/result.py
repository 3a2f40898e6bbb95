"""The orders that were found, and what follows from them for machines and for other plans."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lotwise.model.arrays import Floats, Ints, fill, pick
from lotwise.ordering.inputs import Inputs
from lotwise.ordering.problem import Orders, Outcome, Problem, summed_by
from lotwise.ordering.rules import cost_of_today, lot_for_lot
from lotwise.plant.horizon import Horizon


@dataclass(frozen=True)
class Result:
    """The orders of a whole plant. `picked` are the rows that were asked for."""

    picked: Ints
    inputs: Inputs
    orders: Orders
    punctual: Orders
    gaps: Floats

    @property
    def problem(self) -> Problem:
        return self.inputs.problem

    @property
    def horizon(self) -> Horizon:
        return self.inputs.forecast.horizon

    @cached_property
    def shown(self) -> Ints:
        """The problem's columns that were asked for."""
        return np.flatnonzero(np.isin(self.inputs.rows, self.picked))

    @cached_property
    def outcome(self) -> Outcome:
        return Outcome.of(self.problem, self.orders)

    def lacking(self, column: int) -> Floats:
        """An item's late units in each period. If it is never late, what its safety stock lacks."""
        wanted = 0 if self.outcome.score[0, column] else self.problem.safety[column]
        return np.maximum(wanted - self.outcome.buyer[:, column], 0)

    def _by_machine(self, values: Floats) -> Floats:
        machine, count = self.problem.machine + 1, len(self.inputs.plant.machines) + 1
        return summed_by(machine, values, count)[:, 1:]

    @cached_property
    def hours(self) -> Floats:
        """A row for each period, and a column for each machine."""
        hours = np.zeros((self.horizon.count, len(self.inputs.plant.machines) + 1))
        problem = self.problem
        hours[:, problem.machine] = problem.hours
        return hours[:, :-1]

    @cached_property
    def busy(self) -> Floats:
        """The hours that the orders take, for each period and machine."""
        return self._by_machine(self.problem.busy(self.orders.lot))

    def _overtime(self, orders: Orders) -> Floats:
        over = self._by_machine(self.problem.busy(orders.lot)) - self.hours
        return np.where(over > 1e-6, over, 0)

    @cached_property
    def lacks_hours(self) -> Ints:
        """A mask of the items that are further behind than with enough hours."""
        if not self.outcome.score[:2].any():
            return np.zeros(self.problem.size, bool)
        better = Outcome.of(self.problem, self.punctual).score
        return np.asarray((self.outcome.score[:2] > better[:2] + 1e-6).any(axis=0))

    @cached_property
    def hours_short(self) -> Floats:
        """The added hours, by period and machine, with which no item would wait for hours."""
        return self._overtime(self.punctual) * (self._by_machine(1.0 * self.lacks_hours[None]) > 0)

    @cached_property
    def machines(self) -> Ints:
        """The machines of the items that are shown, the fullest first."""
        used = np.setdiff1d(self.problem.machine[self.shown], [-1])
        load = (self.busy + self.hours_short).sum(axis=0) / np.maximum(self.hours.sum(axis=0), 1e-9)
        return used[np.argsort(-load[used], kind="stable")]

    @property
    def cost(self) -> float:
        return float(self.outcome.score[2, self.shown].sum())

    @property
    def gap(self) -> float:
        """The mean of the items' proven gaps, weighted by cost."""
        return float(self.gaps[self.shown] @ self.outcome.score[2, self.shown] / (self.cost or 1))

    @cached_property
    @np.errstate(all="ignore")
    def others(self) -> dict[str, tuple[float, float]]:
        """The cost of other plans, and the hours that they lack. A missing lot is as planned."""
        problem, items = self.problem, self.inputs.items.take(self.inputs.rows)
        plain = lot_for_lot(problem)
        plans = {"Lot for lot": (Outcome.of(problem, plain).score[2], plain)}
        lot = fill(items["current_lot"] + np.zeros(problem.size), 0)
        if lot[self.shown].any():
            cost, today = cost_of_today(problem, lot, items.most("current_deliveries"))
            unknown = np.flatnonzero(lot == 0)
            cost[unknown] = self.outcome.score[2, unknown]
            today.put(unknown, pick(self.orders, unknown))
            plans["Today's lot sizes"] = cost, today
        return {
            name: (cost[self.shown].sum(), self._overtime(orders)[:, self.machines].sum())
            for name, (cost, orders) in plans.items()
        }
