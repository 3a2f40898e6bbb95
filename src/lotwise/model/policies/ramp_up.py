"""Just-in-time with the best unequal deliveries: small ones first need less opening stock.

o = max over k of W(g·c_k) − g·c_(k−1) at the worst rate, and B = g²·Σs²/2.

`model.ramp` has the best shares for a number of deliveries. We try every number that a lower
bound does not rule out. Only where there are very many to try, or very many ramp, do we zoom in
on the best from a grid.
"""

from dataclasses import replace

import numpy as np

from lotwise.model.arrays import ROUNDING, ZERO, Floats, Ints, Mask, clip, fill, take
from lotwise.model.cost import Optimum, Prices, Term
from lotwise.model.cycle import Cycle, Run
from lotwise.model.limits import Limits
from lotwise.model.optimum import Curve
from lotwise.model.policies import just_in_time
from lotwise.model.policies.policy import Policy
from lotwise.model.ramp.corners import corners
from lotwise.model.ramp.costs import Best, Costs
from lotwise.model.ramp.path import Piece

_AT_ONCE = 100_000  # Pairs of an item and a number of deliveries. On fewer, threads take turns.
_MOST_COUNTS, _MOST_PIECES, _GRID, _ZOOMS = 64, 48, 9, 6


def improve(cycle: Cycle, prices: Prices, limits: Limits, equal: Optimum) -> Optimum:
    """The cheaper of the plan with `equal` deliveries and the best one with unequal ones."""
    even = just_in_time.equal_parts(cycle, Term(ZERO))
    curve = Curve.of(even, prices, limits, extra=0)
    shares = replace(
        limits, shipment=limits.shipment / cycle.best.good, least=limits.least / cycle.mean_good
    )
    costs = Costs(ZERO, curve.a4, prices.vendor * cycle.mean_good, curve.a5, shares)
    if prices.charged:
        extra, per_opening = prices.surcharge(even), prices.charged.vendor * cycle.mean_good
        costs = replace(costs, charged=Costs(ZERO, extra.flat, per_opening, extra.split, shares))
    # No plan beats equal deliveries with no opening stock, or all stock at the lower price.
    cheapest = curve.a4 + np.minimum(prices.buyer - prices.vendor, 0) * cycle.stock_area
    floor = replace(
        curve, a4=np.maximum(cheapest, ROUNDING * curve.a4), a5=np.maximum(curve.a5, 0), a6=ZERO
    )
    best = Best(equal.cost)

    def try_counts(rows: Ints, first: Floats, last: Floats, stride: Floats) -> None:
        sizes = np.maximum(np.floor((last - first) / stride) + 1, 0).astype(int)
        places, starts = np.repeat(np.arange(rows.size), sizes), np.cumsum(sizes) - sizes
        for start in range(0, places.size, _AT_ONCE):
            place = places[start : start + _AT_ONCE]
            steps = start + np.arange(place.size) - starts[place]
            item, count = rows[place], first[place] + stride[place] * steps
            z1 = prices.setup[item] + prices.shipment[item] * count
            _try(take(cycle.worst, item), count, replace(take(costs, item), z1=z1), item, best)

    rows: Ints = np.flatnonzero(np.isfinite(equal.cost))
    first, last = _promising_range(take(floor, rows), equal.deliveries[rows], equal.cost[rows])
    while rows.size:
        # The fewest always have their turn, since more may leave one empty.
        few = np.minimum(first + _MOST_COUNTS - 1, last)
        try_counts(rows, first, few, np.ones(rows.size))
        more = few < last
        rows, first, last = rows[more], few[more] + 1, last[more]
        stride = np.ceil((last - first + 1) / (_MOST_COUNTS // 4))
        try_counts(rows, last - (last - first) // stride * stride, last, stride)
        here = fill(best.count[rows], equal.deliveries[rows])
        first, last = np.maximum(here - stride + 1, first), np.minimum(here + stride - 1, last)

    point = best.point
    buyer = even.buyer.split * point.squares
    vendor = point.opening * cycle.mean_good + cycle.stock_area - buyer
    ramped = Optimum(
        best.cost, best.lot, best.count, point.opening, point.largest * cycle.best.good,
        vendor, buyer, equal.queue, equal.buffer,
    )  # fmt: skip
    return equal.or_cheaper(ramped)


def _promising_range(floor: Curve, inside: Floats, to_beat: Floats) -> tuple[Floats, Floats]:
    """The numbers of deliveries around `inside` whose lower bound is below a cost."""
    edges = []
    for direction, end in ((-1, floor.fewest), (1, floor.most)):
        # `gap` leads from the last hopeful number to the nearest that is known not to be.
        near, gap = inside.copy(), np.abs(end + direction - inside)
        rows, step = np.arange(inside.size), 1
        while (unsure := np.flatnonzero(gap > 1)).size:
            rows, gap = rows[unsure], gap[unsure]
            here, jump = near[rows], np.minimum(step, np.floor(gap / 2))
            bound = take(floor, rows).with_deliveries(here + direction * jump)[0]
            promising = bound < to_beat[rows]
            near[rows] = here + direction * jump * promising
            gap, step = np.where(promising, gap - jump, jump), 2 * step
        edges.append(near)
    return np.maximum(edges[0], 2), edges[1]


def _try(run: Run, count: Floats, costs: Costs, item: Ints, best: Best) -> None:
    """Try each pair of an item and a number of deliveries, and enter what is cheaper in `best`."""

    def part(mask: Mask) -> tuple[Run, Floats, Costs, Ints]:
        rows = np.flatnonzero(np.broadcast_to(mask, item.size))
        return take(run, rows), count[rows], take(costs, rows), item[rows]

    is_convex, limits = costs.per_square > 0, costs.limits
    if not is_convex.all():
        own_run, own_count, own_costs, own_item = part(~is_convex)
        for point in corners(own_run, own_count):
            best.try_point(own_item, own_costs, own_count, point)
    # The first delivery alone needs an opening stock, and the others are at best equal.
    per_first = costs.per_opening * np.minimum(run.pace * run.good, run.busy)
    first = clip((1 - (count - 1) * per_first / (2 * costs.per_square)) / count, 0, 1)
    squares = first**2 + (1 - first) ** 2 / (count - 1)
    z2 = costs.base + per_first * first + costs.per_square * squares
    # A limit can rule the corners out, and leave a point on the way to them.
    is_limited = np.isfinite(limits.shipment) | (limits.fewest > 0)
    _follow(
        *part(np.where(is_convex, costs.may_beat(z2, 1 / count, best.cost[item]), is_limited)), best
    )


def _follow(run: Run, count: Floats, costs: Costs, item: Ints, best: Best) -> None:
    """Follow each path for as long as it may still beat its item's best."""
    piece = Piece.first(run, count)
    for _ in range(_MOST_PIECES):
        if not item.size:
            return
        following = piece.advance()
        end = piece.point(following.opening)
        best.try_piece(item, costs, piece, end)
        # From here on the squares only grow, and the opening stock stays above nothing.
        z2 = np.where(costs.per_square < 0, 1e-300, costs.base + costs.per_square * end.squares)
        promising = costs.may_beat(z2, end.largest, best.cost[item])
        live = np.flatnonzero(promising & (following.held < following.count) & (end.smallest > 0))
        piece, costs, item = take(following, live), take(costs, live), item[live]
    _zoom(piece, costs, item, best)


def _zoom(start: Piece, costs: Costs, item: Ints, best: Best) -> None:
    """Try the pieces at a grid of opening stocks, and then a finer grid around the best."""
    low = np.fmax(corners(start.run, start.count)[0].opening, start.opening * 1e-6)
    high, rows = start.opening, np.arange(item.size)
    spread = np.repeat(rows, _GRID)
    run, count, costs = take(start.run, spread), start.count[spread], take(costs, spread)
    for _ in range(_ZOOMS if item.size else 0):
        grid = np.geomspace(high, low, _GRID, axis=1)
        piece = Piece.at(run, count, grid.ravel())
        cost = best.try_piece(item[spread], costs, piece, piece.point(piece.advance().opening))
        here = cost.reshape(grid.shape).argmin(axis=1)
        high, low = (grid[rows, np.clip(here + side, 0, _GRID - 1)] for side in (-1, 1))


POLICY = Policy(
    "ramp-up",
    "deliveries arrive as the buyer runs out, and start small",
    just_in_time.POLICY.formulas,
    just_in_time.forms,
    just_in_time.deliveries,
    improve=improve,
)
