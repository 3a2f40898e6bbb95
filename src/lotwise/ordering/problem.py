"""What a plan by periods has to meet, and what follows from some orders.

Arrays have a row for each period and a column for each item. Costs of stock are for one period.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from lotwise.model.arrays import Floats, Ints, Mask, Objects, Rows
from lotwise.model.limits import round_down, round_up

NOTHING = 1e-6  # Of a unit.
PEAK = 1000  # What the most overtime in one period weighs, beside that of all periods.


@dataclass(frozen=True)
class Problem:
    """The demand, costs and limits of a plan by periods.

    An item that `is_direct` has one stock. It is written as a buyer's, with free deliveries. A lot
    is 0, or from `low` to `high` by `step`. Deliveries come by `pack`, in trucks, and arrive `lag`
    periods later. Steps of 0 allow any size. Without a `backorder` cost demand may not wait.
    `hours` are those of the item's `machine`. With none, that is -1 and they are infinite.
    """

    demand: Floats
    good: Floats
    setup: Floats
    shipment: Floats
    holding: Floats
    buyer_holding: Floats
    backorder: Floats
    on_hand: Floats
    buyer_on_hand: Floats
    safety: Floats
    is_direct: Mask
    lag: Ints
    low: Floats
    high: Floats
    first_low: Floats  # A least lot that is sure to hold for the first run.
    step: Floats
    pack: Floats
    truck: Floats
    machine: Ints
    setup_hours: Floats
    unit_hours: Floats
    hours: Floats

    @property
    def size(self) -> int:
        return int(self.demand.shape[1])

    @cached_property
    def left(self) -> Ints:
        """The number of periods from each one to the end."""
        return np.arange(len(self.demand), 0, -1)[:, None]

    @cached_property
    def arrives(self) -> Mask:
        """Whether a delivery would arrive before the end. No other is made."""
        return self.left > self.lag

    @cached_property
    def need(self) -> Floats:
        """The running total that must have been sent by each period."""
        wanted = np.cumsum(self.demand, axis=0) + self.safety - self.buyer_on_hand
        return snap_to_whole(np.maximum(self.on_arrival(wanted), 0) * self.arrives[0])

    def on_arrival(self, values: Objects) -> Objects:
        """Each period's entry, taken from the period in which its delivery would arrive."""
        due = np.minimum(len(values) - self.left + self.lag, len(values) - 1)
        return np.take_along_axis(values, due, 0)

    def to_make(self, sent: Floats) -> Floats:
        """The units that must have been started, to have sent so many."""
        made = round_up(snap_to_whole(np.maximum(sent - self.on_hand, 0)) / self.good, self.step)
        return np.where(made > 0, np.maximum(made, self.first_low), 0)

    def to_send(self, made: Floats) -> Floats:
        """The most that can have been sent, once so many are started."""
        return round_down((self.on_hand + self.good * made) * self.arrives[0], self.pack)

    def largest(self, hours: Floats, periods: Rows | int = slice(None)) -> Floats:
        """The largest lot that fits so many hours, in each of these periods."""
        fitting = round_down((hours - self.setup_hours) / self.unit_hours, self.step)
        lot = np.minimum(self.high, np.where(np.isfinite(hours), fitting, np.inf))
        return np.where((lot >= self.low) & (lot > NOTHING) & self.arrives[periods], lot, 0)

    def busy(self, lot: Floats) -> Floats:
        """The machine hours that these lots take, with their setups."""
        return np.where(lot > 0, self.setup_hours + self.unit_hours * lot, 0)

    def trucks(self, sent: Floats) -> Floats:
        """The number of trucks that carry these deliveries."""
        return np.maximum(np.ceil(sent / self.truck - 1e-9), sent > 0)

    def with_any_hours(self) -> "Problem":
        """The same problem with no limit on the hours."""
        return replace(self, hours=np.full(self.hours.shape, np.inf))


@dataclass(frozen=True)
class Orders:
    """The `lot` that is started and the units that are `sent`, for each period and item."""

    lot: Floats
    sent: Floats

    def put(self, columns: Ints, other: "Orders") -> None:
        """Replace these columns with another's."""
        self.lot[:, columns], self.sent[:, columns] = other.lot, other.sent

    def copy(self) -> "Orders":
        return Orders(self.lot.copy(), self.sent.copy())


@dataclass(frozen=True)
class Outcome:
    """Stocks at the end of each period. The buyer's is below 0 where demand is waiting.

    `score` has three rows, of which the earlier counts first: the units that wait though they may
    not, those that the safety stock lacks, and the cost. Each is summed over the periods.
    """

    vendor: Floats
    buyer: Floats
    cost: Floats
    score: Floats

    @classmethod
    def of(cls, problem: Problem, orders: Orders) -> "Outcome":
        sent = np.cumsum(orders.sent, axis=0)
        vendor = snap_to_whole(
            problem.on_hand + problem.good * np.cumsum(orders.lot, axis=0) - sent
        )
        arrived = sent
        if problem.lag.any():
            left_at = len(sent) - problem.left - problem.lag
            arrived = np.take_along_axis(sent, np.maximum(left_at, 0), 0) * (left_at >= 0)
        buyer = problem.buyer_on_hand + arrived - np.cumsum(problem.demand, axis=0)
        vendor, buyer = (
            vendor * ~problem.is_direct,
            snap_to_whole(buyer + vendor * problem.is_direct),
        )
        held, late = np.maximum(buyer, 0), np.maximum(-buyer, 0)
        cost = problem.setup * (orders.lot > 0) + problem.shipment * problem.trucks(orders.sent)
        cost += problem.holding * vendor + problem.buyer_holding * held + problem.backorder * late
        lacking = snap_to_whole(np.maximum(problem.safety - held, 0))
        score = late.sum(axis=0) * (problem.backorder == 0), lacking.sum(axis=0), cost.sum(axis=0)
        return cls(vendor, buyer, cost, np.array(score))


def is_better(score: Floats, other: Floats) -> Mask:
    """A mask of the columns whose score is better, by the first goal that differs."""
    margin = 1e-9 * np.abs(other) + [[NOTHING], [NOTHING], [0]]
    less, same = score < other - margin, score <= other + margin
    return np.asarray(less[0] | (same[0] & (less[1] | (same[1] & less[2]))))


def overtime_score(overtime: Floats) -> Floats:
    """How bad some overtime is. The worst period weighs far more than the total.

    A plant can add a few hours to every week, but not all of them to one.
    """
    return np.asarray(PEAK * overtime.max(axis=0) + overtime.sum(axis=0))


def summed_by(group: Ints, values: Floats, groups: int = 0) -> Floats:
    """Each row's sums, with a column for each group of items."""
    return np.array([np.bincount(group, row, groups) for row in values], float)


def snap_to_whole(units: Floats) -> Floats:
    """The values, with those that are whole but for rounding error made whole."""
    whole = np.rint(units) + 0.0
    margin = NOTHING + 1e-13 * np.abs(np.atleast_2d(whole)).max(axis=0)
    np.copyto(whole, units, where=np.abs(units - whole) >= margin)
    return whole
