"""The most even deliveries that a given opening stock allows, at the worst defect rate.

A delivery can hold only what was made while the buyer used up the one before. That caps the
first deliveries in a geometric series: by 1/r during the run, by 1/ρ during rework. Where rework
is slower than demand, it caps the last ones instead, by ρ counting backwards. Any feasible
shares lie under these caps, and the most even ones under them, min(cap, level), are feasible.

As the opening stock falls, more deliveries reach their caps. In between, each share is linear in
the opening stock: that is one piece of the path.
"""

from dataclasses import dataclass, replace

import numpy as np

from lotwise.model.arrays import Floats, clip
from lotwise.model.cycle import Run


@dataclass(frozen=True)
class Point:
    """An opening stock o, the share of each uncapped delivery, and Σs²."""

    opening: Floats
    level: Floats
    squares: Floats


@dataclass(frozen=True)
class Ramp:
    """The piece that starts at `opening`, where `early` first and `late` last ones are capped.

    The first `in_run` caps are met before the run ends.
    """

    run: Run
    count: Floats
    opening: Floats
    early: Floats
    in_run: Floats
    late: Floats

    @classmethod
    def start(cls, run: Run, count: Floats) -> "Ramp":
        none = np.zeros_like(count)
        return cls(run, count, run.busy + none, none, none, none)

    @property
    def held(self) -> Floats:
        return self.early + self.late

    def _series(self, opening: Floats) -> list[tuple[Floats, Floats, Floats]]:
        """The first cap, the ratio and the number of caps in each of the three series."""
        run = self.run
        rho = np.where(run.rework_pace > 0, run.rework_pace, 1)
        in_run = np.minimum(self.early, self.in_run)
        first = opening / run.pace
        gone = first * _geometric_sum(1 / run.pace, in_run)
        bent = 1 - run.defect_rate + (opening + gone - run.run_time) / rho - gone
        return [
            (first, 1 / run.pace, in_run),
            (bent, 1 / rho, self.early - in_run),
            (opening + run.good - run.busy, rho, self.late),
        ]

    def point(self, opening: Floats) -> Point:
        series = self._series(opening)
        free, good = self.count - self.held, self.run.good
        level = (good - sum(cap * _geometric_sum(ratio, n) for cap, ratio, n in series)) / free
        squares = sum(cap**2 * _geometric_sum(ratio**2, n) for cap, ratio, n in series)
        return Point(opening, level / good, (squares + free * level**2) / good**2)

    def _room(self, opening: Floats) -> Floats:
        """How far the next early cap and the next late cap lie above the level."""
        in_run, in_rework, late = (cap * ratio**n for cap, ratio, n in self._series(opening))
        early = np.where(self.early < self.in_run, in_run, in_rework)
        level = self.point(opening).level * self.run.good
        return np.array([early - level, late - level])

    def advance(self) -> "Ramp":
        """The next piece. It starts where a cap is reached, or moves from rework into the run."""
        run = self.run
        now, at_none = self._room(self.opening), self._room(0 * self.opening)
        early, late = clip(self.opening * at_none / (at_none - now), 0, self.opening)
        late = np.where(run.rework_pace > 1, late, -1)
        bend = run.run_time / _geometric_sum(1 / run.pace, self.in_run + 1)
        bend = np.where((run.rework_pace > 0) & (run.rework_pace <= 1), bend, np.inf)
        bend = np.where(self.in_run <= self.early, np.minimum(bend, self.opening), -1)
        event = np.argmax([bend, early, late], axis=0)
        return replace(
            self,
            opening=np.choose(event, [bend, early, late]),
            in_run=self.in_run + (event == 0),
            early=self.early + (event == 1),
            late=self.late + (event == 2),
        )


def ramp_shares(run: Run, count: int, opening: Floats, level: Floats) -> Floats:
    """The shares of items with the same number of deliveries: a row for each item."""
    sizes = np.empty((len(opening), count))
    gone = np.zeros(len(opening))
    for k in range(count):
        sizes[:, k] = np.minimum(run.made_by(opening + gone) - gone, level * run.good)
        gone += sizes[:, k]
    return sizes / gone[:, None]


def _geometric_sum(ratio: Floats, count: Floats) -> Floats:
    """1 + ratio + … with `count` terms, exact for a ratio near 1 too."""
    log = np.log(ratio)
    return np.where(log == 0, count, np.expm1(count * log) / np.expm1(log))
