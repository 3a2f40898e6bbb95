"""One cycle: a run, its rework, and the time until the good output is used up.

Quantities are shares of the lot Q, times are in units of Q/λ, and areas under stock curves in
units of Q²/λ. So nothing here depends on the lot.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lotwise.model.arrays import ONE, ZERO, Floats
from lotwise.model.defects import Moments
from lotwise.model.items import Items

Line = tuple[Floats, Floats]  # p + q·x


@dataclass(frozen=True)
class Run:
    """A cycle at a known defect rate."""

    defect_rate: Floats  # x
    run_time: Floats  # a
    rework_pace: Floats  # ρ, the time to rework one unit
    good: Floats  # g, which is the cycle's length too
    busy: Floats  # u, run and rework

    @property
    def pace(self) -> Floats:
        """r, the time to make one good unit during the run."""
        return self.run_time / (1 - self.defect_rate)

    def time_to_make(self, quantity: Floats) -> Floats:
        """W(y), the time until that many good units exist."""
        beyond = quantity - (1 - self.defect_rate)
        return np.where(beyond > 0, self.run_time + self.rework_pace * beyond, self.pace * quantity)

    def made_by(self, time: Floats) -> Floats:
        """The good units that exist at a time."""
        pace = np.where(self.rework_pace > 0, self.rework_pace, np.inf)
        reworked = np.maximum(time - self.run_time, 0) / pace
        made = np.minimum(time, self.run_time) / self.pace + reworked
        return np.minimum(made, self.good)


@dataclass(frozen=True)
class Cycle:
    """A cycle whose defect rate is not yet known."""

    run_time: Floats  # a = λ/P
    rework_pace: Floats  # ρ = λ/P₁, or 0 where nothing is reworked
    scrap_share: Floats  # θ
    defects: Moments

    @classmethod
    def of(cls, items: Items) -> "Cycle":
        with np.errstate(all="ignore"):
            defects, scrap = items.defects(), items["scrap_share"]
            demand = np.broadcast_to(items["demand"], items.size)
            reworks = (defects.high > 0) & (scrap < 1)
            pace = np.where(reworks, demand / items["rework_rate"], 0)
            return cls(demand / items["production_rate"], pace, scrap, defects)

    @cached_property
    def good(self) -> Line:
        return ONE, -self.scrap_share

    @cached_property
    def busy(self) -> Line:
        return self.run_time, self.rework_pace * (1 - self.scrap_share)

    @cached_property
    def idle(self) -> Line:
        """g − u, the time from the end of rework to the next run."""
        return 1 - self.run_time, self.good[1] - self.busy[1]

    def at(self, x: Floats) -> Run:
        busy = self.run_time + self.busy[1] * x
        return Run(x, self.run_time, self.rework_pace, 1 - self.scrap_share * x, busy)

    @cached_property
    def worst(self) -> Run:
        return self.at(self.defects.high)

    @cached_property
    def best(self) -> Run:
        return self.at(self.defects.low)

    @cached_property
    def mean_good(self) -> Floats:
        return 1 - self.scrap_share * self.defects.mean

    def mean(self, first: Line, second: Line) -> Floats:
        """E[first·second]."""
        (p, q), (r, s) = first, second
        return p * r + (p * s + q * r) * self.defects.mean + q * s * self.defects.square

    def mean_paced(self, first: Line, second: Line) -> Floats:
        """E[r·first·second], through x/(1 − x) = 1/(1 − x) − 1."""
        (p, q), (r, s) = first, second
        once = self.defects.inverse - 1
        twice = once - self.defects.mean
        return self.run_time * (
            p * r * self.defects.inverse + (p * s + q * r) * once + q * s * twice
        )

    @cached_property
    def stock_area(self) -> Floats:
        """E[S] without the opening stock: a/2 + b(1 − x + g)/2 + g²/2 − g·u."""
        rework = self.mean((ZERO, self.busy[1]), (2 * ONE, -1 - self.scrap_share))
        return (self.run_time + rework + self.mean(self.good, self.good)) / 2 - self.mean(
            self.good, self.busy
        )

    @cached_property
    def queue_area(self) -> Floats:
        """E[R], the area under the rework queue: (1 − θ)x·b/2."""
        return (1 - self.scrap_share) * self.busy[1] * self.defects.square / 2
