"""A price for an hour of each machine, at which the whole plant's lots fit.

An item pays for its setups on all its machines, and for those of its followers. So one machine's
price lowers the loads of others too, and all prices are searched together. The rules are chosen
anew at the prices found, since a dear hour can make a fixed lot the better rule.
"""

from dataclasses import dataclass

import numpy as np

from lotwise.model.arrays import Floats, Mask
from lotwise.model.cycle import Cycle
from lotwise.planning.rules.costing import Costing, Outcome
from lotwise.planning.rules.search import cheapest_rules
from lotwise.planning.rules.sweeps import fitting
from lotwise.plant.plant import NO_MACHINE, Plant

_RANGE = 1e9  # Prices lie within this factor of the mean cost of a setup hour.
_STEPS, _ROUNDS = 60, 5
_FINE = 1e-5  # Of a price.


@dataclass(frozen=True)
class Prices:
    """For each item, the price of an hour on its pacing machine, and the charge on all its setups.

    The first is NaN where that machine is beyond the limit, and has no price.
    """

    of_pacing_machine: Floats
    of_a_run: Floats


class _Hours:
    """The machines' loads as they follow from prices and rules."""

    def __init__(self, costing: Costing, plant: Plant, start: Outcome) -> None:
        self.costing, self.count = costing, len(plant.machines)
        operations, items = plant.operations, costing.items
        counts = (start.runs[:, 0] > 0)[operations.item] & (operations.machine != NO_MACHINE)
        self.item, self.machine = operations.item[counts], operations.machine[counts]
        self.setup_hours, self.hours = operations.setup_hours[counts], plant.hours_a_year
        started = np.broadcast_to(items["demand"] / Cycle.of(items).worst.good, items.size)
        self.running = self._sums(operations.unit_hours[counts] * started[self.item])
        usual = self._sums(start.fixed.per_run[self.item, 0]) / self._sums(self.setup_hours)
        self.usual_price = np.where(np.isfinite(usual) & (usual > 0), usual, 1)

    def _sums(self, values: Floats) -> Floats:
        return np.bincount(self.machine, values, self.count).astype(float)

    def charges(self, prices: Floats) -> Floats:
        """What each item's setups come to at these prices."""
        charges = prices[self.machine] * self.setup_hours
        return np.bincount(self.item, charges, self.costing.items.size).astype(float)

    def at(self, prices: Floats) -> Costing:
        return self.costing.charged(self.charges(prices))

    def loads(self, outcome: Outcome) -> Floats:
        setups = self._sums(self.setup_hours * outcome.runs[self.item, 0])
        return np.nan_to_num((self.running + setups) / self.hours)

    def true_cost(self, prices: Floats, outcome: Outcome) -> float:
        return float(outcome.cost.sum() - self.charges(prices) @ outcome.runs[:, 0])


def within_hours(
    costing: Costing, unpriced: Outcome, plant: Plant, limit: float
) -> tuple[Prices, Outcome]:
    """Prices and rules that keep each machine within the limit, or else within 100%."""
    hours = _Hours(costing, plant, unpriced)
    prices, outcome = np.zeros(hours.count), unpriced
    if _beyond(hours.loads(unpriced), np.array(limit)).any():
        can_ease = hours.running < hours.hours
        leanest = cheapest_rules(hours.at(np.where(can_ease, hours.usual_price * _RANGE, 0)))
        least = hours.loads(leanest)
        target = np.where(least < limit, limit, np.where(least < 1, 1, np.inf))
        prices, outcome = _cheapest_fit(hours, target, unpriced.follows, leanest.follows)
    is_stuck = _beyond(hours.loads(outcome), np.array(limit)) & (prices == 0)
    shown = np.append(np.where(is_stuck, np.nan, prices), 0)[plant.machine_of_item]
    return Prices(shown, hours.charges(prices)), outcome


def _beyond(loads: Floats, target: Floats) -> Mask:
    return loads > target * (1 + 1e-12)


def _cheapest_fit(
    hours: _Hours, target: Floats, follows: Mask, leanest: Mask
) -> tuple[Floats, Outcome]:
    """The best of some rounds of prices for the rules, and rules for the prices."""
    tried: list[tuple[Floats, Outcome]] = []
    seen: list[Mask] = []
    while len(tried) < _ROUNDS and not any(np.array_equal(follows, other) for other in seen):
        seen.append(follows)
        tried.append(_least_prices(hours, target, follows))
        follows = cheapest_rules(hours.at(tried[-1][0])).follows

    def rank(fit: tuple[Floats, Outcome]) -> tuple[int, float]:
        return int(_beyond(hours.loads(fit[1]), target).sum()), hours.true_cost(*fit)

    if min(map(rank, tried))[0]:
        tried.append(_least_prices(hours, target, leanest))
    return min(tried, key=rank)


def _least_prices(hours: _Hours, target: Floats, follows: Mask) -> tuple[Floats, Outcome]:
    """The lowest prices at which the loads fit under these rules.

    Each price steps up while its machine is too full and down while it is not, by a factor that
    shrinks whenever it turns.
    """
    most = np.log(_RANGE)

    def tried(heights: Floats) -> tuple[Floats, Outcome, Mask]:
        prices = np.where(heights > -most, hours.usual_price * np.exp(heights), 0)
        outcome = fitting(hours.at(prices), follows, ())
        return prices, outcome, _beyond(hours.loads(outcome), target)

    heights, step = np.full(hours.count, -most), np.ones(hours.count)
    was_full, has_begun = np.zeros((2, hours.count), bool)
    for _ in range(_STEPS):
        is_full = tried(heights)[2]
        step = np.minimum(step * np.where(is_full == was_full, 1.3, 0.5), 3)
        heights = np.where(is_full & ~has_begun, 0, heights + np.where(is_full, step, -step))
        heights, was_full, has_begun = np.clip(heights, -most, most), is_full, has_begun | is_full
        if ((step < _FINE) | (np.abs(heights) == most)).all():
            break
    step = np.clip(step, _FINE, 0.01)
    while True:  # The last steps go up alone, so that every machine ends within its hours.
        prices, outcome, is_full = tried(heights)
        if not (is_full := is_full & (heights < most)).any():
            return prices, outcome
        heights, step = np.minimum(heights + step * is_full, most), step * (1 + is_full)
