"""Wagner and Whitin's dynamic programme, for two stocks and many items at once.

Level j is what covers the first j periods. A run goes from one level to a later one, and its
deliveries divide that stretch in the same way. A unit is charged when it moves, for being held
from then to the end. The programme is exact for lots and deliveries in any multiples. With other
limits it gives a plan that keeps them.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from lotwise.model.arrays import Floats, Ints
from lotwise.model.limits import round_up
from lotwise.ordering.problem import NOTHING, Orders, Problem, snap_to_whole

HourCost = Callable[[Floats], Floats]  # The price of the hours of some lots, in each period so far.


@dataclass(frozen=True)
class Levels:
    """The running totals that must be `made` and `sent`, and each period's largest lot."""

    made: Floats
    sent: Floats
    high: Floats

    @classmethod
    def of(cls, problem: Problem, hours: Floats, sheds: bool = False) -> "Levels":
        """The levels that these hours allow.

        What a period cannot make is made before it, and what no period can is left out. Where stock
        is cheaper at the buyer, a delivery takes all there is. If the vendor `sheds` its stock, it
        also does so where none is needed: at once, or else with the last delivery.
        """
        high, sent = problem.largest(hours), round_up(problem.need, problem.pack)
        made = np.minimum(problem.to_make(sent), np.cumsum(high, axis=0))
        for t in range(len(made) - 2, -1, -1) if np.isfinite(high).any() else ():
            made[t] = np.maximum(made[t], made[t + 1] - high[t + 1])
        is_all = (problem.buyer_holding < problem.holding) & ((sent > 0) | sheds)
        is_all |= sheds & (problem.left <= problem.lag + 1)
        sent = np.minimum(np.where(is_all, np.inf, sent), problem.to_send(made))
        made, sent = (np.vstack([np.zeros(problem.size), values]) for values in (made, sent))
        return cls(made, sent, high)


class _Deliveries:
    """The cheapest deliveries from a level t to a later one, with the first in period t.

    `late[t, s]` is the cost of demand that waits at level t until period s, where any may.
    """

    def __init__(self, problem: Problem, levels: Levels, waiting: Floats) -> None:
        self._problem, self._sent, ends = problem, levels.sent, len(levels.sent)
        self.price = (
            problem.buyer_holding * np.maximum(problem.left - problem.lag, 0)
            - problem.holding * problem.left
        )
        self.closed = np.where(problem.arrives, 0, np.inf)
        self.late: Floats | None = None
        if np.isfinite(waiting).any():
            due = (
                np.minimum(levels.sent[1:], round_up(problem.need, problem.pack)) * problem.arrives
            )
            units = np.zeros((ends, ends, problem.size))
            units[:, 1:] = np.cumsum(np.maximum(due - levels.sent[:, None], 0), axis=1)
            self.late = np.where(units > 0, units * (waiting + problem.buyer_holding), 0)
            self.late[np.tril_indices(ends, -1)] = np.inf
        # Only dearer stock at the buyer, or a wait, makes it worth splitting a delivery.
        self._splits = self.late is not None or bool(
            (problem.buyer_holding > problem.holding).any()
        )
        # By the two levels: the cost of all deliveries, and that of a single later one.
        self._all, self._one = np.full((2, ends * self._splits, ends, problem.size), np.inf)

    def up_to(self, j: int) -> Floats:
        """The least cost of deliveries from each lower level to j. Call it for each j in turn."""
        units = self._sent[j] - self._sent[:j]
        trips = self._problem.shipment * self._problem.trucks(units)
        cost = one = trips + units * self.price[:j]
        if self.late is not None:
            by_period = units[:, None] * self.price[:j] + self.late[:j, :j] + self.closed[:j]
            one = np.where(units > 0, trips + by_period.min(axis=1), 0)
        if self._splits:
            self._one[j, :j] = one
            cost = np.minimum(cost, (self._all[:j, :j] + one[:, None]).min(axis=0))
            self._all[j, :j] = cost
        return np.asarray(cost)

    def last(self, first: Ints, j: int, columns: Ints) -> tuple[Ints, Ints]:
        """The level and the period of the last delivery on the best way from `first` to j."""
        if not self._splits:
            return first, first
        through = self._all[:j, first, columns] + self._one[j, :j][:, columns]
        is_split = through.min(axis=0) <= self._all[j, first, columns]
        start = np.where(is_split, through.argmin(axis=0), first)
        if self.late is None:
            return start, start
        units = self._sent[j, columns] - self._sent[start, columns]
        by_period = units * self.price[:j, columns] + self.late[start, :j, columns].T
        by_period += self.closed[:j, columns]
        return start, np.where(is_split, by_period.argmin(axis=0), first)


