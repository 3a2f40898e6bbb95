"""The cheapest allowed lot Q and number n of equal deliveries, by algebra.

For a given n the best Q is closed-form, and for a given Q so is the best n. Letting the other
one be fractional gives a lower bound, and that bound has a single valley. So we start at the
paper's n*, step outwards along the coarser of the two, and stop where the bound passes the best
cost found. That is the true optimum, usually at the first trial.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from lotwise.model.arrays import (
    ALL,
    CHEAPER,
    ONE,
    ROUNDING,
    ZERO,
    Floats,
    Ints,
    Mask,
    clip,
    take,
    where,
)
from lotwise.model.cost import Form, Optimum, Prices
from lotwise.model.limits import Limits, better_step, round_down, round_up

Trial = tuple[Floats, Floats, Floats, Floats]  # bound, cost, lot, n


@dataclass(frozen=True)
class Curve:
    """The cost (a₂n + a₃)/Q + (a₄ + a₅/n)·Q + a₆/n, for low ≤ Q ≤ high and fewest ≤ n ≤ most.

    The limits on one delivery make floor·n ≤ Q ≤ cap·n.
    """

    a2: Floats
    a3: Floats
    a4: Floats
    a5: Floats
    a6: Floats
    low: Floats
    high: Floats
    step: Floats
    floor: Floats
    cap: Floats
    fewest: Floats
    most: Floats

    @classmethod
    def of(cls, form: Form, prices: Prices, limits: Limits, extra: int) -> "Curve":
        """A policy's cost curve. `extra` is the number of deliveries besides the n equal ones."""
        holding = prices.holding(form)
        fewest = np.maximum(form.fewest, limits.fewest - extra)
        most = np.minimum(form.most, limits.most - extra)
        high, cap = limits.high, limits.shipment
        if np.isfinite(cap).any():
            cap = limits.shipment / form.largest.split
            largest_lot = np.fmin(limits.shipment / form.largest.flat, cap * most)
            high = np.minimum(high, round_down(largest_lot, limits.step))
            fewest = np.maximum(fewest, round_up(limits.low / cap, ONE))
        a3 = prices.setup + extra * prices.shipment
        curve = cls(
            prices.shipment, a3, holding.flat, holding.split, prices.surcharge(form).split,
            limits.low, high, limits.step, ZERO, cap, fewest, most,
        )  # fmt: skip
        return curve.floored(limits.floor) if limits.floor.any() else curve

    def floored(self, floor: Floats) -> "Curve":
        """The same curve, with the lot held to at least `floor` times n."""
        floor = np.maximum(floor, self.floor)
        most = np.minimum(self.most, round_down(self.high / floor, ONE))
        low = np.maximum(self.low, round_up(floor * self.fewest, self.step))
        return replace(self, floor=floor, low=low, most=np.where(floor > self.cap, 0, most))

    def with_deliveries(self, n: Floats, bounded: bool = True) -> Trial:
        """The best allowed lot for n deliveries, with its cost and a lower bound."""
        z1, z2 = self.a2 * n + self.a3, self.a4 + self.a5 / n
        square = z1 / z2
        high = top = self.high
        if self.cap.ndim or np.isfinite(self.cap):
            high = np.minimum(high, self.cap * n)
            top = round_down(high, self.step)
        low = bottom = self.low
        if self.floor.any():
            low = np.maximum(low, self.floor * n)
            bottom = round_up(low, self.step)
        ideal = clip(np.sqrt(square), low, high)
        lot: Floats = ideal
        if self.step.any():
            lot = np.floor(ideal / self.step) * self.step
            lot = lot if self.step.all() else np.where(self.step > 0, lot, ideal)
            lot = clip(better_step(lot, self.step, square), bottom, top)
        cost = z1 / lot + z2 * lot
        if self.floor.any():
            cost = np.where(lot * (1 + ROUNDING) < bottom, np.inf, cost)
        bound = z1 / ideal + z2 * ideal + self._least_of_a6(n) if bounded else ZERO
        return bound, cost + self.a6 / n if self.a6.any() else cost, lot, n

    def _least_of_a6(self, n: Floats) -> Floats:
        """The least of a₆/n so far, since a negative one could give the bound two valleys."""
        return np.minimum(self.a6 / n, self.a6 / self.fewest) if self.a6.any() else ZERO

    def may_beat(self, n: Floats, cost: Floats) -> Mask:
        """Whether n deliveries with no limit on the lot, at 2√(z₁z₂), are below this cost."""
        cost = cost - self._least_of_a6(n)
        return (self.a2 * n + self.a3) * (self.a4 + self.a5 / n) * 4 < cost * cost

    def with_steps(self, steps: Floats) -> Trial:
        """The best allowed n for a lot of so many steps, with its cost and a lower bound."""
        lot = steps * self.step
        square = np.maximum(self.a5, 0) * lot * lot / self.a2
        fewest = np.maximum(self.fewest, lot / self.cap)
        most = np.minimum(self.most, lot / self.floor)
        ideal = clip(np.sqrt(square), fewest, most)
        n, first = np.floor(ideal), round_up(fewest, ONE)
        n = clip(better_step(n, ONE, square), first, round_down(most, ONE))
        bound, cost = (
            (self.a2 * count + self.a3) / lot + (self.a4 + self.a5 / count) * lot
            for count in (ideal, n)
        )
        return bound, np.where(n < first, np.inf, cost), lot, n

    def start(self) -> Floats:
        """The paper's n*: the best lot over the best delivery, each held to its limits.

        Both are squared here.

        It is rounded up where n*² passes n(n + 1), which is (n + ½)² − ¼.
        """
        lot = clip(self.a3 / np.maximum(self.a4, 0), self.low**2, self.high**2)
        per_unit = self.a5 / self.a2
        if self.cap.ndim or np.isfinite(self.cap):
            per_unit = np.fmax(per_unit, 1 / self.cap**2)
        if self.floor.any():  # Held to the floor, a delivery's own holding cost is constant.
            per_unit = np.fmin(per_unit, 1 / self.floor**2)
        return clip(np.rint(np.sqrt(lot * per_unit + 0.2499)), self.fewest, self.most)


