"""The list of changes, a page at a time."""

from typing import Annotated, Any, Literal

import polars as pl
from fastapi import APIRouter, Query

from lotwise.columns import COLUMNS
from lotwise.commands.plan.changes import mean_lots_rounded
from lotwise.files.paths import InMemory
from lotwise.intake.assemble.derived import DERIVED
from lotwise.model.policies import CONTINUOUS, NAMES
from lotwise.planning.advice import IDLE, REFUSED
from lotwise.plant.items import Items
from lotwise.views.blocks import days, figure, plain, rounded
from lotwise.web.buyers import as_text
from lotwise.web.catalogue.planned import Kept, Planned
from lotwise.web.controls import DATES
from lotwise.web.terms import PAGE

router = APIRouter()
_PAGE = 50
_OF_A_BILL = ("lot_rule", "level")
Sort = Literal[
    "", "advice", "item", "description", "policy", "current_lot", "lot_size", "deliveries",
    "safety_stock", "cycle_days", "total_cost", "saving", "reason", "status", "lot_rule", "level",
]  # fmt: skip


@router.get("/{key}/rows")
def rows(
    kept: Kept,
    search: str = "",
    action: Literal["", "change", "new", "keep", "refused", "idle"] = "",
    machine: str = "",
    plant: str = "",
    sort: Sort = "",
    descending: bool = False,
    page: Annotated[int, Query(ge=0, le=10**6)] = 0,
) -> dict[str, Any]:
    """A page of results, each with the form fields that open it as one item."""
    filters = {"action": action, "machine": machine, "plant": plant}
    frame = kept.listing.filter(
        pl.lit(True),
        *(pl.col(name) == value for name, value in filters.items() if value),
        *(pl.col("searched").str.contains(word, literal=True) for word in search.lower().split()),
    )
    if sort:
        frame = frame.sort(sort, descending=descending, nulls_last=True, maintain_order=True)
    scale = float(kept.changes.planned["changeable"].sum())
    shown = [
        _cells(row, scale) | {"fields": _fields(kept, row)} | {k: row[k] for k in _OF_A_BILL}
        for row in frame.slice(page * _PAGE, _PAGE)
        .with_columns(mean_lots_rounded())
        .iter_rows(named=True)
    ]
    return {"rows": shown, "first": page * _PAGE, "total": frame.height}


def _cells(row: dict[str, Any], scale: float) -> dict[str, Any]:
    """One row of the list as text. Amounts are rounded to suit the `scale`."""
    has_plan = row["action"] not in (REFUSED, IDLE)
    return {
        **{name: plain(row[name] or "") for name in ("item", "description", "reason")},
        **{
            name: figure(row[name]) if has_plan else ""
            for name in ("lot_size", "deliveries", "safety_stock")
        },
        "current_lot": figure(row["current_lot"]),
        "action": row["action"],
        "policy": row["policy"] if has_plan else None,
        "cycle_days": days(row["cycle_days"]),
        "total_cost": rounded(row["total_cost"], scale),
        "saving": rounded(row["saving"], scale),
        "status": row["limited_by"] and f"Limited by {PAGE.in_own_terms(row['limited_by'])}"
        if has_plan
        else plain(row["message"]),
        "refused": row["action"] == REFUSED,
    }


def _fields(kept: Planned, row: dict[str, Any]) -> dict[str, str] | None:
    """The form's fields that give this row's plan. A decision that a search made is fixed."""
    catalogue, place = kept.catalogue, row["row"]
    item = kept.changes.plans.items.take(slice(place, place + 1))
    if _needs_the_plant(item):
        return None
    settings, options = catalogue.settings, catalogue.settings.options
    result, buyers = kept.answer.frame.row(place, named=True), as_text(catalogue.items, place)
    given = (name for name in COLUMNS if name not in (*DERIVED.values(), "policy"))
    cells = kept.inputs.cells(place) | {
        name: result[name] for name in given if result.get(name) is not None
    }
    if item.has("own_demand").any() and item["demand"] > item["own_demand"]:
        cells |= {"demand": item["demand"].item(), "policy": NAMES[CONTINUOUS]}
    is_held = options.max_load or item["followers_setup"].any()
    fixed = ["lot_size"] if is_held else []
    if options.fill_rate is not None:
        fixed = ["lot_size", "policy", "safety_stock"]
        if not buyers:
            fixed.append("deliveries")
    cells |= {**settings.decisions, **{name: row[name] for name in fixed if row["lot_size"]}}
    if is_held and row["saving"] is not None:  # Today's is not the fitted plan's policy.
        cells["current_policy"] = kept.todays_policies[place]
    cells |= {control.name: _lines(kept.stored.get(control.name)) for control in DATES}
    switches = {
        "fractional": options.fractional,
        "as_published": options.as_published,
        "together": settings.together and buyers,
    }
    cells |= {name: "1" for name, is_on in switches.items() if is_on} | {"buyers": buyers}
    if options.buyer_ships:
        cells["shipping_paid_by"] = "buyer"
    return {
        name: str(cell).removesuffix(".0") if isinstance(cell, float) else str(cell)
        for name, cell in cells.items()
        if cell != ""
    }


def _needs_the_plant(item: Items) -> bool:
    """Whether an item's plan depends on the plant in a way that the form has no field for."""
    is_sold_and_used = (item["own_demand"] > 0) & (item["demand"] > item["own_demand"])
    has_more_machines = (item["machines_used"] > 1) | (item["other_breakdown_cost"] > 0)
    return bool((item.follows | is_sold_and_used | has_more_machines).any())


def _lines(setting: Any) -> str:
    """A setting as the text of its control. A file has none."""
    if setting is None or isinstance(setting, InMemory):
        return ""
    return "\n".join(map(str, setting)) if isinstance(setting, list) else str(setting)
