"""Just-in-time with the best unequal deliveries: small ones first need less opening stock.

o = max over k of W(g·c_k) − g·c_(k−1) at the worst rate, and B = g²·Σs²/2.

The best shares for each o lie on a path of straight pieces (see `ramp`). On a piece the cost is
quadratic, so its best point and lot are closed-form, under max_shipment too. We try every piece
of every number of deliveries that a lower bound does not rule out.
"""

from dataclasses import dataclass, replace

import numpy as np

from lotwise.model.arrays import CHEAPER, ROUNDING, ZERO, Floats, Ints, clip, take
from lotwise.model.cost import Optimum, Prices, Term
from lotwise.model.cycle import Cycle
from lotwise.model.limits import Limits, round_down
from lotwise.model.optimum import Curve
from lotwise.model.policies import just_in_time
from lotwise.model.policies.policy import Policy
from lotwise.model.ramp import Point, Ramp

_AT_ONCE = 65_536  # Pairs of an item and a number of deliveries.


@dataclass(frozen=True)
class _Costs:
    """z₁ for a number of deliveries, and z₂ = base + per_opening·o + per_square·Σs²."""

    z1: Floats
    base: Floats
    per_opening: Floats
    per_square: Floats
    limits: Limits
    shipment: Floats  # The most that the lot times the largest share may be.

    def holding(self, point: Point) -> Floats:
        return self.base + self.per_opening * point.opening + self.per_square * point.squares


def improve(cycle: Cycle, prices: Prices, limits: Limits, equal: Optimum) -> Optimum:
    # With no opening stock at all, equal deliveries are a lower bound on any others.
    floor = just_in_time.equal_parts(cycle, Term(ZERO))
    curve = Curve.of(floor, prices, limits, extra=0)
    rows = np.flatnonzero(np.isfinite(equal.cost) & (prices.buyer > prices.vendor))
    first, last = _hopeful_range(take(curve, rows), equal.deliveries[rows], equal.cost[rows])
    counts = np.maximum(last - first + 1, 0).astype(int)
    ends = np.cumsum(counts)
    size = equal.cost.size
    best = {name: np.full(size, np.nan) for name in ("lot", "m", "opening", "level", "squares")}
    best["cost"] = equal.cost.copy()
    per_opening = prices.vendor * cycle.mean_good
    shipment = limits.shipment / cycle.best.good
    costs = _Costs(ZERO, curve.a4, per_opening, curve.a5, limits, shipment)
    for start in range(0, counts.sum(), _AT_ONCE):
        pair = np.arange(start, min(start + _AT_ONCE, ends[-1]))
        place = np.searchsorted(ends, pair, side="right")
        item, m = rows[place], last[place] - (ends[place] - 1 - pair)
        z1 = prices.setup[item] + prices.shipment[item] * m
        ramp = Ramp.start(take(cycle.worst, item), m)
        _follow(ramp, replace(take(costs, item), z1=z1), item, best)
    buyer = floor.buyer.split * best["squares"]
    vendor = best["opening"] * cycle.mean_good + cycle.stock_area - buyer
    ramped = Optimum(
        best["cost"], best["lot"], best["m"], best["opening"], best["level"] * cycle.best.good,
        vendor, buyer, equal.queue, equal.buffer,
    )  # fmt: skip
    return equal.or_cheaper(ramped)


def _hopeful_range(floor: Curve, inside: Floats, to_beat: Floats) -> tuple[Floats, Floats]:
    """The numbers of deliveries around `inside` whose lower bound is below a cost."""
    edges = []
    for beyond in (floor.fewest - 1, floor.most + 1):
        near, far = inside, beyond + 0 * inside
        while (apart := np.abs(far - near) > 1).any():
            middle = np.where(apart, np.floor((near + far) / 2), near)
            hopeful = floor.with_deliveries(middle)[0] < to_beat
            near, far = np.where(hopeful, middle, near), np.where(hopeful, far, middle)
        edges.append(near)
    # Splitting a delivery never raises the holding cost, so free ones go to the limit.
    return np.maximum(np.where(floor.a2 == 0, edges[1], edges[0]), 2), edges[1]


def _follow(ramp: Ramp, costs: _Costs, item: Ints, best: dict[str, Floats]) -> None:
    """Follow each path for as long as it may still beat its item's best."""
    while item.size:
        following = ramp.advance()
        start, end = ramp.point(ramp.opening), ramp.point(following.opening)
        middle = ramp.point((ramp.opening + following.opening) / 2)
        cost, lot, along = _best_on_piece(costs, start, middle, end)
        better = np.flatnonzero((cost < best["cost"][item] * CHEAPER) & (ramp.held > 0))
        better = better[np.lexsort((cost[better], item[better]))]
        better = better[np.unique(item[better], return_index=True)[1]]
        point = ramp.point(ramp.opening + along * (following.opening - ramp.opening))
        for name, values in (vars(point) | {"cost": cost, "lot": lot, "m": ramp.count}).items():
            best[name][item[better]] = values[better]
        # From here on the squares only grow, and the opening stock stays above nothing.
        z2 = costs.base + costs.per_square * end.squares
        top = np.minimum(costs.limits.high, costs.shipment / end.level * (1 + ROUNDING))
        ideal = clip(np.sqrt(costs.z1 / z2), costs.limits.low, top)
        hopeful = (costs.z1 / ideal + z2 * ideal < best["cost"][item] * CHEAPER) & (
            ideal >= costs.limits.low
        )
        live = np.flatnonzero(hopeful & (following.held < following.count))
        ramp, costs, item = take(following, live), take(costs, live), item[live]


def _best_on_piece(
    costs: _Costs, start: Point, middle: Point, end: Point
) -> tuple[Floats, Floats, Floats]:
    """The least cost on a piece, its lot, and how far along it lies: z₂ = c₀ + c₁t + c₂t²."""
    limits, z1, cap = costs.limits, costs.z1, costs.shipment
    c0 = costs.holding(start)
    c2 = np.maximum(2 * costs.per_square * (start.squares - 2 * middle.squares + end.squares), 0)
    c1 = costs.holding(end) - c0 - c2
    free = clip(-c1 / (2 * c2), 0, 1)
    level, rise = start.level, np.maximum(end.level - start.level, 0)
    ideal = np.sqrt(z1 / (c0 + free * (c1 + free * c2)))
    # Past this lot the largest delivery is full, and a larger lot needs more even shares.
    full = cap / (level + free * rise)
    slope = np.maximum(c0 * rise**2 - c1 * level * rise + c2 * level**2, 0)
    squeezed = np.fmax(np.sqrt((z1 * rise**2 + c2 * cap**2) / slope), full)
    top = np.minimum(limits.high, round_down(cap / level, limits.step))
    lower = round_down(clip(np.where(ideal > full, squeezed, ideal), limits.low, top), limits.step)

    def trial(lot: Floats) -> tuple[Floats, Floats, Floats]:
        along = clip((cap / lot - level) / rise, 0, free)
        cost = z1 / lot + (c0 + along * (c1 + along * c2)) * lot
        return np.where(top >= limits.low, cost, np.inf), lot, along

    below, above = trial(lower), trial(np.minimum(lower + limits.step, top))
    cost, lot, along = np.where(above[0] < below[0] * CHEAPER, above, below)
    return cost, lot, along


POLICY = Policy(
    "ramp-up",
    "deliveries arrive as the buyer runs out, and start small",
    just_in_time.POLICY.formulas,
    just_in_time.forms,
    just_in_time.deliveries,
    improve=improve,
)
