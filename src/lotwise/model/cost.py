"""The yearly cost: areas under stock curves, and the prices that are put on them.

With n equal deliveries it has the paper's form, a₁ + (a₂n + a₃)/Q + (a₄ + a₅/n)·Q.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from lotwise.model.arrays import CHEAPER, INFINITY, ONE, ROUNDING, ZERO, Floats, Ints, fill, pick
from lotwise.model.cycle import Cycle
from lotwise.model.inputs import Inputs

COMMON_PARTS = (
    "cost_production", "cost_setup", "cost_rework", "cost_scrap", "cost_shipping",
    "cost_vendor_holding", "cost_rework_holding", "cost_buyer_holding", "cost_buffer",
)  # fmt: skip
PARTS = (*COMMON_PARTS, "cost_transit", "cost_safety_stock", "cost_backorder", "cost_breakdown")
NamedRows = tuple[str, Floats]


@dataclass(frozen=True)
class Term:
    """A value of the form flat + split/n, where n is the number of equal deliveries."""

    flat: Floats
    split: Floats = field(default_factory=lambda: ZERO)

    def at(self, inverse: Floats) -> Floats:
        """The value where 1/n is `inverse`."""
        return self.flat + self.split * inverse


@dataclass(frozen=True)
class Form:
    """A policy's expected stock areas, for n from `fewest` to `most`.

    The largest delivery that any run can need is max(largest.flat, largest.split/n) of the lot.
    At the mean rate, each of the n is spread/n of it. Where demand may wait, `backlog` is the most
    that does, and `waiting` the area under it.
    """

    opening: Term
    vendor: Term
    buyer: Term
    queue: Floats
    buffer: Floats
    largest: Term
    spread: Floats
    fewest: Floats = field(default_factory=lambda: ONE)
    most: Floats = field(default_factory=lambda: INFINITY)
    backlog: Term = Term(ZERO)
    waiting: Term = Term(ZERO)

    @classmethod
    def of(
        cls, cycle: Cycle, opening: Term, buyer: Term, largest: Term, needed: Floats | None = None
    ) -> "Form":
        """The areas, from the opening stock o at the worst rate and the buyer's area E[B].

        Where o depends on the run, `needed` is E[o·g].
        """
        held = opening.flat * cycle.mean_good
        buffer = ZERO
        if needed is not None:
            buffer = held - needed
            if not buffer.min(initial=1) > ROUNDING:  # For a fixed rate it is exactly 0.
                buffer = np.maximum(buffer, 0) * (cycle.defects.high > cycle.defects.low)
        vendor = Term(
            (held if needed is None else needed) + cycle.stock_area - buyer.flat,
            opening.split * cycle.mean_good - buyer.split,
        )
        return cls(opening, vendor, buyer, cycle.queue_area, buffer, largest, cycle.mean_good)


@dataclass(frozen=True)
class Prices:
    """The cost rates of an item, each divided by the mean good share E[g].

    For a yearly cost, divide `setup` and `shipment` by the lot, and multiply the others by their
    area and the lot.

    `waiting` is 0 where no demand may wait. Under incremental price breaks a small lot's units are
    dearer to hold: the prices of stock are higher by `charged` over the lot.
    """

    setup: Floats
    shipment: Floats
    vendor: Floats
    queue: Floats
    buyer: Floats
    waiting: Floats
    charged: "Prices | None" = None

    @classmethod
    def of(cls, items: Inputs, cycle: Cycle) -> "Prices":
        scale = 1 / cycle.mean_good
        started = np.broadcast_to(items["demand"] * scale, items.size)
        return cls(
            items["setup_cost"] * started,
            fill(items["shipment_cost"], 0) * started,
            items["holding_cost"] * scale,
            items["rework_holding_cost"] * scale,
            items["buyer_holding_cost"] * scale,
            fill(items["backorder_cost"], 0) * scale,
        )

    def plus(self, other: "Prices", times: Floats) -> "Prices":
        """These prices, with a multiple of another's prices of stock added."""
        return replace(
            self,
            vendor=self.vendor + times * other.vendor,
            queue=self.queue + times * other.queue,
            buyer=self.buyer + times * other.buyer,
        )

    def best_to_wait(self, holding: Floats) -> Floats:
        """The share of demand whose wait costs less than its stock would: h/(h + b)."""
        return np.where(self.waiting > 0, holding / (holding + self.waiting), 0)

    def holding(self, form: Form) -> Term:
        """The holding cost for each unit of the lot, as the coefficients a₄ and a₅."""
        areas = (
            (self.vendor, form.vendor),
            (self.queue, Term(form.queue)),
            (self.buyer, Term(form.buyer.flat + form.buffer, form.buyer.split)),
            (self.waiting, form.waiting),
        )
        return Term(
            sum((price * area.flat for price, area in areas), ZERO),
            sum((price * area.split for price, area in areas), ZERO),
        )

    def surcharge(self, form: Form) -> Term:
        """The yearly cost of holding dearer units, which n changes and the lot does not: a₆."""
        return Term(ZERO) if self.charged is None else self.charged.holding(form)


