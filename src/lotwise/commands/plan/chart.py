"""One item's cost against its lot size."""

from dataclasses import replace

import numpy as np

from lotwise.analysis.sweep import sweep_items
from lotwise.columns import ALL_LIMITS
from lotwise.model.limits import cycle_lot, setup_lot
from lotwise.planning.case import Case
from lotwise.views.blocks import figure
from lotwise.views.chart import (
    COST,
    INK,
    RED,
    Spec,
    amount,
    category,
    finish,
    labelled_points,
    layer,
)


def lot_chart(case: Case) -> Spec:
    lot, best = case["lot_size"], int(case["deliveries"])
    plans = {"Plan": (lot, case["total_cost"])}
    if case.result.get("current_cost") is not None:
        plans["Today"] = (case.input("current_lot"), case["current_cost"])
    marks = [
        {"lot": at, "cost": cost, "text": f"{name}: {figure(at)}"}
        for name, (at, cost) in plans.items()
    ]
    limits = _nearby_limits(case)
    shown = [row["lot"] for row in marks + limits]
    curves = _curves(case, min(0.55 * lot, 0.9 * min(shown)), max(1.7 * lot, 1.1 * max(shown)))
    x = amount("lot", "Lot size (units)", scale={"zero": False, "nice": False})
    y, colour = amount("cost", COST, zero=False), category("Deliveries", "Deliveries")
    weight = {"condition": {"test": f"datum.Deliveries == '{best}'", "value": 3}, "value": 1.3}
    upright = {"color": RED, "angle": 270, "align": "right", "dy": -7, "y": 4}
    layers = [
        layer(curves, "line", {}, x=x, y=y, color=colour, strokeWidth=weight),
        layer(limits, "rule", {"color": RED, "strokeDash": [5, 3]}, x=x),
        layer(limits, "text", upright, x=x, text={"field": "limit"}),
        *labelled_points(marks, INK, {"dy": -13}, x=x, y=y),
    ]
    about = f"{case['policy']}, a curve for each number of deliveries"
    about += ", all with the plan's safety stock" * (case.options.fill_rate is not None)
    return finish("Cost against lot size", about, {"layer": layers})


def _nearby_limits(case: Case) -> list[Spec]:
    """The lot at which each limit is reached, if that is within sight of the plan."""
    lots = {name: case.input(name) for name in ("min_lot", "max_lot")}
    lots["max_cycle_days"] = cycle_lot(case.items, case.cycle).item()
    lots["setup_hours"] = setup_lot(case.items, case.cycle).item()
    if case["deliveries"]:
        lots["max_shipment"] = case.input("max_shipment") / case["largest_share"]
    return [
        {"lot": at, "limit": name} for name, at in lots.items() if 0.25 < at / case["lot_size"] < 4
    ]


def _curves(case: Case, low: float, high: float) -> list[Spec]:
    """The cost with no limits, for the plan's number of deliveries and those around it."""
    first = max(case["deliveries"] - 2, case.policy.fewest)
    counts = first + np.arange(4.0 if first else 1.0)
    items = case.items.under(case.code).without(*ALL_LIMITS, "current_lot")
    any_size = replace(case.options, fractional=True)
    vary = {"deliveries": counts, "lot_size": np.geomspace(low, high, 50)}
    plans = sweep_items(items.set(max_deliveries=max(counts[-1], 1)), any_size, vary).plans
    return [
        {"lot": lot, "cost": cost, "Deliveries": f"{count:.0f}"}
        for lot, cost, count in zip(
            *(plans[name][plans.ok] for name in ("lot_size", "total_cost", "deliveries")),
            strict=True,
        )
    ]
