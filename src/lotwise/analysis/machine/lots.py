"""The runs that fixed cycles need, in allowed lots.

A cycle's demand is seldom a whole lot. Each run makes the fewest allowed units that cover the
cycle, counting what the run before left over. So runs are of the reported lot or a step less,
time is kept for the larger, and the leftover is charged as stock.
"""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from lotwise.analysis.machine.load import Load
from lotwise.analysis.machine.plant import Layout, Plant
from lotwise.model.arrays import Floats, take
from lotwise.model.cycle import Cycle
from lotwise.model.limits import lot_step, round_down, round_up
from lotwise.planning.items import Items


class Lots:
    def __init__(self, items: Items, load: Load, fractional: bool) -> None:
        self.load, self._holding = load, items["holding_cost"]
        self.step = np.broadcast_to(lot_step(items["lot_multiple"], fractional), items.size)
        self.per_year = np.broadcast_to(items["demand"] / Cycle.of(items).mean_good, items.size)
        self.scrap_varies = load.lot_per_year > self.per_year * (1 + 1e-9)

    def largest(self, cycle: Floats) -> Floats:
        return round_up(self.load.lot_per_year * cycle, self.step)

    def busy(self, cycle: Floats) -> Floats:
        return self.load.setup + self.load.per_unit * self.largest(cycle)

    def leftover_cost(self, cycle: Floats) -> Floats:
        steps = np.where(self.step > 0, self.per_year * cycle / self.step, 0)
        return self._holding * self.step * self.mean_remainder(steps)

    def mean_remainder(self, ratio: Floats) -> Floats:
        """The mean of what n·ratio lacks of a whole number, over all n."""
        near = [Fraction(each).limit_denominator(100) for each in ratio.tolist()]
        is_exact = np.abs(np.array(near, float) - ratio) <= 1e-11 * ratio
        repeats = np.array([each.denominator for each in near])
        return np.where(is_exact & ~self.scrap_varies, 1 - 1 / repeats, 1) / 2

    def settle(self, plant: Plant, layout: Layout) -> Layout:
        """Count the leftovers, and try the nearby periods at which some item has none."""
        if layout.skips.any():
            return layout
        k, curves = layout.multiples, plant.curves
        period = layout.period if np.isfinite(layout.cost) else (curves.longest / k).min()
        coarse = np.argsort(-self.step * self._holding)[:20]
        lot, step = take(self.per_year * k * period, coarse), self.step[coarse]
        even = round_down(lot, step) + step * np.arange(-1, 3)[:, None]
        periods = np.unique(np.append(even / (self.per_year * k)[coarse], period))
        periods = periods[(periods > 0) & np.isfinite(periods)]
        cycles = np.outer(periods, k)
        uneven = self.largest(cycles) > self.per_year * cycles * (1 + 1e-11)
        costs = (uneven * self._holding * self.step / 2).sum(axis=1)
        costs += sum(curves.costs(item, cycles[:, item]) for item in range(len(k)))
        busy = self.busy(cycles)
        costs[(busy @ layout.held).max(axis=1) > periods * (1 + 1e-12)] = np.inf
        costs[(busy / cycles).sum(axis=1) > plant.most * (1 + 1e-12)] = np.inf
        pairs = zip(costs, periods, strict=True)
        return min(
            (replace(layout, cost=cost, period=each) for cost, each in pairs), default=layout
        )
