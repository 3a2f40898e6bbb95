"""From a quick plan that fits to the best one that the time allows."""

import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from lotwise.model.arrays import Floats, Ints, pick
from lotwise.ordering.alone import own_orders, relaxed_scores, similar_items
from lotwise.ordering.descent import CoordinateDescent
from lotwise.ordering.exact import SMALL, MachineGroup, gaps
from lotwise.ordering.lagrangian import LagrangianSearch
from lotwise.ordering.problem import Orders, Outcome, Problem, summed_by
from lotwise.ordering.program import TimeBudget
from lotwise.ordering.rules import first_fit, lot_for_lot
from lotwise.progress import Progress
from lotwise.threads import CORES

_PRICING_SHARE = 0.4
_ROUNDS = 30
_IDLE_ROUNDS = 3  # Its share of the time, and rounds with no gain.


class _OutOfTimeError(Exception):
    pass


class Search:
    """The search for the best orders, from a first plan that fits until the deadline.

    After `run`, the `orders` fit. `punctual` ones are as little late as more hours would allow. A
    group is the items of one machine, or one item that has none.
    """

    def __init__(self, problem: Problem, deadline: float, progress: Progress) -> None:
        self.problem, self.is_interrupted = problem, False
        self._began, self._progress = time.monotonic(), progress
        self._budget = TimeBudget(deadline, threading.Event())
        self.punctual, self.orders = (Orders(*np.zeros((2, *problem.demand.shape))) for _ in "12")
        alone = problem.machine.max() + 1 + np.arange(problem.size)
        keys = np.where(problem.machine < 0, alone, problem.machine)
        self._group = np.unique(keys, return_inverse=True)[1]
        self._score, self._relaxed = np.full((3, problem.size), np.nan), np.zeros((3, problem.size))
        self._proven = np.zeros((3, self._group.max() + 1))

    def run(self) -> None:
        """Search until the deadline, a proof, or Ctrl-C."""
        try:
            try:
                self._in_parallel(
                    [partial(self._plan_alone, columns) for columns in similar_items(self.problem)]
                )
            finally:
                self._fit()
            with suppress(_OutOfTimeError):
                self._price_hours()
            self._solve()
        except KeyboardInterrupt:
            self.is_interrupted = True

    @property
    def gaps(self) -> Floats:
        """For each item, its group's proven gap in the first goal that is not proven best."""
        by_goal = gaps(self._summed(self._score), self._floors())
        return np.asarray(
            by_goal[(by_goal > 0).argmax(axis=0), np.arange(by_goal.shape[1])][self._group]
        )

    def _summed(self, scores: Floats) -> Floats:
        return summed_by(self._group, scores)

    def _floors(self) -> Floats:
        """The best lower bounds so far, for each goal and group.

        A plan that is later than the easier problem's may well cost less.
        """
        relaxed = self._summed(self._relaxed)
        relaxed[2] *= ~gaps(self._summed(self._score), relaxed)[:2].any(axis=0)
        return np.maximum(relaxed, self._proven)

    def _keep(self, columns: Ints, subset: Problem, orders: Orders, punctual: Orders) -> Floats:
        """Record new orders for these columns, and return their score."""
        self.orders.put(columns, orders)
        self.punctual.put(columns, punctual)
        self._score[:, columns] = score = Outcome.of(subset, orders).score
        return score

    def _plan_alone(self, columns: Ints, _: TimeBudget) -> None:
        """Plan these items as if each had its machine to itself."""
        subset = pick(self.problem, columns)
        free = own_orders(subset.with_any_hours())
        is_too_long = (
            np.isfinite(subset.hours).any() and (subset.busy(free.lot) > subset.hours).any()
        )
        score = self._keep(columns, subset, own_orders(subset) if is_too_long else free, free)
        score = Outcome.of(subset, free).score if is_too_long else score
        self._relaxed[:, columns] = relaxed_scores(subset, score)

    def _fit(self) -> None:
        """Cut the orders to fit. Items that the time did not reach start from lot for lot."""
        if (columns := np.flatnonzero(np.isnan(self._score[0]))).size:
            subset = pick(self.problem, columns)
            plain = lot_for_lot(subset)
            self._keep(columns, subset, first_fit(subset, plain), plain)
        if (columns := np.flatnonzero(self.problem.machine >= 0)).size:
            subset, orders, punctual = pick((self.problem, self.orders, self.punctual), columns)
            self._keep(columns, subset, first_fit(subset, orders), punctual)

    def _price_hours(self) -> None:
        """Improve the shared machines by a Lagrangian search."""
        is_shared = np.bincount(self._group)[self._group] > 1
        if not (columns := np.flatnonzero((self.gaps > 0) & is_shared)).size:
            return
        share = self._budget.cut_to(_PRICING_SHARE * self._budget.seconds)

        def tick() -> None:
            """Nothing else gains as much as the first rounds, so they may take all the time."""
            self._report()
            if not (share if number > 1 else self._budget).seconds:
                raise _OutOfTimeError

        subset, orders, punctual = pick((self.problem, self.orders, self.punctual), columns)
        lagrangian = LagrangianSearch(CoordinateDescent(subset, tick), orders, punctual)
        # On a small machine HiGHS soon does better, and needs only a start.
        is_small = np.unique(subset.machine, return_counts=True)[1] * len(subset.demand) <= SMALL
        idle, number = 0 * is_small, 0
        try:
            for number in range(_ROUNDS):
                gains = lagrangian.run_round(number, idle < _IDLE_ROUNDS)
                idle = np.where(is_small, _IDLE_ROUNDS, (idle + 1) * ~gains)
                if (idle >= _IDLE_ROUNDS).all():
                    break
        finally:
            lagrangian.keep_unfinished()
            self._keep(columns, subset, lagrangian.best, lagrangian.punctual)

    def _solve(self) -> None:
        """Bound and improve each group that is not proven best with HiGHS, the smallest first."""
        floors, sizes = self._floors(), np.bincount(self._group)
        order, ends = np.argsort(self._group, kind="stable"), np.cumsum(sizes)
        numbers = np.flatnonzero(gaps(self._summed(self._score), floors).any(axis=0))
        numbers = numbers[np.argsort(sizes[numbers], kind="stable")]

        def work(number: int, rounds_left: int, budget: TimeBudget) -> None:
            columns = order[ends[number] - sizes[number] : ends[number]]
            subset, orders, punctual = pick((self.problem, self.orders, self.punctual), columns)
            group = MachineGroup(subset, orders, punctual, floors[:, number])
            if rounds_left:  # An equal share of what is left, so what one spares goes to the rest.
                group.improve(budget.cut_to(max(budget.seconds / rounds_left, 0.5)))
            else:  # A bound that is cut short is worth nothing.
                group.bound(budget)
            self._keep(columns, subset, group.orders, group.punctual)
            self._proven[:, number] = group.floor

        large = numbers[sizes[numbers] * len(self.problem.demand) > SMALL]
        is_late = self._summed(self._score)[0, large] > floors[0, large]
        large = large[np.argsort(is_late, kind="stable")]  # Their bounds take longest.
        self._in_parallel([partial(work, number, 0) for number in large])
        rounds_left = -(-np.arange(numbers.size, 0, -1) // CORES)
        self._in_parallel(
            [partial(work, *job_numbers) for job_numbers in np.c_[numbers, rounds_left].tolist()]
        )

    def _in_parallel(self, jobs: Sequence[Callable[[TimeBudget], None]]) -> None:
        """Run the jobs in threads. NumPy and HiGHS let go of the interpreter."""
        budget = replace(self._budget, cores=max(CORES // max(len(jobs), 1), 1))

        @np.errstate(all="ignore")
        def run(job: Callable[[TimeBudget], None]) -> None:
            if budget.seconds:
                job(budget)

        with ThreadPoolExecutor(CORES) as pool:
            try:
                started = [pool.submit(run, job) for job in jobs]
                while wait(started, 0.2).not_done:
                    self._report()
            except BaseException:
                budget.stop.set()
                raise
        for future in started:
            future.result()

    def _report(self) -> None:
        done, total = (
            round(10 * (moment - self._began))
            for moment in (time.monotonic(), self._budget.deadline)
        )
        self._progress("Improving the plan", done, max(total, 1))
