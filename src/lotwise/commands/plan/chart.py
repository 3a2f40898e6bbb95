"""One item's cost against its lot size."""

from dataclasses import replace

import numpy as np

from lotwise.analysis.algebra import with_followers_setups
from lotwise.columns import ALL_LIMITS
from lotwise.model.arrays import Floats
from lotwise.model.breaks import Breaks
from lotwise.model.limits import cycle_lot, setup_lot
from lotwise.planning.case import Case
from lotwise.planning.planner import plan_items
from lotwise.planning.serving import buyer_shares, with_deliveries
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

_AS_PLANNED = "as planned"


def lot_chart(case: Case) -> Spec:
    """The cost against the lot, with the plan, today's lot and the nearby limits marked."""
    is_followed, case = case.input("followers_setup"), with_followers_setups(case)
    lot, best = case["lot_size"], _AS_PLANNED if case.is_apart else int(case["deliveries"])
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
    if case.is_apart:
        about = f"{case['policy']}, with {len(case.buyers)} buyers"
    if case.options.fill_rate is not None:
        about += ", all with the plan's safety stock"
    if is_followed:
        about += ", with the setups of its lot-for-lot components"
    return finish("Cost against lot size", about, {"layer": layers})


def _nearby_limits(case: Case) -> list[Spec]:
    """The lot at which each limit or price break is reached, if it is in sight of the plan."""
    lots = {name: case.input(name) for name in ("min_lot", "max_lot")}
    lots["max_cycle_days"] = cycle_lot(case.items, case.cycle).item()
    lots["setup_hours"] = setup_lot(case.items, case.cycle).item()
    if case["deliveries"]:
        lots["max_shipment"] = case.input("max_shipment") / case["largest_share"]
    breaks = case.items.breaks.get("price_breaks", Breaks())
    for start, price in zip(breaks.starts, breaks.prices, strict=True):
        lots[f"price {figure(price.item())}"] = start.item()
    return [
        {"lot": at, "limit": case.options.front.in_own_terms(name)}
        for name, at in lots.items()
        if 0.25 < at / case["lot_size"] < 4
    ]


def _curves(case: Case, low: float, high: float) -> list[Spec]:
    """The cost with no limits, for the plan's numbers of deliveries and for others."""
    first = max(case["deliveries"] - 2, case.policy.fewest)
    counts = {f"{k:.0f}": np.array([[k]]) for k in first + np.arange(4.0 if first else 1.0)}
    if case.is_apart:
        planned = case["each_deliveries"][None]
        counts = {_AS_PLANNED: planned, "the best for each lot": planned * np.nan}
    lots, most = _lots(case, low, high), np.fmax(case.input("max_deliveries"), first + 3)
    items = case.items.under(case.code).without(*ALL_LIMITS, "current_lot")
    items = items.take(np.zeros(lots.size, int)).set(lot_size=lots, max_deliveries=most)
    rows = []
    for name, count in counts.items():
        held = with_deliveries(items, np.broadcast_to(count, buyer_shares(items).shape))
        plans = plan_items(held, replace(case.options, fractional=True), lean=True)
        points = zip(lots[plans.ok], plans["total_cost"][plans.ok], strict=True)
        rows += [{"lot": lot, "cost": cost, "Deliveries": name} for lot, cost in points]
    return rows


def _lots(case: Case, low: float, high: float) -> Floats:
    """The lots at which to draw a curve, close enough together to show the steps of breaks."""
    if not case.items.has_breaks:
        return np.geomspace(low, high, 50)
    starts = case.items.breaks.get("price_breaks", Breaks()).starts
    steps = np.append(starts, case["lot_size"])
    lots = np.concatenate([np.geomspace(low, high, 200), steps, steps * (1 - 1e-6)])
    return np.unique(lots[(low <= lots) & (lots <= high)])
