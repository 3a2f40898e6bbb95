"""One cycle: a run, its rework, and the time until the good output is used up.

Quantities are shares of the lot Q, times are in units of Q/λ, and areas under stock curves in
units of Q²/λ. So nothing here depends on the lot.
"""

from dataclasses import dataclass, field

import numpy as np

from lotwise.model.arrays import ONE, Floats
from lotwise.model.defects import Moments
from lotwise.model.inputs import Inputs
from lotwise.threads import cached


@dataclass(frozen=True)
class Line:
    """A quantity that is linear in the defect rate x, given by its mean and its slope."""

    mean: Floats
    slope: Floats


@dataclass(frozen=True)
class Run:
    """A cycle at a known defect rate."""

    defect_rate: Floats  # x
    run_time: Floats  # a
    rework_pace: Floats  # ρ/(1 − φ), the time for rework to give one good unit
    good: Floats  # g, which is the cycle's length too
    busy: Floats  # u, run and rework

    @cached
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
    """A cycle whose defect rate is random."""

    run_time: Floats  # a = λ/P
    rework_pace: Floats  # ρ = λ/P₁, or 0 where nothing is reworked
    scrap_share: Floats  # θ
    failure_share: Floats  # φ
    defects: Moments
    # F = E[(1 − x)/(1 − x − a)], the time for which demand waits, for each unit of backlog at the
    # start of a run. It takes a pass over the distribution, so it is filled in where needed.
    catch_up: Floats = field(default_factory=lambda: ONE)

    @classmethod
    def of(cls, items: Inputs) -> "Cycle":
        with np.errstate(all="ignore"):
            defects, scrap = items.defects(), items["scrap_share"]
            failure = items["rework_failure_share"]
            demand = np.broadcast_to(items["demand"], items.size)
            pace = demand / items["rework_rate"]
            pace = np.where((defects.whole_mean > 0) & (scrap < 1), pace, 0)
            return cls(demand / items["production_rate"], pace, scrap, failure, defects)

    @cached
    def lost_share(self) -> Floats:
        """The share of the defects that is scrapped, before rework or after: θ + (1 − θ)φ."""
        return self.scrap_share + self.failure_share * (1 - self.scrap_share)

    @cached
    def good(self) -> Line:
        """The good output g, as a share of the lot."""
        return Line(self.mean_good, -self.lost_share)

    @cached
    def busy(self) -> Line:
        """The machine time u, for the run and its rework."""
        slope = self.rework_pace * (1 - self.scrap_share)
        return Line(self.run_time + slope * self.defects.mean, slope)

    @cached
    def idle(self) -> Line:
        """The time from the end of rework to the next run: g − u."""
        return Line(self.good.mean - self.busy.mean, self.good.slope - self.busy.slope)

    def at(self, x: Floats) -> Run:
        """The run with the defect rate x."""
        good, busy = 1 - self.lost_share * x, self.run_time + self.busy.slope * x
        pace = self.rework_pace / (1 - self.failure_share)
        return Run(x, self.run_time, pace, good, busy)

    @cached
    def worst(self) -> Run:
        """The run at the worst defect rate that the plan covers."""
        return self.at(self.defects.high)

    @cached
    def best(self) -> Run:
        """The run at the best defect rate."""
        return self.at(self.defects.low)

    @cached
    def mean_good(self) -> Floats:
        return 1 - self.lost_share * self.defects.mean

    def mean(self, first: Line, second: Line) -> Floats:
        """The mean of the product of two quantities over all runs."""
        covariance = first.slope * second.slope * self._variance
        return first.mean * second.mean + covariance

    def mean_by_first_wait(self, line: Line) -> Floats:
        """The mean of r·u·line, where r·u is the wait for the early delivery."""
        mean, covariance = self._first_wait
        return mean * line.mean + covariance * line.slope

    @cached
    def _first_wait(self) -> tuple[Floats, Floats]:
        """The mean of r·u, and its covariance with x."""
        a, busy, inverse = self.run_time, self.busy, self.defects.inverse
        lean = (1 - self.defects.mean) * inverse - 1  # The covariance of 1/(1 − x) and x.
        return a * (busy.mean * inverse + busy.slope * lean), (a + busy.slope) * a * lean

    @cached
    def _variance(self) -> Floats:
        return self.defects.square - self.defects.mean**2

    @cached
    def stock_area(self) -> Floats:
        """The mean area under all good stock, less the opening stock's.

        That is E[a/2 + b(1 − x + g)/2 + g²/2 − g·u].
        """
        x, square = self.defects.mean, self.defects.square
        rework = (x - (1 + self.lost_share) / 2 * square) * self.busy.slope
        squares = (self.run_time + self.mean(self.good, self.good)) * 0.5
        return rework + squares - self.mean(self.good, self.busy)

    @cached
    def queue_area(self) -> Floats:
        """E[R], the area under the rework queue: (1 − θ)x·b/2."""
        return (1 - self.scrap_share) / 2 * self.busy.slope * self.defects.square
