"""The cheapest allowed lot Q and number n of equal deliveries, by algebra.

For a given n the best Q is closed-form, and for a given Q so is the best n. Letting the other
one be fractional gives a lower bound, and that bound has a single valley. So we start at the
paper's n*, step outwards along the coarser of the two, and stop where the bound passes the best
cost found. That is the true optimum, usually after three trials.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from lotwise.model.arrays import ONE, ROUNDING, Floats, Ints, clip, take
from lotwise.model.cost import Decision, Form, Prices
from lotwise.model.limits import Limits, round_down, round_up

CHEAPER = 1 - 1e-13  # A tie goes to the first found, whatever the unit of money.
Trial = tuple[Floats, Floats, Floats, Floats]  # bound, cost, lot, n


@dataclass(frozen=True)
class Curve:
    """(a₂n + a₃)/Q + (a₄ + a₅/n)·Q, where low ≤ Q ≤ high, Q ≤ cap·n and fewest ≤ n ≤ most."""

    a2: Floats
    a3: Floats
    a4: Floats
    a5: Floats
    low: Floats
    high: Floats
    step: Floats
    cap: Floats
    fewest: Floats
    most: Floats

    @classmethod
    def of(cls, form: Form, prices: Prices, limits: Limits, extra: int) -> "Curve":
        """`extra` is the number of deliveries besides the n equal ones."""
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
        return cls(
            prices.shipment, a3, holding.flat, holding.split,
            limits.low, high, limits.step, cap, fewest, most,
        )  # fmt: skip

    def with_deliveries(self, n: Floats) -> Trial:
        z1, z2 = self.a2 * n + self.a3, self.a4 + self.a5 / n
        square = z1 / z2
        high = top = self.high
        if self.cap.ndim or np.isfinite(self.cap):
            high = np.minimum(high, self.cap * n)
            top = round_down(high, self.step)
        ideal = clip(np.sqrt(square), self.low, high)
        lot = round_down(ideal, self.step)
        lot = lot + self.step * (lot * (lot + self.step) < square * CHEAPER)
        lot = np.maximum(np.minimum(lot, top), self.low)
        return z1 / ideal + z2 * ideal, z1 / lot + z2 * lot, lot, n

    def with_steps(self, steps: Floats) -> Trial:
        lot = steps * self.step
        square = np.maximum(self.a5, 0) * lot * lot / self.a2
        fewest = np.maximum(self.fewest, lot / self.cap)
        ideal = clip(np.sqrt(square), fewest, self.most)
        n = np.floor(ideal)
        n = clip(n + (n * (n + 1) < square * CHEAPER), round_up(fewest, ONE), self.most)
        bound, cost = (
            (self.a2 * k + self.a3) / lot + (self.a4 + self.a5 / k) * lot for k in (ideal, n)
        )
        return bound, cost, lot, n

    def start(self) -> Floats:
        """n*, the best lot over the best delivery, each held to its limits."""
        lot = clip(np.sqrt(self.a3 / np.maximum(self.a4, 0)), self.low, self.high)
        delivery = np.fmin(np.sqrt(self.a2 / np.abs(np.maximum(self.a5, 0))), self.cap)
        return clip(np.round(lot / delivery), self.fewest, self.most)


def optimum(form: Form, prices: Prices, limits: Limits, extra: int) -> Decision:
    curve = Curve.of(form, prices, limits, extra)
    _, cost, lot, n = curve.with_deliveries(curve.start())
    best = [cost, lot, np.array(np.broadcast_to(n, cost.shape))]
    allowed = (curve.low <= curve.high * (1 + ROUNDING)) & (curve.fewest <= curve.most)
    open_ = allowed & (curve.fewest < curve.most)
    coarse_lots = curve.step * n > lot
    if (rows := np.flatnonzero(open_ & ~coarse_lots)).size:
        _walk(curve, Curve.with_deliveries, best[2].copy(), curve.fewest, curve.most, rows, best)
    if (rows := np.flatnonzero(open_ & coarse_lots)).size:
        start, first, last = (np.round(x / curve.step) for x in (lot, curve.low, curve.high))
        _walk(curve, Curve.with_steps, start, first, last, rows, best, retry=True)
    cost, lot, n = best
    return Decision(
        np.where(allowed, cost, np.inf),
        lot,
        n + extra,
        form.opening.at(n),
        np.maximum(form.largest.flat, form.largest.split / n),
        form.vendor.at(n),
        form.buyer.at(n),
        form.queue,
        form.buffer,
    )


def _walk(
    curve: Curve,
    trial: Callable[[Curve, Floats], Trial],
    start: Floats,
    first: Floats,
    last: Floats,
    rows: Ints,
    best: list[Floats],
    retry: bool = False,
) -> None:
    """Step down and then up from `start`, improving `best` (cost, lot, n) in place."""
    for direction, offset in ((-1, 0 if retry else -1), (1, 1)):
        live, here = rows, start[rows] + offset
        while live.size:
            # Trying all rows is quicker than picking nearly all of them out.
            pick = slice(None) if live.size == start.size else live
            inside = clip(here, take(first, pick), take(last, pick))
            bound, *found = trial(take(curve, pick), inside)
            to_beat = best[0][pick] * CHEAPER
            going = np.flatnonzero((bound < to_beat) & (inside == here) | (here == start[pick]))
            better = going[found[0][going] < to_beat[going]]
            for kept, new in zip(best, found, strict=True):
                kept[live[better]] = new[better]
            live, here = live[going], here[going] + direction
