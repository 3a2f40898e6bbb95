"""The yearly cost: areas under stock curves, and the prices that are put on them.

With n equal deliveries it has the paper's form, a₁ + (a₂n + a₃)/Q + (a₄ + a₅/n)·Q.
"""

from dataclasses import dataclass, field

import numpy as np

from lotwise.model.arrays import CHEAPER, INFINITY, ONE, ROUNDING, ZERO, Floats, fill, product_of
from lotwise.model.cycle import Cycle
from lotwise.model.inputs import Inputs

PARTS = (
    "cost_production",
    "cost_setup",
    "cost_rework",
    "cost_scrap",
    "cost_shipping",
    "cost_vendor_holding",
    "cost_rework_holding",
    "cost_buyer_holding",
    "cost_buffer",
    "cost_transit",
    "cost_safety_stock",
)


@dataclass(frozen=True)
class Term:
    """flat + split/n: something that shrinks when a lot is split into more deliveries."""

    flat: Floats
    split: Floats = field(default_factory=lambda: ZERO)

    def at(self, inverse: Floats) -> Floats:
        """The value where 1/n is `inverse`."""
        return self.flat + self.split * inverse


@dataclass(frozen=True)
class Form:
    """A policy's expected stock areas, for n from `fewest` to `most`.

    The largest delivery that any run can need is max(largest.flat, largest.split/n) of the lot.
    At the mean rate, each of the n is spread/n of it.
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

    @classmethod
    def of(
        cls, cycle: Cycle, opening: Term, buyer: Term, largest: Term, needed: Floats | None = None
    ) -> "Form":
        """From o at the worst rate and E[B]. Where o depends on the run, `needed` is E[o·g]."""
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
    """Prices over E[g]. Divide the first two by the lot; multiply the rest by area and lot."""

    setup: Floats
    shipment: Floats
    vendor: Floats
    queue: Floats
    buyer: Floats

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
        )

    def holding(self, form: Form) -> Term:
        """a₄ and a₅."""
        return Term(
            self.vendor * form.vendor.flat
            + self.queue * form.queue
            + self.buyer * (form.buyer.flat + form.buffer),
            self.vendor * form.vendor.split + self.buyer * form.buyer.split,
        )


@dataclass(frozen=True)
class Optimum:
    """A lot and its deliveries, with the areas that follow. `cost` is what the plan can change.

    It is infinite where no plan is allowed.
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

    def or_cheaper(self, other: "Optimum") -> "Optimum":
        cheaper = other.cost < self.cost * CHEAPER
        pairs = zip(vars(other).values(), vars(self).values(), strict=True)
        return Optimum(*(np.where(cheaper, new, old) for new, old in pairs))


def parts(items: Inputs, cycle: Cycle, prices: Prices, best: Optimum) -> dict[str, Floats]:
    """The yearly cost, by the names in PARTS."""
    demand, lot = items["demand"], best.lot
    # Every run is paid for, also one that is worse than the plan covers.
    started = demand * (1 / (1 - product_of([cycle.lost_share, cycle.defects.whole_mean])))
    defective = started * cycle.defects.whole_mean
    transit_years = items["transit_days"] / items["days_per_year"]
    trips = prices.shipment * best.deliveries / lot
    return {
        "cost_production": items["unit_cost"] * started,
        "cost_setup": prices.setup / lot,
        "cost_rework": items["rework_cost"] * (1 - cycle.scrap_share) * defective,
        "cost_scrap": items["scrap_cost"] * cycle.lost_share * defective,
        "cost_shipping": trips + items["shipping_unit_cost"] * demand,
        "cost_vendor_holding": prices.vendor * best.vendor * lot,
        "cost_rework_holding": prices.queue * best.queue * lot,
        "cost_buyer_holding": prices.buyer * best.buyer * lot,
        "cost_buffer": prices.buyer * best.buffer * lot,
        "cost_transit": transit_years * items["holding_cost"] * demand,
        "cost_safety_stock": items["safety_stock"] * items["buyer_holding_cost"],
    }
