"""One item, as a caller describes it."""

from dataclasses import dataclass, fields
from numbers import Real
from typing import Any

from lotwise.errors import InputError, RefusedError
from lotwise.intake.catalogue import items_of
from lotwise.intake.table import Table
from lotwise.intake.values import option_value
from lotwise.model.defects import Triangular, Uniform
from lotwise.planning.checks import check_values
from lotwise.planning.distributions import FromScipy, History
from lotwise.planning.refusals import refusal


@dataclass(frozen=True, kw_only=True, repr=False)
class Item:
    """The inputs of one item, by their column names. None is an empty cell.

    `defects` is a fixed rate, a Uniform, a Triangular, a History or a bounded SciPy
    distribution. It stands in for the defect columns.
    """

    item: str | None = None
    policy: str | None = None
    demand: float | None = None
    production_rate: float | None = None
    setup_cost: float | None = None
    unit_cost: float | None = None
    holding_cost: float | None = None
    holding_rate: float | None = None
    buyer_holding_cost: float | None = None
    shipment_cost: float | None = None
    shipping_unit_cost: float | None = None
    transit_days: float | None = None
    defects: Any = None
    defect_rate: float | None = None
    defect_min: float | None = None
    defect_max: float | None = None
    defect_mode: float | None = None
    rework_rate: float | None = None
    rework_cost: float | None = None
    rework_holding_cost: float | None = None
    scrap_share: float | None = None
    scrap_cost: float | None = None
    min_lot: float | None = None
    max_lot: float | None = None
    lot_multiple: float | None = None
    max_shipment: float | None = None
    max_cycle_days: float | None = None
    max_deliveries: int | None = None
    current_lot: float | None = None
    current_deliveries: int | None = None
    current_policy: str | None = None
    demand_sd: float | None = None
    machine: str | None = None
    setup_hours: float | None = None
    days_per_year: float | None = None
    hours_per_day: float | None = None

    def __post_init__(self) -> None:
        for reasons in check_values(items_of(Table.of_one(*cells_of(self)))).reasons.values():
            raise RefusedError(*([refusal(self.item)] if self.item else []), *reasons)

    def __repr__(self) -> str:
        return f"Item({', '.join(f'{name}={value!r}' for name, value in _given(self).items())})"


def _given(item: Item) -> dict[str, Any]:
    values = {each.name: getattr(item, each.name) for each in fields(item)}
    return {name: value for name, value in values.items() if value is not None}


def cells_of(item: Item) -> tuple[dict[str, Any], FromScipy | None]:
    """An item's columns, and its distribution if no columns can express it."""
    if not isinstance(item, Item):
        raise InputError(
            f"Expected a lotwise.Item, not a {type(item).__name__}. For a table, use plan_table."
        )
    cells = _given(item)
    defects, scipy = cells.pop("defects", None), None
    if defects is not None and any(name.startswith("defect_") for name in cells):
        raise InputError("defects and a defect column are both given: keep one of them.")
    if isinstance(defects, Uniform | Triangular):
        cells |= {"defect_min": defects.low, "defect_max": defects.high}
        cells |= {"defect_mode": defects.mode} if isinstance(defects, Triangular) else {}
    elif isinstance(defects, History):
        cells["defect_history"] = " ".join(repr(float(rate)) for rate in defects.rates)
    elif isinstance(defects, Real | str):
        cells["defect_rate"] = defects
    elif defects is not None:
        scipy = FromScipy(defects)
    return {name: option_value(name, value) for name, value in cells.items()}, scipy
