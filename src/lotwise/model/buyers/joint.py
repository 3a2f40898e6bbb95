"""The cost of several buyers, and each one's best number of deliveries for a given lot."""

from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from lotwise.model.arrays import INFINITY, ONE, ROUNDING, ZERO, Floats, clip
from lotwise.model.cost import Form
from lotwise.model.limits import better_step, round_down, round_up
from lotwise.model.optimum import Curve
from lotwise.model.task import Freight, Task


@dataclass(frozen=True)
class Choice:
    """The cost curve for fixed numbers of deliveries `n`: falling/Q + rising·Q + flat.

    It holds for lots from `low` to `high`.
    """

    n: Floats
    falling: Floats
    rising: Floats
    flat: Floats
    low: Floats
    high: Floats

    def at(self, lot: Floats) -> Floats:
        return self.falling / lot + self.rising * lot + self.flat

    def cheapest(self, step: Floats) -> tuple[Floats, Floats]:
        """The least cost, infinite if no lot is allowed, and its lot."""
        square = np.where(self.rising > 0, np.maximum(self.falling, 0) / self.rising, np.inf)
        lot = round_down(clip(np.sqrt(square), self.low, self.high), step)
        lot = clip(better_step(lot, step, square), self.low, self.high)
        return np.where(self.low <= self.high * (1 + ROUNDING), self.at(lot), np.inf), lot


@dataclass(frozen=True)
class Joint:
    """The cost for several buyers: flat + (a₃ + Σa₂n)/Q + (a₄ + Σa₅/n)·Q + Σa₆/n, and freight.

    In `curve`, what goes with n has a row for each buyer, and the rest is the item's.
    """

    curve: Curve
    flat: Floats
    early: Freight | None
    later: Freight | None

    @classmethod
    def of(cls, task: Task, form: Form, extra: int) -> "Joint":
        assert task.shares is not None
        w, limits = task.shares, task.limits
        buyer_curve = Curve.of(replace(form, fewest=ONE, most=INFINITY), task.prices, limits, extra)
        if limits.least.any():
            buyer_curve = buyer_curve.floored(limits.least / form.spread)
        low, high = (np.broadcast_to(end, w.shape) for end in (buyer_curve.low, buyer_curve.high))
        is_open = limits.wanted & np.broadcast_to(
            buyer_curve.fewest <= buyer_curve.most, w.shape
        ).all(axis=0)
        curve = replace(
            buyer_curve,
            a2=w * buyer_curve.a2,
            a3=task.mean(buyer_curve.a3),
            a4=task.mean(buyer_curve.a4),
            a5=w * buyer_curve.a5,
            a6=w * buyer_curve.a6 if buyer_curve.a6.any() else ZERO,
            low=np.where(is_open, low.max(axis=0), np.nan),
            high=high.min(axis=0),
        )
        early, later = (
            freight and replace(freight, units=w * freight.units)
            for freight in (task.early, task.later)
        )
        return cls(curve, task.mean(task.prices.surcharge(form).flat), early, later)

    def counts(self, lot: Floats, low: Floats, high: Floats) -> Floats:
        """Each buyer's best n at this lot, among those that a lot from `low` to `high` allows.

        Each delivery has the freight rate that it would earn at `high`.
        """
        curve = self.curve
        fewest = curve.fewest
        if np.isfinite(curve.cap).any():
            fewest = np.maximum(fewest, round_up(low / curve.cap, ONE))
        gain = curve.a5 * lot + curve.a6
        square = gain * lot / curve.a2
        n = np.floor(np.sqrt(square))
        n = clip(better_step(n, ONE, square), fewest, curve.most)
        if curve.floor.any():
            n = np.minimum(n, np.floor(high * (1 + ROUNDING) / curve.floor))
            n = np.maximum(n, fewest)  # Then the choice allows no lot.
        if later := self.later:
            trips = curve.a2 / lot
            best, least = n, trips * n + gain / n + later.units * later.base
            for floor, rate in zip(later.floors(), later.breaks.prices, strict=True):
                fewer = np.minimum(n, np.floor(high * (1 + ROUNDING) / floor))
                cost = trips * fewer + gain / fewer + later.units * rate
                is_better = (fewer >= fewest) & (cost < least)
                best, least = np.where(is_better, fewer, best), np.where(is_better, cost, least)
            n = best
        return n

    def choice(self, n: Floats, high: Floats) -> Choice:
        """The cost curve for these deliveries, at the freight rates that a lot of `high` earns."""
        curve = self.curve
        flat, low, top = [self.flat], [curve.low], curve.high
        if curve.a6.any():
            flat.append((curve.a6 / n).sum(axis=0))
        if curve.floor.any():
            low.append((curve.floor * n).max(axis=0))
        if np.isfinite(curve.cap).any():
            top = np.minimum(top, round_down((curve.cap * n).min(axis=0), curve.step))
        for freight, count in ((self.early, ONE), (self.later, n)):
            if freight:
                flat.append(freight.cost(high / count).sum(axis=0))
                low.append((freight.floor_of(high / count) * count).max(axis=0))
        return Choice(
            n,
            curve.a3 + (curve.a2 * n).sum(axis=0),
            curve.a4 + (curve.a5 / n).sum(axis=0),
            sum(flat, ZERO),
            round_up(reduce(np.maximum, low), curve.step),
            top,
        )
