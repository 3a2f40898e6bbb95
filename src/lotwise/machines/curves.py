"""Each item's cost as a function of its cycle C: the least of its curves A/C + B·C.

There is a curve for each number of deliveries, which max_shipment may cut short. With breaks or
several buyers, the curves are fitted to `samples`.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from lotwise.columns import SIZE_LIMITS
from lotwise.machines.samples import sampled
from lotwise.model.arrays import Floats, Ints, fill, take
from lotwise.model.breaks import Breaks
from lotwise.model.cycle import Cycle
from lotwise.model.limits import Limits, cycle_lot, lot_step, round_down
from lotwise.model.policies import BEST, CONTINUOUS, DELIVERING, JUST_IN_TIME, POLICIES, RAMP_UP
from lotwise.planning.options import Options
from lotwise.planning.planner import plan_items
from lotwise.planning.plans import Plans
from lotwise.plant.items import Items

PlansAt = Callable[[Ints, Floats], Plans]  # Of some items, in fixed cycles with these mean lots.
_WIDEST = 1e4  # The largest sampled lot over the least.
_IN_YEARS = np.array([[-1], [-1], [-1], [1]])  # The powers of the units a year that take Q to C.


@dataclass(frozen=True)
class Curves:
    """Each item's cost against its cycle, in pieces of the form A/C + B·C.

    Piece j is item[j]'s, from start[j] to the next start.
    """

    item: Ints
    start: Floats
    falling: Floats  # A
    rising: Floats  # B
    shortest: Floats  # Each item's shortest and longest cycle.
    longest: Floats
    least_lot: Floats
    per_year: Floats  # The units started.

    def costs(self, item: int, cycle: Floats) -> Floats:
        """An item's cost at these cycles, infinite outside its limits."""
        first, end = np.searchsorted(self.item, [item, item + 1])
        piece = first + np.searchsorted(self.start[first:end], cycle * (1 - 1e-12)) - 1
        allowed = (cycle >= self.shortest[item] * (1 - 1e-12)) & (
            cycle <= self.longest[item] * (1 + 1e-12)
        )
        return np.where(allowed, self.falling[piece] / cycle + self.rising[piece] * cycle, np.inf)

    def best_period(self, multiples: Ints, least: float) -> tuple[float, float]:
        """The least total cost for these multiples, and its base period of at least `least`."""
        low = max(least, (self.shortest / multiples).max())
        high = (self.longest / multiples).min()
        if not low <= high * (1 + 1e-13) or low == np.inf:
            return np.inf, np.nan
        k, later = multiples[self.item], self.start > 0
        order = np.argsort(self.start / k)
        start = (self.start / k)[order]
        falling, rising = (
            np.cumsum((values - later * np.roll(values, 1))[order])
            for values in (self.falling / k, self.rising * k)
        )
        first, last = np.maximum(start, low), np.minimum(np.append(start[1:], np.inf), high)
        real = (first <= last * (1 + 1e-13)) & (last > 0)
        square = np.where(rising > 0, np.maximum(falling, 0) / rising, np.inf)
        period = np.minimum(np.maximum(np.sqrt(square), first), last)[real]
        cost = falling[real] / period + rising[real] * period
        return float(cost.min()), float(period[cost.argmin()])


def curves_of(alone: Plans, plans_at: PlansAt, breaks: Breaks, horizon: Floats) -> Curves:
    """The items' curves up to a cycle of `horizon`, without the cost that no plan can change."""
    items, options = alone.items, alone.options
    cycle, demand = Cycle.of(items), np.broadcast_to(items["demand"], items.size)
    limits = Limits.of(items, cycle, options.fractional)
    step = np.broadcast_to(limits.step, items.size)
    # With scrap a run's size follows its defect rate, and the limits hold for every run.
    shortest = limits.low * cycle.best.good / demand
    longest = np.fmin(
        round_down(fill(items["max_lot"], np.inf), step) * cycle.worst.good,
        round_down(cycle_lot(items, cycle), step) * cycle.mean_good,
    ) / demand  # fmt: skip
    lot_per_year = demand / cycle.mean_good
    largest = np.minimum(horizon, longest) * lot_per_year
    is_plain = ~np.broadcast_to(items.has_breaks | items.has_buyers, items.size)
    by_item: dict[int, Floats] = {}
    if (rows := np.flatnonzero(is_plain)).size:
        by_item |= zip(
            rows.tolist(), _listed(items.take(rows), options, largest[rows]), strict=True
        )
    if (rows := np.flatnonzero(~is_plain)).size:
        fixed = alone["total_cost"] - alone["falling_cost"] - alone["rising_cost"]

        def cost(subset: Ints, lots: Floats) -> Floats:
            return plans_at(rows[subset], lots)["total_cost"] - fixed[rows[subset]]

        low = np.maximum(shortest * lot_per_year, largest / _WIDEST)[rows]
        starts = take(breaks.starts, rows)
        steps = np.reshape([start + 0 * low for start in starts], (-1, rows.size))
        for row, item_pieces in zip(
            rows.tolist(), sampled(cost, low, largest[rows], steps), strict=True
        ):
            by_item[row] = item_pieces if item_pieces.size else np.array([[np.inf], [0], [1], [1]])
    pieces, added = [], np.broadcast_to(items.added_setup, items.size)
    for row in range(items.size):
        start, end, falling, rising = by_item[row] * lot_per_year[row] ** _IN_YEARS
        shortest[row], longest[row] = max(shortest[row], start[0]), min(longest[row], end[-1])
        falling = falling + added[row]
        pieces.append([np.full(start.size, row), np.append(0, start[1:]), falling, rising])
    item_of, start, falling, rising = np.hstack(pieces)
    return Curves(
        item_of.astype(int), start, falling, rising, shortest, longest, limits.low, lot_per_year
    )