@dataclass(frozen=True)
class Optimum:
    """A lot and its deliveries, with the areas that follow. `cost` is what the plan can change.

    It is infinite where no plan is allowed. Where it is not proven least, `bound` lies below it.
    """

    cost: Floats
    lot: Floats
    deliveries: Floats
    opening: Floats
    largest: Floats
    vendor: Floats
    buyer: Floats
    queue: Floats
    buffer: Floats
    backlog: Floats = field(default_factory=lambda: ZERO)
    waiting: Floats = field(default_factory=lambda: ZERO)
    bound: Floats = field(default_factory=lambda: INFINITY)

    @classmethod
    def of(cls, form: Form, cost: Floats, lot: Floats, n: Floats, extra: int) -> "Optimum":
        inverse = 1 / n
        return cls(
            np.fmin(cost, np.inf),
            lot,
            n + extra,
            form.opening.at(inverse),
            np.maximum(form.largest.flat, form.largest.split * inverse),
            form.vendor.at(inverse),
            form.buyer.at(inverse),
            form.queue,
            form.buffer,
            form.backlog.at(inverse),
            form.waiting.at(inverse),
        )

    def plus(self, cost: Floats) -> "Optimum":
        """The same plan, with a constant added to its cost and its bound."""
        return replace(self, cost=np.fmin(self.cost + cost, np.inf), bound=self.bound + cost)

    def or_cheaper(self, other: "Optimum", rows: Ints | None = None) -> "Optimum":
        """For each item, the cheaper of two plans. `other` is for all items, or for `rows`."""
        pairs = zip(vars(self).values(), vars(other).values(), strict=True)
        if rows is None:
            cheaper = other.cost < self.cost * CHEAPER
            merged = [old if old is new else np.where(cheaper, new, old) for old, new in pairs]
            return replace(Optimum(*merged), bound=np.fmin(self.bound, other.bound))
        wins = np.flatnonzero(other.cost < self.cost[rows] * CHEAPER)

        def spliced(old: Floats, new: Floats, places: Ints) -> Floats:
            if not places.size or (not old.ndim and not new.ndim and old == new):
                return old
            buyers = max(old.shape[:-1], new.shape[:-1])
            whole = np.array(np.broadcast_to(old, (*buyers, self.cost.size)))
            whole[..., places] = new
            return whole

        best = Optimum(*(spliced(old, pick(new, wins), rows[wins]) for old, new in pairs))
        bound = spliced(self.bound, np.fmin(pick(self.bound, rows), other.bound), rows)
        return replace(best, bound=bound)


def parts(items: Inputs, cycle: Cycle, prices: Prices, best: Optimum) -> Iterator[NamedRows]:
    """The name and the values of each part of the yearly cost, in the order of PARTS."""
    demand, lot = items["demand"], best.lot
    # Every run is paid for, also one that is worse than the plan covers.
    started = demand / (1 - cycle.lost_share * cycle.defects.whole_mean)
    defective = started * cycle.defects.whole_mean
    transit_years = items["transit_days"] / items["days_per_year"]
    trips = prices.shipment * best.deliveries / lot
    yield "cost_production", items["unit_cost"] * started
    yield "cost_setup", prices.setup / lot
    yield "cost_rework", items["rework_cost"] * (1 - cycle.scrap_share) * defective
    yield "cost_scrap", items["scrap_cost"] * cycle.lost_share * defective
    yield "cost_shipping", trips + items["shipping_unit_cost"] * demand
    yield "cost_vendor_holding", prices.vendor * best.vendor * lot
    yield "cost_rework_holding", prices.queue * best.queue * lot
    yield "cost_buyer_holding", prices.buyer * best.buyer * lot
    yield "cost_buffer", prices.buyer * best.buffer * lot
    yield "cost_transit", transit_years * items["holding_cost"] * demand
    yield "cost_safety_stock", items["safety_stock"] * items["buyer_holding_cost"]
    yield "cost_backorder", prices.waiting * best.waiting * lot
    yield "cost_breakdown", breakdown_cost(items, cycle)


def breakdown_cost(items: Inputs, cycle: Cycle) -> Floats:
    """The yearly cost of repairs. Machines fail only while they run, so no lot changes it."""
    if not (items.has("breakdown_cost") | items.has("other_breakdown_cost")).any():
        return ZERO
    mean = cycle.defects.whole_mean
    lots = 1 / (1 - cycle.lost_share * mean)  # Units started for each one of demand.
    busy = cycle.at(mean).busy * lots * items["days_per_year"] * items["hours_per_day"]
    running = busy * items["availability"] * items["machines_used"]
    pacing = np.nan_to_num(items["breakdown_cost"] * running / items["mtbf_hours"])
    return pacing + items["other_breakdown_cost"] * items["demand"] * lots
