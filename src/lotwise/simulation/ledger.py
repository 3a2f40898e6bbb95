"""What each simulated cycle cost, from its events and the time that its units lay in stock."""

import numpy as np

from lotwise.model.arrays import Floats
from lotwise.planning.case import Case
from lotwise.simulation.agents import CostedEvents
from lotwise.simulation.demand import Demand
from lotwise.simulation.tariff import Tariff


def costs(case: Case, tariff: Tariff, events: CostedEvents, demand: Demand) -> dict[str, Floats]:
    """Each part of the cost, for each simulated cycle."""
    price, lot, size = case.input, case["lot_size"], events.size
    defective = lot * events.defect_rate
    scrapped = price("scrap_share") * defective
    reworked = defective - scrapped
    failed = price("rework_failure_share") * reworked
    # Unit-years until rework ends as if nothing left, then set right for when each delivery did.
    finished = (events.started + events.run_time + events.rework_time)[:, None]
    at_vendor = (
        lot * events.run_time / 2
        + (lot - defective + (reworked - failed) / 2) * events.rework_time
        + (size * (events.shipped - finished)).sum(axis=1)
    )
    per_cycle, (held, waited) = np.ones(len(size)), _at_buyer(case, events, demand)
    parts = {
        "cost_production": tariff.lot * per_cycle,
        "cost_setup": price("setup_cost") * per_cycle,
        "cost_rework": price("rework_cost") * reworked,
        "cost_scrap": price("scrap_cost") * (scrapped + failed),
        "cost_shipping": (tariff.shipment + tariff.freight * size).sum(axis=1),
        "cost_vendor_holding": tariff.holding * at_vendor,
        "cost_rework_holding": tariff.rework_holding * reworked * events.rework_time / 2,
        "cost_buyer_holding": (tariff.buyer_holding * held).sum(axis=1),
        "cost_transit": tariff.holding * (size * (events.arrived - events.shipped)).sum(axis=1),
    }
    if case.items.gives("backorder_cost"):
        parts["cost_backorder"] = (tariff.waiting * waited).sum(axis=1)
    if "cost_breakdown" in case.result:
        of_others = price("other_breakdown_cost") * lot  # Only the pacing machine is played.
        parts["cost_breakdown"] = price("breakdown_cost") * events.failures + of_others
    return parts


def _at_buyer(case: Case, events: CostedEvents, demand: Demand) -> tuple[Floats, Floats]:
    """The unit-years for which each delivery waited for demand, and demand for it."""
    safety, arrived, share = case.input("safety_stock"), events.arrived, events.share
    first = events.serves_from + safety
    if events.is_flow:
        early = events.size * (demand.time_of(first) - arrived)
        return np.maximum(early, 0), np.maximum(-early, 0)
    met = first + events.unmet(safety) / share
    held = share * demand.total_time(met, first + events.size / share, arrived)
    if not case.items.gives("backorder_cost"):
        return held, 0 * held
    return held, -share * demand.total_time(first, met, arrived) * (met > first)


def buyer_peak(case: Case, events: CostedEvents, demand: Demand) -> float:
    """The largest stock that any buyer held."""
    supplied = events.serves_from + case.input("safety_stock")
    left = events.share * (supplied - demand.level_at(events.arrived, after=True))
    return max(float((left + events.size * (not events.is_flow)).max()), 0)
