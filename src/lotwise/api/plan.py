"""Plan one item."""

from dataclasses import dataclass
from typing import Any

from lotwise.api.deciding import decide_one
from lotwise.errors import InputError
from lotwise.intake.catalogue import catalogue_of
from lotwise.intake.item import Item, cells_of
from lotwise.intake.settings import Settings
from lotwise.intake.table import Table
from lotwise.model.policies import RAMP_UP
from lotwise.notices import worded
from lotwise.planning.case import Case
from lotwise.planning.fields import WHOLE, WORKINGS
from lotwise.planning.refusals import refusal
from lotwise.views import html, terminal
from lotwise.views.blocks import Block
from lotwise.views.demo import demo_view
from lotwise.views.explain import explain_view
from lotwise.views.plan import plan_view


class Document:
    """Text that prints well in a terminal and shows well in a notebook."""

    def __init__(self, blocks: list[Block]) -> None:
        self._blocks = blocks

    def __repr__(self) -> str:
        return terminal.render(self._blocks)

    def __contains__(self, text: str) -> bool:
        return text in terminal.render(self._blocks, width=10_000)

    def _repr_html_(self) -> str:
        return html.render(self._blocks)


@dataclass(frozen=True, kw_only=True)
class Plan:
    """One item's plan, with the result fields. Costs are per year. Print it to read it."""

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

    def __str__(self) -> str:
        return terminal.render(plan_view(vars(self)["_case"]))

    def _repr_html_(self) -> str:
        return html.render(plan_view(vars(self)["_case"]))


def plan(item: Item, **options: Any) -> Plan:
    """The cheapest lot and number of deliveries for an item, within its limits.

    Options: `policy`, `lot_size`, `deliveries`, `fractional`, `as_published`, `shipping_paid_by`,
    `safety_stock` or `fill_rate` with `seed`, and any column, to override the item's value.

    >>> item = Item(demand=1000, production_rate=2000, setup_cost=100, holding_cost=10)
    >>> plan(item, policy="continuous").lot_size
    200
    """
    case = _decided(item, options)
    shares = tuple(case.shares.tolist()) if case.code == RAMP_UP else ()
    fields: dict[str, Any] = record(case) | {"shares": shares}
    result = Plan(**fields)
    vars(result)["_case"] = case  # For printing. As a field it would be copied and compared.
    return result


def explain(item: Item, **options: Any) -> Document:
    """The algebra that leads to an item's plan, with its numbers. Options are as for `plan`."""
    return Document(explain_view(_decided(item, options)))


def demo() -> Document:
    """The paper's example as published, and the plan to use."""
    return Document(demo_view())


def _decided(item: Item, options: dict[str, Any]) -> Case:
    request, (cells, scipy) = Settings.of(options), cells_of(item)
    if request.history is not None:
        raise InputError("history is for tables: give an Item defects=lotwise.History(rates).")
    return decide_one(catalogue_of(Table.of_one(cells, scipy), request)).or_raise()


def record(case: Case) -> dict[str, Any]:
    """The result fields, as `plan_table` has them for a row."""
    fields: dict[str, Any] = {"item": case.name} | {
        k: v for k, v in case.result.items() if k not in (*WORKINGS, "notices")
    }
    for name in WHOLE:
        if fields.get(name) is not None and fields[name].is_integer():
            fields[name] = int(fields[name])
    if not case.ok:
        fields["message"] = worded([refusal(case.name), *case["notices"]], case.options.front)
    if case["policy"] == "ramp-up":
        fields["shares"] = " ".join(map(repr, case.shares.tolist())) if case.ok else ""
    return fields
