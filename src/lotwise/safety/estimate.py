"""A quick estimate of the safety stock, for telling which of two plans needs more.

Every plan's deliveries are called at the same points of the same demand. So chance moves all the
estimates alike, and a small sample tells them apart.
"""

import numpy as np

from lotwise.model.limits import setup_years
from lotwise.planning.case import Case
from lotwise.safety.demand_path import DemandPath, resolution
from lotwise.safety.stock import sample, stock_for
from lotwise.simulation.breakdowns import Breakdowns
from lotwise.simulation.orders import Orders
from lotwise.simulation.spans import backlog_years, cycle_years, utilisation

_POINTS, _KINDS = 2500, 32


class StockEstimator:
    """Estimates of safety stock for the plans near a base plan, on common random numbers."""

    def __init__(self, base: Case, target: float) -> None:
        self._memory, self._resolution = backlog_years(base), resolution(base)
        self._target, self._path = target, DemandPath.of(base, self._resolution, 0)
        self._rate, self._setup = base.input("demand"), setup_years(base.items).item()
        self._transit = base.input("transit_days") / base.input("days_per_year")
        self._needs_a_play = self._memory > 2 * cycle_years(base) or bool(Breakdowns.of(base))
        points = np.arange(int(_POINTS * np.clip(0.02 / max(1 - target, 1e-9), 1, 8)))
        length = min(self._path.length, 1e4 * base["lot_size"] * len(points))
        self._levels = length * (0.1 + 0.8 * points / len(points))
        self._called = self._path.time_of(self._levels)
        self._on_time = self._path.level_at(self._called + self._transit)
        self._kinds, self._turns = points * 0.754878 % 1, points * 0.569840 % 1

    def stock(self, case: Case) -> float:
        """The estimated safety stock of one plan."""
        if self._needs_a_play:  # Only a play of all cycles shows a backlog, or the repairs.
            played = sample(case, self._resolution, 0, _POINTS, passes=1)[0]
            return stock_for(
                self._target, played.deficit.ravel(), played.size.ravel(), played.is_flow
            )
        demand_path, rate, lot = self._path, self._rate, case["lot_size"]
        orders = Orders.typical(case, _KINDS)
        kinds, count = orders.size.shape
        places = (self._kinds * kinds).astype(int) * count + (self._turns * count).astype(int)
        due, size, gone, ready = (
            lot * values.take(places)
            for values in (orders.due, orders.size, orders.gone, orders.ready)
        )
        run_call = self._levels - due - rate * self._setup
        set_up = demand_path.time_of(run_call)
        # The machine may still be busy with earlier runs. A few of them stand for all.
        years = cycle_years(case)
        busy, most = utilisation(case) * years, 6 * self._memory / years
        for back in (cycles for cycles in (1, 2, 3, 5, 8, 12) if cycles < most):
            set_up = np.maximum(
                set_up, demand_path.time_of(run_call - back * years * rate) + back * busy
            )
        done = set_up + self._setup + ready / rate
        level, late = self._on_time.copy(), np.flatnonzero(done > self._called + 1e-9 * years)
        if late.size:
            level[late] = demand_path.level_at(done[late] + self._transit)
        deficit = level - (self._levels - due + gone + lot * case.opening + rate * self._transit)
        return stock_for(self._target, deficit, size, is_flow=not case["deliveries"])
