"""Random failures of the pacing machine, each with a random time to mend it.

A plan's rates already allow for the mean time under repair. Here that time is taken out of a run
again, and drawn in its place.
"""

from dataclasses import dataclass

import numpy as np

from lotwise.model.arrays import Floats
from lotwise.planning.case import Case


@dataclass(frozen=True)
class Breakdowns:
    """The mean years of running `between` two failures, and the years that a `repair` costs a run.

    Several machines that share a run fail more often, and each failure holds it up for less.
    """

    availability: float
    between: float
    repair: float

    @classmethod
    def of(cls, case: Case) -> "Breakdowns | None":
        """A plan's breakdowns, or None if it has no times for them."""
        between, availability = case.input("mtbf_hours"), case.input("availability")
        if not (0 < between < np.inf and availability > 0):
            return None
        hours = case.input("days_per_year") * case.input("hours_per_day")
        between /= hours * case.input("machines_used")
        return cls(availability, between, between * (1 - availability) / availability)

    @property
    def variance(self) -> float:
        """The variance of the time that a year's planned work takes."""
        return 2 * (1 - self.availability) * self.repair

    def draw(self, planned: Floats, random: np.random.Generator) -> tuple[Floats, Floats]:
        """When each run, a row, really reaches its `planned` moments, and how often it fails."""
        order = np.argsort(planned, axis=1)
        running = np.diff(np.take_along_axis(planned, order, 1), prepend=0) * self.availability
        failures = random.poisson(np.maximum(running, 0) / self.between)
        real = np.empty_like(planned)
        elapsed = np.cumsum(running + random.gamma(failures) * self.repair, axis=1)
        np.put_along_axis(real, order, elapsed, 1)
        return real, failures.sum(axis=1)


def is_left_to_chance(case: Case) -> bool:
    """Whether random demand or repairs can make a shortage of any size."""
    breakdowns = Breakdowns.of(case)
    return bool(case.input("demand_sd") or (breakdowns and breakdowns.repair))
