"""What the buyer calls for in a run, and when the vendor can have it ready."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from lotwise.model.arrays import Floats, Ints, clip, take
from lotwise.model.cycle import Run
from lotwise.planning.case import Case

# `continuous` is played as a flow, sampled in slices. They are finest at the start of the run,
# since that is where stock runs out.
_RUN_SLICES, _REWORK_SLICES = np.linspace(0, 1, 41) ** 3, np.linspace(0, 1, 9)[1:]


@dataclass(frozen=True)
class Orders:
    """The timetables of some runs, in shares of the lot: a row each, and a column a delivery.

    `size` and `gone`, which is what has left before it, count as if its `buyer` took the whole lot.
    """

    good: Floats
    busy: Floats
    due: Floats
    size: Floats
    gone: Floats
    ready: Floats
    buyer: Ints  # A scalar, if there is one.

    @classmethod
    @np.errstate(all="ignore")  # A run may fail wholly.
    def of(cls, case: Case, run: Run) -> "Orders":
        """The orders of these runs.

        A run worse than the plan covers is called as the worst covered one, and comes late.
        """
        buyer = np.array(0)
        if not case["deliveries"]:
            backlog = case.each_backlog / case["lot_size"]
            edges = _slices(run, backlog)
            size = np.diff(edges)
            needs = gone = edges[:, :-1] + size / 2
            due = gone - backlog
        else:
            due, size, gone = np.concatenate(list(_deliveries(case, run)), axis=2)
            needs = gone + size
            if case.buyers:  # The vendor fills their calls in the order that they are due.
                buyer = np.repeat(np.arange(len(case.buyers)), case.each_deliveries)
                order = np.argsort(due.sum(axis=0), kind="stable")
                due, size, gone, buyer = (values[..., order] for values in (due, size, gone, buyer))
                needs = np.cumsum(size * case.buyer_shares[buyer], axis=1)
        ready = np.nan_to_num(run.time_to_make(needs))
        return cls(run.good.ravel(), run.busy.ravel(), due, size, gone, ready, buyer)

    @classmethod
    def typical(cls, case: Case, kinds: int) -> "Orders":
        """The orders of so many runs, at evenly spread quantiles of the defect rate."""
        defects = case.cycle.defects
        kinds = 1 if defects.low == defects.whole_mean else kinds
        chances = (np.arange(kinds)[:, None] + 0.5) / kinds
        return cls.of(case, runs_at(case, case.items.defect_quantile(chances)))

    def picked(self, rows: Ints, columns: Ints) -> "Orders":
        """The orders of some runs, with some of their deliveries."""
        places = rows[:, None] * self.size.shape[1] + columns
        due, size, gone, ready = (
            values.take(places) for values in (self.due, self.size, self.gone, self.ready)
        )
        return Orders(
            self.good[rows], self.busy[rows], due, size, gone, ready, take(self.buyer, columns)
        )


def _deliveries(case: Case, run: Run) -> Iterator[Floats]:
    """For each buyer: when they are due, their sizes, and what has gone before."""
    planned = runs_at(case, np.minimum(run.defect_rate, case.cycle.defects.high))
    for count in case.each_deliveries.tolist():
        shares = np.full(count, 1 / count) if case.is_apart else case.shares
        due, size = case.policy.deliveries(planned, np.array(case.opening), shares)
        due, size = (values * (run.good / planned.good) for values in (due, size))
        yield np.array([due, size, np.cumsum(size, axis=1) - size])


def _slices(run: Run, backlog: Floats) -> Floats:
    """The edges of the slices of a flow. One more lies where the run has cleared a backlog."""
    first_pass = 1 - run.defect_rate
    edges = np.hstack(
        [first_pass * _RUN_SLICES, first_pass + (run.good - first_pass) * _REWORK_SLICES]
    )
    if not backlog:
        return edges
    return np.sort(np.hstack([edges, clip(backlog / (1 - run.pace), 0, first_pass)]))


def runs_at(case: Case, x: Floats) -> Run:
    """The runs with these defect rates, with an entry of each field for each."""
    run = case.cycle.at(x)
    return replace(run, good=run.good + 0 * x, busy=run.busy + 0 * x)


def events_per_cycle(case: Case) -> int:
    """The number of deliveries in a cycle, or of slices if there are none."""
    slices = len(_RUN_SLICES) + len(_REWORK_SLICES) - 1 + bool(case.each_backlog.any())
    return int(case.each_deliveries.sum()) or slices
