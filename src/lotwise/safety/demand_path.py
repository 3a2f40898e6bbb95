"""One long record of demand that serves many items.

All gamma processes are one process in other units: count time in (sd/λ)² years and demand in
sd²/λ units. So a record is drawn once for each fineness, and an item's result still depends on
nothing but its own inputs and the seed.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from lotwise.model.arrays import Floats
from lotwise.planning.case import Case
from lotwise.simulation.demand import Demand
from lotwise.simulation.spans import memory_years, orders_a_year

_ORDERS = 1 << 21
MEMORIES = 20_000  # A record spans this many times the backlog's memory, however coarse it gets.
_FINEST = 6  # From 2⁶ orders in a unit of time, the process is the same.


@dataclass(frozen=True)
class DemandPath:
    """A shared record of demand in one item's units. `length` is all the demand in it."""

    demand: Demand
    years: float
    units: float
    length: float

    @classmethod
    def of(cls, case: Case, level: int | None, number: int) -> "DemandPath":
        rate, sd = case.input("demand"), case.input("demand_sd")
        if level is None:
            return cls(Demand(rate, 0, 0, np.random.default_rng(0)), 1, 1, np.inf)
        demand, length = _drawn(case.options.seed, number, level)
        return cls(demand, (sd / rate) ** 2, sd**2 / rate, length * sd**2 / rate)

    def time_of(self, level: Floats) -> Floats:
        """The time at which demand reaches each level."""
        return self.demand.time_of(level / self.units) * self.years

    def level_at(self, time: Floats) -> Floats:
        """All the demand up to each time."""
        return self.demand.level_at(time / self.years) * self.units


def resolution(case: Case) -> int | None:
    """How finely demand is drawn: log₂ of the orders in a unit of time. None if steady."""
    if not (spread := case.input("demand_sd") / case.input("demand")) > 1e-9:
        return None
    orders = min(orders_a_year(case), _ORDERS / (MEMORIES * memory_years(case)))
    return min(round(np.log2(orders * spread**2)), _FINEST)


@lru_cache(maxsize=6)
def _drawn(seed: int, number: int, level: int) -> tuple[Demand, float]:
    demand = Demand(1, 1, 2.0**level, np.random.default_rng([seed, 1, number]))
    return demand, demand.draw_all(_ORDERS)


def forget_paths() -> None:
    """Free the memory of the paths that have been drawn."""
    _drawn.cache_clear()
