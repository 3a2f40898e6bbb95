"""The cheapest lot and point on a piece of a ramp's path, and the best ramp so far of each item."""

from dataclasses import dataclass, replace

import numpy as np

from lotwise.model.arrays import CHEAPER, ROUNDING, Floats, Ints, Mask, clip, take
from lotwise.model.limits import Limits, better_step, round_down, round_up
from lotwise.model.ramp.path import Piece
from lotwise.model.ramp.shares import Point

LEAST_SHARE = 1e-6  # A smaller delivery counts as empty, also with fractional lots.


@dataclass(frozen=True)
class Costs:
    """The cost z₁/Q + z₂·Q of a ramp, where z₂ = base + per_opening·o + per_square·Σs².

    `limits.shipment` and `limits.least` bound the lot times the largest and the smallest share. The
    z₂ of `charged` is a yearly cost whatever the lot.
    """

    z1: Floats
    base: Floats
    per_opening: Floats
    per_square: Floats
    limits: Limits
    charged: "Costs | None" = None

    def holding(self, point: Point) -> Floats:
        """The coefficient z₂ for these shares."""
        return self.base + self.per_opening * point.opening + self.per_square * point.squares

    def tilted(self, point: Point, lot: Floats) -> "Costs":
        """These costs with the slopes that `charged` adds at this lot, and the same z₂ here."""
        assert self.charged is not None
        per_opening, per_square = self.charged.per_opening / lot, self.charged.per_square / lot
        return replace(
            self,
            base=self.base - per_opening * point.opening - per_square * point.squares,
            per_opening=self.per_opening + per_opening,
            per_square=self.per_square + per_square,
        )

    def may_beat(self, z2: Floats, largest: Floats, cost: Floats) -> Mask:
        """Whether shares with at least this z₂ and this largest one could cost less."""
        top = np.minimum(self.limits.high, self.limits.shipment / largest * (1 + ROUNDING))
        lot = clip(np.sqrt(self.z1 / z2), self.limits.low, top)
        return (self.z1 / lot + z2 * lot < cost * CHEAPER) & (lot >= self.limits.low)

    def _lots(self, point: Point) -> tuple[Floats, Floats]:
        """The least and the greatest lot with these shares."""
        limits = self.limits
        low = np.maximum(limits.low, round_up(limits.least / point.smallest, limits.step))
        top = np.minimum(limits.high, round_down(limits.shipment / point.largest, limits.step))
        return np.where(point.smallest >= LEAST_SHARE, low, np.nan), top

    def at(self, point: Point) -> tuple[Floats, Floats]:
        """The least cost with these shares, and its lot."""
        (low, top), z2, step = self._lots(point), self.holding(point), self.limits.step
        lot = round_down(np.sqrt(self.z1 / z2), step)
        lot = clip(better_step(lot, step, self.z1 / z2), low, top)
        return np.where(top >= low, self.z1 / lot + z2 * lot, np.inf), lot

    def on_piece(self, piece: Piece, end: Point) -> tuple[Floats, Floats, Floats]:
        """The least cost on a piece of the path, with its lot and its opening stock.

        Along the piece, z₂ = c₀ + c₁t + c₂t².
        """
        start, middle = piece.point(piece.opening), piece.point((piece.opening + end.opening) / 2)
        limits, z1, cap = self.limits, self.z1, self.limits.shipment
        c0 = self.holding(start)
        c2 = 2 * self.per_square * np.maximum(start.squares - 2 * middle.squares + end.squares, 0)
        c1 = self.holding(end) - c0 - c2
        free = np.where(c2 > 0, clip(-c1 / (2 * c2), 0, 1), c1 + c2 < 0)
        level, rise = start.largest, np.maximum(end.largest - start.largest, 0)
        fall = np.maximum(start.smallest - end.smallest, 0)
        ideal = np.sqrt(z1 / (c0 + free * (c1 + free * c2)))
        # No delivery may be empty, which stops a small lot short of the best point.
        free = clip((start.smallest - LEAST_SHARE) / fall, 0, free)
        if is_capped := np.isfinite(cap).any():
            # Past this lot the largest delivery is full, and a larger lot needs more even shares.
            full = cap / (level + free * rise)
            slope = np.maximum(c0 * rise**2 - c1 * level * rise + c2 * level**2, 0)
            squeezed = np.fmax(np.sqrt((z1 * rise**2 + c2 * cap**2) / slope), full)
            ideal = np.where(ideal > full, squeezed, ideal)
        low, top = self._lots(start)
        lower = round_down(clip(ideal, low, top), limits.step)
        lot = np.array([lower, np.minimum(lower + limits.step, top)])
        along = clip((start.smallest - limits.least / lot) / fall, 0, free)
        if is_capped:
            along = clip((cap / lot - level) / rise, 0, along)
        cost = z1 / lot + (c0 + along * (c1 + along * c2)) * lot
        cost, lot, along = (
            np.where(cost[1] < cost[0] * CHEAPER, values[1], values[0])
            for values in (cost, lot, along)
        )
        opening = start.opening + along * (end.opening - start.opening)
        return np.where((top >= low) & (cost > 0), cost, np.inf), lot, opening


class Best:
    """Each item's cheapest plan so far. Where that has equal deliveries, the rest is NaN."""

    def __init__(self, cost: Floats) -> None:
        self.cost = cost.copy()
        self.lot, self.count, *point = np.full((6, cost.size), np.nan)
        self.point = Point(*point)

    def winners(self, item: Ints, cost: Floats) -> Ints:
        """The trials that are their item's best so far. Their costs are recorded."""
        better = np.flatnonzero(cost < self.cost[item] * CHEAPER)
        np.minimum.at(self.cost, item[better], cost[better])
        tied = better[cost[better] == self.cost[item[better]]]
        return np.compress(np.diff(item[tied], prepend=-1) != 0, tied)

    def keep(self, item: Ints, lot: Floats, count: Floats, point: Point) -> None:
        """Record these plans as their items' best."""
        self.lot[item], self.count[item] = lot, count
        for kept, new in zip(vars(self.point).values(), vars(point).values(), strict=True):
            kept[item] = new

    def try_point(self, item: Ints, costs: Costs, count: Floats, point: Point) -> None:
        """Try one set of shares for each entry of `item`."""
        cost, lot = costs.at(point)
        if costs.charged:
            cost = cost + costs.charged.holding(point)
        rows = self.winners(item, cost)
        self.keep(item[rows], lot[rows], count[rows], take(point, rows))

    def try_piece(self, item: Ints, costs: Costs, piece: Piece, end: Point) -> Floats:
        """Try the best point on each piece of a path, and return their costs."""
        cost, lot, opening = costs.on_piece(piece, end)
        if costs.charged:
            for _ in range(2):
                cost, lot, opening = costs.tilted(piece.point(opening), lot).on_piece(piece, end)
            point = piece.point(opening)
            true = costs.z1 / lot + costs.holding(point) * lot + costs.charged.holding(point)
            cost = np.where(np.isfinite(cost), true, np.inf)
        rows = self.winners(item, cost)
        point = take(piece, rows).point(opening[rows])
        self.keep(item[rows], lot[rows], piece.count[rows], point)
        return cost
