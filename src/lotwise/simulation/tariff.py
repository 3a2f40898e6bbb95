"""What a simulated plan is charged. The breaks are looked up here, and not by the planner."""

from dataclasses import dataclass

import numpy as np

from lotwise.model.arrays import ZERO, Floats
from lotwise.model.breaks import Breaks
from lotwise.planning.case import Case
from lotwise.planning.serving import each_buyer
from lotwise.planning.variants import at_price
from lotwise.simulation.orders import Orders, runs_at

_NEARLY = 1 + 1e-11


@dataclass(frozen=True)
class Tariff:
    """The prices of a simulated plan: of a lot and the vendor's stocks, and for each delivery."""

    lot: float
    holding: float
    rework_holding: float
    shipment: Floats
    freight: Floats
    buyer_holding: Floats
    waiting: Floats

    @classmethod
    def of(cls, case: Case) -> "Tariff":
        ends = np.array([[case.cycle.defects.low.item()], [case.cycle.defects.high.item()]])
        lot, orders = _lot_price(case), Orders.of(case, runs_at(case, ends))
        per_buyer, shares = each_buyer(at_price(case.items, np.array(lot / case["lot_size"])))

        def of_deliveries(values: Floats) -> Floats:
            if shares is None or values.ndim < 2:
                return values
            return np.asarray(values[orders.buyer, 0] if case.buyers else (shares * values).sum())

        shipment, freight = ZERO, of_deliveries(per_buyer["shipping_unit_cost"])
        if case["deliveries"]:
            shipment = case.input_by_buyer("shipment_cost")[orders.buyer]
            # A rate is agreed beforehand, for the smallest size that a covered run gives.
            smallest = case["lot_size"] * orders.size.min(axis=0)
            breaks = per_buyer.breaks.get("freight_breaks", Breaks())
            for start, rate in zip(breaks.starts, breaks.prices, strict=True):
                is_earned = smallest * _NEARLY >= of_deliveries(start)
                freight = np.fmin(freight, np.where(is_earned, of_deliveries(rate), np.inf))
        return cls(
            lot, per_buyer["holding_cost"].item(), per_buyer["rework_holding_cost"].item(),
            shipment, freight,
            of_deliveries(per_buyer["buyer_holding_cost"]),
            of_deliveries(np.nan_to_num(per_buyer["backorder_cost"])),
        )  # fmt: skip


def _lot_price(case: Case) -> float:
    """What the units of one lot cost, after their breaks."""
    lot, price = case["lot_size"], case.items["unit_cost"].item()
    total, breaks = lot * price, case.items.breaks.get("price_breaks", Breaks())
    for start, lower in zip(breaks.starts, breaks.prices, strict=True):
        if lot * _NEARLY >= start.item() and lower < price:
            cheaper = lot - start.item() if case.items.is_incremental else lot
            total, price = total - cheaper * (price - lower.item()), lower.item()
    return float(total)
