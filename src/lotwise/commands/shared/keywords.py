"""The keywords that the library's functions share, for editors and type checkers."""

import datetime
from collections.abc import Mapping
from typing import Any, TypedDict

from lotwise.intake.kinds import TableSources
from lotwise.intake.parse.values import Amount


class PlanKeywords(TypedDict, total=False):
    """A column overrides the item's value, and `defaults` fill its empty cells."""

    policy: str | None
    demand: Amount
    production_rate: Amount
    setup_cost: Amount
    unit_cost: Amount
    holding_cost: Amount
    holding_rate: Amount
    buyer_holding_cost: Amount
    shipment_cost: Amount
    shipping_unit_cost: Amount
    transit_days: Amount
    defect_rate: Amount
    defect_min: Amount
    defect_max: Amount
    defect_mode: Amount
    defect_history: str | None
    rework_rate: Amount
    rework_cost: Amount
    rework_holding_cost: Amount
    scrap_share: Amount
    scrap_cost: Amount
    cover: Amount
    min_lot: Amount
    max_lot: Amount
    lot_multiple: Amount
    max_shipment: Amount
    max_cycle_days: Amount
    max_deliveries: Amount
    current_lot: Amount
    current_deliveries: Amount
    current_policy: str | None
    demand_sd: Amount
    machine: str | None
    setup_hours: Amount
    days_per_year: Amount
    hours_per_day: Amount
    piece_time: str | None
    rework_piece_time: str | None
    hourly_rate: Amount
    first_pass_yield: Amount
    price_unit: Amount
    plant: str | None
    description: str | None
    rework_failure_share: Amount
    price_breaks: str | None
    price_break_kind: str | None
    freight_breaks: str | None
    backorder_cost: Amount
    on_hand: Amount
    buyer_on_hand: Amount
    min_stock: Amount
    shipment_multiple: Amount
    defaults: Mapping[str, float | str] | None
    lot_size: Amount
    deliveries: Amount
    safety_stock: Amount
    fill_rate: Amount
    max_load: Amount
    seed: int | None
    fractional: bool | None
    as_published: bool | None
    shipping_paid_by: str | None
    decimal: str | None
    buyers: Any  # A source, with a row for each buyer.
    together: bool | None


class TableKeywords(PlanKeywords, TableSources, total=False):
    """`sales` and `history` are sources like the items' own, and `join` is one or a list."""

    item: Any  # One code, or several.
    map: Mapping[str, str] | None
    sheet: str | int | None
    encoding: str | None
    from_: datetime.date | str | None
    to: datetime.date | str | None
    dates: str | None
    history_weights: str | None
    buyers_from_sales: bool | None
