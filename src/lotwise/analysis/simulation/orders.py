"""What the buyer calls for in a run, and when the vendor can have it ready."""

from dataclasses import dataclass, replace

import numpy as np

from lotwise.model.arrays import Floats, Ints
from lotwise.model.cycle import Run
from lotwise.planning.case import Case

# `continuous` is played as a flow, sampled in slices. They are finest at the start of the run,
# since that is where stock runs out.
_RUN_SLICES, _REWORK_SLICES = np.linspace(0, 1, 41) ** 3, np.linspace(0, 1, 9)[1:]


@dataclass(frozen=True)
class Orders:
    """The timetables of some runs, in shares of the lot: a row each, and a column a delivery."""

    good: Floats
    busy: Floats
    due: Floats
    size: Floats
    gone: Floats  # What has left before it.
    ready: Floats

    @classmethod
    @np.errstate(all="ignore")  # A run may fail wholly.
    def of(cls, case: Case, run: Run) -> "Orders":
        """A run worse than the plan covers is called as the worst covered one, and comes late."""
        x = run.defect_rate
        if not case["deliveries"]:
            edges = np.hstack([(1 - x) * _RUN_SLICES, 1 - x + (run.good - 1 + x) * _REWORK_SLICES])
            size = np.diff(edges)
            due = needs = gone = edges[:, :-1] + size / 2
        else:
            planned = runs_at(case, np.minimum(x, case.cycle.defects.high))
            due, size = case.policy.deliveries(planned, np.array(case.opening), case.shares)
            due, size = (each * (run.good / planned.good) for each in (due, size))
            needs = np.cumsum(size, axis=1)
            gone = needs - size
        ready = np.nan_to_num(run.time_to_make(needs))
        return cls(run.good.ravel(), run.busy.ravel(), due, size, gone, ready)

    @classmethod
    def typical(cls, case: Case, kinds: int) -> "Orders":
        """At evenly spread chances, if the defect rate varies."""
        defects = case.cycle.defects
        kinds = 1 if defects.low == defects.whole_mean else kinds
        chances = (np.arange(kinds)[:, None] + 0.5) / kinds
        return cls.of(case, runs_at(case, case.items.defect_quantile(chances)))

    def picked(self, rows: Ints, columns: Ints) -> "Orders":
        places = rows[:, None] * self.size.shape[1] + columns
        parts = (each.take(places) for each in (self.due, self.size, self.gone, self.ready))
        return Orders(self.good[rows], self.busy[rows], *parts)


def runs_at(case: Case, x: Floats) -> Run:
    run = case.cycle.at(x)
    return replace(run, good=run.good + 0 * x, busy=run.busy + 0 * x)


def events_per_cycle(case: Case) -> int:
    return int(case["deliveries"]) or len(_RUN_SLICES) + len(_REWORK_SLICES) - 1
