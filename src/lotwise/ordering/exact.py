"""One machine's plan, improved and bounded by HiGHS."""

from dataclasses import dataclass, replace

import numpy as np

from lotwise.model.arrays import Floats, pick
from lotwise.ordering.formulation import COST, LACKING, LATE, OVERTIME, Formulation
from lotwise.ordering.problem import NOTHING, Orders, Outcome, Problem, is_better, overtime_score
from lotwise.ordering.program import TimeBudget
from lotwise.ordering.rules import with_better_deliveries

SMALL, _PART = 400, 130  # Items times periods: solved whole at once, and in a part of the rest.
_LARGEST = 150_000  # Items times periods squared, in one program.
_CLOSE = 1e-7


@dataclass
class MachineGroup:
    """The items of one machine, or one item that has none.

    No plan has a score below `floor`, where each goal is given the ones before it as they are.
    `punctual` is a plan that is late only where no hours would help, with little overtime.
    """

    problem: Problem
    orders: Orders
    punctual: Orders
    floor: Floats

    @property
    def score(self) -> Floats:
        return _score(self.problem, self.orders)

    @property
    def is_small(self) -> bool:
        return self.problem.demand.size <= SMALL

    @property
    def _can_be_whole(self) -> bool:
        return self.problem.demand.size * len(self.problem.demand) <= _LARGEST

    def bound(self, budget: TimeBudget) -> None:
        """Raise `floor` by the linear relaxation. On a large machine no search adds to it."""
        if self._can_be_whole:
            goal = int(gaps(self.score, self.floor).astype(bool).argmax())
            form = Formulation(self.problem, goal, self.score)
            self.floor[goal] = max(self.floor[goal], form.program.relaxed(form.costs, budget))

    def improve(self, budget: TimeBudget) -> None:
        """Improve the orders within a budget, and then the overtime that would mend lateness."""
        if not self.is_small:
            self._by_parts(budget)
        if self._can_be_whole:
            is_late = gaps(self.score, _score(self.problem, self.punctual))[:COST].any()
            share = budget.cut_to(0.8 * budget.seconds) if is_late else budget
            self.orders = _solved(self.problem, self.orders, self.floor, share)
            if is_late and budget.seconds:
                self._least_overtime(budget)

    def _by_parts(self, budget: TimeBudget) -> None:
        """Solve a few items at a time in the hours that the others leave, while that gains."""
        problem, random = self.problem, np.random.default_rng(0)
        items, before = np.flatnonzero(problem.need[-1] > 0), 2 * self.score
        while (self.score < before * (1 - 1e-5)).any():
            before, count = self.score, items.size * len(problem.demand) // _PART + 1
            for part in np.array_split(random.permutation(items), min(count, max(items.size, 1))):
                if not (budget.seconds and part.size):
                    return
                subset, orders = pick((problem, self.orders), part)
                spare = np.maximum(
                    problem.hours[:, 0] - problem.busy(self.orders.lot).sum(axis=1), 0
                )
                hours = spare + subset.busy(orders.lot).sum(axis=1)
                subset = replace(subset, hours=hours[:, None] + 0 * subset.demand)
                self.orders.put(part, _solved(subset, orders, np.zeros(3), budget.cut_to(2), True))

    def _least_overtime(self, budget: TimeBudget) -> None:
        """Look for punctual orders that need less overtime."""
        problem = self.problem
        form = Formulation(problem, OVERTIME, _score(problem, self.punctual))
        solution = form.program.solve(form.costs, form.values_of(self.punctual), budget)
        if solution.values is not None and _is_feasible(
            problem, other := form.orders_of(solution.values)
        ):
            is_as_punctual = not gaps(_score(problem, other), _score(problem, self.punctual))[
                :COST
            ].any()
            if is_as_punctual and overtime_score(overtime(problem, other)) < overtime_score(
                overtime(problem, self.punctual)
            ):
                self.punctual = other


def overtime(problem: Problem, orders: Orders) -> Floats:
    """The hours that each period lacks, for items of one machine."""
    over = problem.busy(orders.lot).sum(axis=1) - problem.hours[:, 0]
    return np.where(over > 1e-7 * np.maximum(problem.hours[:, 0], 1), over, 0)


def gaps(score: Floats, floor: Floats) -> Floats:
    """For each goal, the share of it that may yet be spared."""
    above = score - floor
    return np.where(above > _CLOSE * score + 1e-5, above / score, 0)


def _is_feasible(problem: Problem, orders: Orders) -> bool:
    """Whether no stock is negative and no lot too small.

    Within its tolerances, HiGHS can make some units of a very large lot with no setup.
    """
    is_too_small = (orders.lot > 0) & (orders.lot < problem.low - NOTHING)
    return bool(Outcome.of(problem, orders).vendor.min() >= 0 and not is_too_small.any())


def _score(problem: Problem, orders: Orders) -> Floats:
    return np.asarray(Outcome.of(problem, orders).score.sum(axis=1))


def _solved(
    problem: Problem, orders: Orders, floor: Floats, budget: TimeBudget, is_part: bool = False
) -> Orders:
    """The orders after HiGHS has worked on each goal in turn. It raises `floor` in place."""
    for goal in (LATE, LACKING, COST):
        score = _score(problem, orders)
        if not (gaps(score, floor)[goal] and budget.seconds):
            continue
        form = Formulation(problem, goal, score)
        share = budget if goal == COST else budget.cut_to(0.6 * budget.seconds)
        solution = form.program.solve(form.costs, form.values_of(orders), share, is_part)
        floor[goal] = max(floor[goal], solution.bound)
        if solution.values is not None:
            other = form.orders_of(solution.values)
            other = other if goal == COST else with_better_deliveries(problem, other)
            is_gain = is_better(_score(problem, other)[:, None], score[:, None])
            if is_gain and _is_feasible(problem, other) and not overtime(problem, other).any():
                orders = other
    return orders
