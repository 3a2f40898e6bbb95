"""One item's plan as an object."""

from dataclasses import dataclass
from typing import Any

from lotwise.commands.plan.one import plan_view
from lotwise.commands.shared.planned import record
from lotwise.model.policies import RAMP_UP
from lotwise.planning.case import Case
from lotwise.views import html, terminal


@dataclass(frozen=True, kw_only=True)
class Plan:
    """One item's plan. Print it to read it in words.

    The fields are the result fields that docs/commands.md lists. Costs are for a year.

    Attributes:
        lot_size: The units to start in one run.
        deliveries: The number of deliveries from one lot.
        cycle_days: The working days from one run to the next.
        opening_stock: The units that the buyer needs in stock when a run starts.
        limited_by: The limits without which the plan would be cheaper.
        total_cost: The cost to vendor and buyer together. The `cost_` fields are its parts.
        saving: `current_cost` less `total_cost`, or None if today's lot is not known.
    """

    item: str
    status: str
    message: str
    policy: str
    lot_size: float
    deliveries: int
    opening_stock: float
    limited_by: str
    cycle_days: float
    total_cost: float
    cost_production: float
    cost_setup: float
    cost_rework: float
    cost_scrap: float
    cost_shipping: float
    cost_vendor_holding: float
    cost_rework_holding: float
    cost_buyer_holding: float
    cost_buffer: float
    cost_transit: float = 0.0
    cost_safety_stock: float = 0.0
    safety_stock: float = 0.0
    vendor_cost: float
    buyer_cost: float
    shares: tuple[float, ...] = ()
    current_cost: float | None = None
    saving: float | None = None
    vendor_saving: float | None = None
    buyer_saving: float | None = None
    payment_min: float | None = None
    payment_max: float | None = None
    assumed_deliveries: int | None = None
    fill_rate: float | None = None
    fill_rate_low: float | None = None
    fill_rate_high: float | None = None
    cost_backorder: float = 0.0
    planned_backlog: float = 0.0
    longest_wait_days: float = 0.0
    waiting_share: float = 0.0
    planned_unit_cost: float | None = None
    planned_shipping_unit_cost: float | None = None
    buyer_count: int = 1
    lower_bound: float | None = None

    def __str__(self) -> str:
        return terminal.render(plan_view(vars(self)["_case"]))

    def _repr_html_(self) -> str:
        return html.render(plan_view(vars(self)["_case"]))


def plan_of(case: Case) -> Plan:
    """A case as the public Plan object."""
    shares = tuple(case.shares.tolist()) if case.code == RAMP_UP else ()
    fields: dict[str, Any] = record(case) | {"shares": shares}
    result = Plan(**fields)
    vars(result)["_case"] = case  # For printing. As a field it would be copied and compared.
    return result