def _listed(items: Items, options: Options, largest_lot: Floats) -> list[Floats]:
    """Each item's pieces as `sampled` gives them, from every useful number of deliveries."""
    rows, policy, deliveries = _variants(items, options, largest_lot)
    repeated = items.take(rows)
    cycle, step = Cycle.of(repeated), lot_step(repeated["lot_multiple"], options.fractional)
    free = repeated.without(*SIZE_LIMITS, "current_lot").under(policy)
    options = replace(options, fractional=True)
    plans = plan_items(free.set(lot_size=1, deliveries=deliveries), options, lean=True)
    fullest = fill(repeated["max_shipment"] / plans["largest_share"], np.inf)
    cap = round_down(fullest, step) * (cycle.worst.good / cycle.mean_good) + 0 * rows
    table = np.array([plans["falling_cost"], plans["rising_cost"], cap])[:, plans.ok]
    pieces = []
    for item_pieces in np.split(
        table, np.searchsorted(rows[plans.ok], np.arange(1, items.size)), axis=1
    ):
        start, falling, rising = np.array(_envelope(*item_pieces)).T
        pieces.append(
            np.array([start, np.append(start[1:], item_pieces[2].max()), falling, rising])
        )
    return pieces


def _variants(items: Items, options: Options, largest_lot: Floats) -> tuple[Ints, Ints, Ints]:
    """The row, the policy and the number of deliveries of each curve."""
    free = items.without(*SIZE_LIMITS, "current_lot").set(lot_size=largest_lot)
    natural = plan_items(free.without("deliveries"), replace(options, fractional=True), lean=True)[
        "deliveries"
    ]
    # Early-first has one delivery more than it takes to carry the lot.
    filled = np.ceil(fill(largest_lot / items["max_shipment"], 0)) + 2
    most = np.minimum(np.fmax(natural + 2, filled), items["max_deliveries"]).astype(int)
    variants, fixed = [], np.broadcast_to(items["deliveries"], items.size)
    for row, code in enumerate(np.broadcast_to(items.policy, items.size).tolist()):
        # Equal shares still fit where max_shipment cuts ramp-up's best ones short.
        codes = {BEST: DELIVERING, RAMP_UP: (JUST_IN_TIME, RAMP_UP)}.get(code, (code,))
        for variant in codes:
            counts = (
                range(POLICIES[variant].fewest, most[row] + 1) if variant != CONTINUOUS else (0,)
            )
            counts = counts if np.isnan(fixed[row]) else (int(fixed[row]),)
            variants += [(row, variant, count) for count in counts]
    rows, policy, deliveries = np.array(variants).T
    return rows, policy, deliveries


def _envelope(falling: Floats, rising: Floats, cap: Floats) -> list[tuple[float, float, float]]:
    """The start, A and B of each stretch of the lowest curve."""
    pieces, start = [], 0.0
    while (alive := cap > start).any():
        falling, rising, cap = falling[alive], rising[alive], cap[alive]
        just_after = start * (1 + 1e-9)
        here = np.lexsort((rising, falling + rising * just_after**2))[0]
        pieces.append((start, falling[here], rising[here]))
        crossing = np.sqrt((falling - falling[here]) / (rising[here] - rising))
        ahead = (rising < rising[here]) & (crossing > just_after) & (crossing < cap)
        start = min(cap[here], crossing[ahead].min(initial=np.inf))
    return pieces or [(0.0, falling[0], rising[0])]
