"""Cost against lot size, against the mean defect rate (the paper's Fig. 4), and by policy."""

import numpy as np

from lotwise.analysis.sensitivity import scaled
from lotwise.analysis.sweep import sweep
from lotwise.columns import LIMITS
from lotwise.model.limits import cycle_lot
from lotwise.planning.case import Case
from lotwise.planning.planner import plan_items
from lotwise.views.blocks import figure, part_name, rounded
from lotwise.views.charts.stocks import stocks_chart
from lotwise.views.charts.style import (
    BLUE,
    COST,
    GREY,
    INK,
    RED,
    Spec,
    amount,
    category,
    coloured,
    finish,
    labelled_points,
    layer,
)
from lotwise.views.compare import compared

_VARYING = ("setup", "shipping", "vendor_holding", "buyer_holding", "buffer", "rework_holding")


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
    return finish("Cost against lot size", about, {"layer": layers})


def _nearby_limits(case: Case) -> list[Spec]:
    """The lot at which each limit is reached, if that is within sight of the plan."""
    lots = {name: case.input(name) for name in ("min_lot", "max_lot")}
    lots["max_cycle_days"] = cycle_lot(case.items, case.cycle).item()
    if case["deliveries"]:
        lots["max_shipment"] = case.input("max_shipment") / case["largest_share"]
    return [
        {"lot": at, "limit": name} for name, at in lots.items() if 0.25 < at / case["lot_size"] < 4
    ]


def _curves(case: Case, low: float, high: float) -> list[Spec]:
    """The cost with no limits, for the plan's number of deliveries and those around it."""
    first = max(case["deliveries"] - 2, case.policy.fewest)
    counts = first + np.arange(4.0 if first else 1.0)
    items = case.items.under(case.code).without(*LIMITS, "current_lot")
    vary = {"deliveries": counts, "lot_size": np.geomspace(low, high, 50)}
    plans = sweep(items.set(max_deliveries=max(counts[-1], 1)), case.options, vary).plans
    return [
        {"lot": lot, "cost": cost, "Deliveries": f"{count:.0f}"}
        for lot, cost, count in zip(
            *(plans[name][plans.ok] for name in ("lot_size", "total_cost", "deliveries")),
            strict=True,
        )
    ]


def defects_chart(case: Case) -> Spec | None:
    """None for an item with no defects."""
    mean, high = case.cycle.defects.mean.item(), case.cycle.defects.high.item()
    if not mean:
        return None
    factors = np.linspace(0, min(2, 0.99 / high), 41)
    items = case.items.under(case.code).without("current_lot").take(np.zeros(len(factors), int))
    plans = plan_items(scaled(items, "defects", factors), case.options)
    rows = [
        {"rate": mean * factors[k], "cost": plans["total_cost"][k]}
        for k in np.flatnonzero(plans.ok)
    ]
    axes = {
        "x": amount("rate", "Mean defect rate (% of a run)", axis={"format": "~%"}),
        "y": amount("cost", COST, zero=False),
    }
    here = [{"rate": mean, "cost": case["total_cost"], "text": "This item"}]
    about = "Planned again at each rate" + (", as far as a plan is feasible" * (not plans.ok.all()))
    return finish("Cost against the mean defect rate", about, {"layer": [
        layer(rows, "line", {"color": BLUE, "strokeWidth": 2.5}, **axes),
        *labelled_points(here, INK, {"dx": -8, "dy": -10, "align": "right"}, **axes),
    ]})  # fmt: skip


def paper_chart(case: Case) -> Spec:
    """The paper's four figures, as published."""
    paper = case.replan(as_published=True)
    stocks, cost = stocks_chart(paper), defects_chart(paper) or {}
    title = cost["title"] | {"fontSize": 12, "offset": 4, "frame": "group", "subtitle": ""}
    fourth = {"title": title, "layer": cost["layer"], "height": 200}
    return finish(
        "The paper's example",
        "Figs. 1 to 4, as published",
        {
            "vconcat": [
                {"vconcat": stocks["vconcat"], "resolve": {"legend": {"color": "shared"}}},
                fourth,
            ],
            "resolve": {"scale": {"color": "independent"}},
        },
    )


def policies_chart(case: Case) -> Spec:
    plans = [plan for plan in compared(case) if plan["status"] == "ok"]
    rows = [
        {
            "Policy": plan["policy"],
            "Part": part_name(part),
            "cost": plan[f"cost_{part}"],
            "order": k,
        }
        for plan in plans
        for k, part in enumerate(_VARYING)
    ]
    totals = [
        {
            "Policy": plan["policy"],
            "cost": total,
            "text": rounded(total) + " (best)" * bool(plan["best"]),
        }
        for plan in plans
        for total in [sum(plan[f"cost_{part}"] for part in _VARYING)]
    ]
    axes = {"x": amount("cost", COST), "y": category("Policy")}
    part = coloured("Part", [part_name(name) for name in _VARYING], legend={"columns": 3})
    return finish(
        "The policies by cost part",
        "Without production, rework and scrap, which all share",
        {
            "height": {"step": 36},
            "layer": [
                layer(
                    rows,
                    "bar",
                    {"stroke": "white", "strokeWidth": 0.5, "height": 24},
                    **axes,
                    color=part,
                    order={"field": "order"},
                ),
                layer(
                    totals,
                    "text",
                    {"align": "left", "dx": 5, "color": GREY},
                    **axes,
                    text={"field": "text"},
                ),
            ],
        },
    )
