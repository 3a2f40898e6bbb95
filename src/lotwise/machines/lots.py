"""The runs that fixed cycles need, in allowed lots.

A cycle's demand is seldom a whole lot. Each run makes the fewest allowed units that cover the
cycle, counting what the run before left over. So runs are of the reported lot or a step less,
time is kept for the larger, and the leftover is charged as stock.
"""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from lotwise.machines.layout import Layout, Workload
from lotwise.model.arrays import ALL, Floats, Ints, Mask, take
from lotwise.model.breaks import Breaks
from lotwise.model.cycle import Cycle
from lotwise.model.limits import lot_step, round_down, round_up
from lotwise.planning.hours import Load
from lotwise.planning.options import Options
from lotwise.planning.planner import plan_items
from lotwise.planning.plans import Plans
from lotwise.planning.variants import priced_for, scaled
from lotwise.plant.items import Items


def earned_by_every_run(items: Items, options: Options, varies: Mask = ALL) -> Items:
    """The items with each all-units break moved to where the least run earns it."""
    if not (breaks := items.breaks.get("price_breaks")):
        return items
    cycle, step = Cycle.of(items), lot_step(items["lot_multiple"], options.fractional)
    spread, moves = cycle.best.good / cycle.mean_good, varies & ~items.is_incremental
    starts = tuple(
        np.where(moves, round_up(start, step) * spread, start) for start in breaks.starts
    )
    return items.changed(breaks=items.breaks | {"price_breaks": replace(breaks, starts=starts)})


def in_fixed_cycles(
    items: Items, options: Options, mean_lot: Floats, largest: Floats, varies: Mask = ALL
) -> Items:
    """The items held to their mean lot, with trucks that take the largest."""
    items = earned_by_every_run(items, options, varies)
    items = scaled(items, "max_shipment", mean_lot / largest * (1 + 1e-11))
    return items.without("min_lot", "max_lot", "lot_multiple", "setup_hours").set(lot_size=mean_lot)


class Lots:
    """The lots that the items need in cycles of a given length."""

    def __init__(self, alone: Plans, load: Load) -> None:
        items, fractional = alone.items, alone.options.fractional
        self._items, self._options = items, alone.options
        self.load, self._holding = load, priced_for(items, alone["lot_size"])["holding_cost"]
        self.step = np.broadcast_to(lot_step(items["lot_multiple"], fractional), items.size)
        self.per_year = np.broadcast_to(items["demand"] / Cycle.of(items).mean_good, items.size)
        earned = earned_by_every_run(items, alone.options)
        self.breaks = earned.breaks.get("price_breaks", Breaks())
        self.scrap_varies = load.lot_per_year > self.per_year * (1 + 1e-9)

    def mean(self, cycle: Floats) -> Floats:
        """The mean lot. One that misses a price break by rounding error is put on it."""
        lot = self.per_year * cycle
        for start in self.breaks.starts:
            lot = np.where(np.abs(lot - start) < 1e-11 * lot, start, lot)
        return lot

    def largest(self, cycle: Floats) -> Floats:
        """The largest lot, which a run at the worst defect rate needs."""
        return round_up(self.load.lot_per_year * cycle, self.step)

    def busy(self, cycle: Floats) -> Floats:
        """The machine time of the largest run, with its setup."""
        return self.load.setup + self.load.per_unit * self.largest(cycle)

    def leftover(self, cycle: Floats) -> Floats:
        """The mean number of units that a run makes beyond its cycle's demand."""
        steps = np.where(self.step > 0, self.per_year * cycle / self.step, 0)
        return self.step * self.mean_remainder(steps)

    def plans_at(self, rows: Ints, mean_lot: Floats) -> Plans:
        """The plans of some items in fixed cycles with these mean lots."""
        largest = round_up(
            (self.load.lot_per_year / self.per_year)[rows] * mean_lot, self.step[rows]
        )
        fixed = in_fixed_cycles(self._items.take(rows), self._options, mean_lot, largest)
        return plan_items(fixed, self._options, lean=True)

    def mean_remainder(self, ratio: Floats) -> Floats:
        """The mean of what n·ratio lacks of a whole number, over all n."""
        near = [Fraction(value).limit_denominator(100) for value in ratio.tolist()]
        is_exact = np.abs(np.array(near, float) - ratio) <= 1e-11 * ratio
        repeats = np.array([fraction.denominator for fraction in near])
        return np.where(is_exact & ~self.scrap_varies, 1 - 1 / repeats, 1) / 2

    def settle(self, workload: Workload, layout: Layout) -> Layout:
        """The layout at the cheapest nearby base period, once leftovers are counted."""
        if layout.skips.any():
            return layout
        k, curves = layout.multiples, workload.curves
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
        costs[(busy / cycles).sum(axis=1) > workload.most * (1 + 1e-12)] = np.inf
        pairs = zip(costs, periods, strict=True)
        return min(
            (replace(layout, cost=cost, period=candidate) for cost, candidate in pairs),
            default=layout,
        )
