"""What each simulated cycle cost, from its events and the time that its units lay in stock."""

import numpy as np

from lotwise.analysis.simulation.agents import Play
from lotwise.analysis.simulation.demand import Demand
from lotwise.model.arrays import Floats
from lotwise.planning.case import Case


def costs(case: Case, stretch: Play, demand: Demand) -> dict[str, Floats]:
    price, lot, size = case.input, case["lot_size"], stretch.size
    defective = lot * stretch.defect_rate
    scrapped = price("scrap_share") * defective
    reworked, good = defective - scrapped, size.sum(axis=1)
    failed = price("rework_failure_share") * reworked
    # Unit-years until rework ends as if nothing left, then set right for when each delivery did.
    finished = (stretch.started + stretch.run_time + stretch.rework_time)[:, None]
    at_vendor = (
        lot * stretch.run_time / 2
        + (lot - defective + (reworked - failed) / 2) * stretch.rework_time
        + (size * (stretch.shipped - finished)).sum(axis=1)
    )
    deliveries = 0 if stretch.is_flow else size.shape[1] * price("shipment_cost")
    each = np.ones_like(good)
    return {
        "cost_production": price("unit_cost") * lot * each,
        "cost_setup": price("setup_cost") * each,
        "cost_rework": price("rework_cost") * reworked,
        "cost_scrap": price("scrap_cost") * (scrapped + failed),
        "cost_shipping": deliveries + price("shipping_unit_cost") * good,
        "cost_vendor_holding": price("holding_cost") * at_vendor,
        "cost_rework_holding": price("rework_holding_cost") * reworked * stretch.rework_time / 2,
        "cost_buyer_holding": price("buyer_holding_cost") * _at_buyer(case, stretch, demand),
        "cost_transit": price("holding_cost")
        * (size * (stretch.arrived - stretch.shipped)).sum(axis=1),
    }


def _at_buyer(case: Case, stretch: Play, demand: Demand) -> Floats:
    safety = case.input("safety_stock")
    first = stretch.serves_from + safety
    if stretch.is_flow:
        waits = stretch.size * np.maximum(demand.time_of(first) - stretch.arrived, 0)
    else:
        waits = demand.total_time(
            first + stretch.unmet(safety), first + stretch.size, stretch.arrived
        )
    return np.asarray(waits.sum(axis=1))


def buyer_peak(case: Case, stretch: Play, demand: Demand) -> float:
    supplied = (
        stretch.serves_from + case.input("safety_stock") + stretch.size * (not stretch.is_flow)
    )
    return max(float((supplied - demand.level_at(stretch.arrived, after=True)).max()), 0)