def cheapest(
    problem: Problem, levels: Levels, waiting: Floats, hour_cost: HourCost | None = None
) -> Orders:
    """The cheapest orders that reach these levels.

    `waiting` is the cost of a unit that is late for a period, and infinite where none may be.
    """
    deliveries, periods = _Deliveries(problem, levels, waiting), len(problem.demand)
    late, columns = deliveries.late, np.arange(problem.size)
    price = problem.good * problem.holding * problem.left
    # For each level: the least cost, what has then been made, and the last step to it.
    cost, made = np.zeros((2, periods + 1, problem.size))
    before, run, last_run = np.full((3, periods + 1, problem.size), -1)
    if late is not None:
        backlog = levels.sent[:-1] - levels.sent[:-1, None]
        alone = (np.diff(levels.sent, axis=0) == 0) * problem.shipment * (backlog > 0)
        caught_up = late[:-1, :-1] + backlog * deliveries.price + alone + deliveries.closed
    may_not_fit = np.isfinite(levels.high[problem.arrives]).any() or hour_cost or late is not None
    for j in range(1, periods + 1):
        lot = levels.made[j] - made[:j]
        lot = (np.maximum(lot, problem.low) * (lot > NOTHING))[:, None]
        start = np.arange(j)[:, None]
        # With one price throughout, a run is made when its first delivery leaves.
        runs = start if hour_cost is None and late is None else start.T
        making = problem.setup + lot * price[runs]
        total = deliveries.up_to(j)[:, None]
        if runs is not start:
            delayed = np.inf if late is None else caught_up[:j, :j] + total[:, 0]
            total = np.where((runs > start)[..., None], delayed, total)
            making += hour_cost(lot) if hour_cost else 0
        if may_not_fit:
            is_too_large = lot > levels.high[runs] * (1 + 1e-12) + NOTHING
            making[is_too_large | (runs[..., None] <= last_run[:j, None])] = np.inf
        total = total + np.where(lot > 0, making, 0) + cost[:j, None]
        # What a least lot makes too much serves the periods to come.
        spare = (made[:j, None] + lot) * (price[j] if j < periods else 0)
        t, r = np.divmod((total - spare).reshape(-1, problem.size).argmin(axis=0), total.shape[1])
        cost[j], made[j] = total[t, r, columns], made[t, columns] + lot[t, 0, columns]
        before[j], run[j] = t, t if runs is start else r
        last_run[j] = np.where(made[j] > made[t, columns], run[j], last_run[t, columns])
    end = np.full(problem.size, periods)
    if late is not None:  # Demand may still be waiting at the end.
        end -= (cost + late[:, -1])[::-1].argmin(axis=0)
    return _traced(levels, deliveries, end, before, run, made)


def _traced(
    levels: Levels, deliveries: _Deliveries, end: Ints, before: Ints, run: Ints, made: Floats
) -> Orders:
    """The orders, read backwards from the programme's best steps."""
    lot, sent = np.zeros((2, *levels.high.shape))
    run_start, delivery_start, first = end.copy(), end.copy(), 0 * end
    for j in range(len(lot), 0, -1):
        new = np.flatnonzero(run_start == j)
        start, when = before[j, new], run[j, new]
        lot[when, new] += made[j, new] - made[start, new]
        run_start[new], first[new], delivery_start[new] = start, np.maximum(start, when), j
        new = np.flatnonzero((delivery_start == j) & (run_start < j))
        start, when = deliveries.last(first[new], j, new)
        # The first delivery also takes what has been waiting for it.
        delivery_start[new] = start = np.where(start == first[new], run_start[new], start)
        sent[when, new] += levels.sent[j, new] - levels.sent[start, new]
    return Orders(snap_to_whole(lot), snap_to_whole(sent))