def optimum(form: Form, prices: Prices, limits: Limits, extra: int) -> Optimum:
    """The cheapest allowed lot and number of deliveries for one form of the cost."""
    curve = Curve.of(form, prices, limits, extra)
    cost, lot, n = _cheapest(curve, limits.wanted)
    least = n * limits.least
    is_thin = limits.wanted & (limits.least > 0) & (lot * form.spread < least)
    if (rows := np.flatnonzero(is_thin)).size:
        floored = take(curve, rows).floored(take(limits.least, rows) / take(form.spread, rows))
        cost[rows], lot[rows], n[rows] = _cheapest(floored)
    return Optimum.of(form, cost + prices.surcharge(form).flat, lot, n, extra)


def _cheapest(curve: Curve, wanted: Mask = ALL) -> tuple[Floats, Floats, Floats]:
    """The cost, NaN or infinite if no plan is allowed, with its lot and n."""
    _, cost, lot, n = curve.with_deliveries(curve.start(), bounded=False)
    allowed = wanted & (curve.low <= curve.high * (1 + ROUNDING)) & (curve.fewest <= curve.most)
    cost[where(~allowed, cost.size)] = np.nan  # No trial compares as cheaper than NaN.
    coarse_lots = curve.step * n > lot
    if curve.a6.any():
        coarse_lots &= curve.a6 == 0
    best, by_lot = (cost, lot, n), np.flatnonzero(coarse_lots & allowed)
    walks = []  # Both are laid out first, since a walk changes n.
    for direction, has_room in ((-1, n > curve.fewest), (1, n < curve.most)):
        rows = np.flatnonzero(curve.may_beat(n + direction, cost) & has_room & ~coarse_lots)
        ends = take(curve.fewest, rows), take(curve.most, rows)
        walks.append((rows, n[rows] + direction, direction, *ends))
    for walk in walks:
        _walk(curve, Curve.with_deliveries, *walk, best)
    if by_lot.size:
        subset = take(curve, by_lot)
        here, first, last = (
            np.rint(x / subset.step) for x in (lot[by_lot], subset.low, subset.high)
        )
        for offset, direction in ((0, 0), (-1, -1), (1, 1)):
            _walk(curve, Curve.with_steps, by_lot, here + offset, direction, first, last, best)
    return best


def _walk(
    curve: Curve,
    trial: Callable[[Curve, Floats], Trial],
    rows: Ints,
    here: Floats,
    direction: int,
    first: Floats,
    last: Floats,
    best: tuple[Floats, Floats, Floats],
) -> None:
    """Try `here`, and step on while the bound allows. Improves `best` (cost, lot, n) in place."""
    while rows.size:
        subset = take(curve, rows)
        bound, *trial_plan = trial(subset, here)
        to_beat = best[0][rows] * CHEAPER
        going = np.flatnonzero((bound < to_beat) & (here >= first) & (here <= last))
        better = going[trial_plan[0][going] < to_beat[going]]
        for kept, new in zip(best, trial_plan, strict=True):
            kept[rows[better]] = new[better]
        if not direction:
            return
        if trial is Curve.with_deliveries:  # That spares most walks their last trial.
            going = going[subset.may_beat(here + direction, to_beat)[going]]
        rows, here = rows[going], here[going] + direction
        first, last = take(first, going), take(last, going)
