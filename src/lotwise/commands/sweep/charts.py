"""How the cost answers to the inputs: their ranking, a sweep, and the paper's Fig. 4."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from lotwise.columns import NUMBERS
from lotwise.commands.sweep.words import ranked
from lotwise.planning.case import Case
from lotwise.planning.planner import plan_items
from lotwise.planning.variants import scaled
from lotwise.views.chart import (
    BLUE,
    COST,
    INK,
    ORANGE,
    Spec,
    amount,
    category,
    coloured,
    finish,
    labelled_points,
    layer,
)


def sensitivity_chart(case: Case) -> Spec:
    """A pair of bars for each input: what a tenth less and a tenth more cost."""
    ranking, named = ranked(case), case.options.front.in_own_terms
    sides = {"Input 10% lower": "cost_change_down", "Input 10% higher": "cost_change_up"}
    rows = [
        {"Input": named(str(name)), "Change": side, "cost": ranking.numbers[field][k]}
        for k, name in enumerate(ranking.inputs)
        for side, field in sides.items()
        if not np.isnan(ranking.numbers[field][k])
    ]
    x = amount("cost", "Change in cost (money a year)", stack=None)
    return finish("What a 10% change does to the cost", "Planned again after each change", {
        "height": {"step": 22},
        "layer": [
            layer(rows, "bar", {}, x=x, y=category("Input"), color=coloured("Change", list(sides))),
            layer([{"cost": 0}], "rule", {"color": INK}, x=x),
        ],
    })  # fmt: skip


def sweep_chart(points: pl.DataFrame, varied: Sequence[str]) -> Spec:
    """One item's cost against the inputs that were varied."""

    def title(name: str) -> str:
        return f"{NUMBERS[name].label} ({NUMBERS[name].unit})"

    across, *others = sorted(varied, key=lambda name: points[name].n_unique(), reverse=True)
    x = amount(across, title(across), zero=False)
    against = " and ".join(name.replace("_", " ") for name in (across, *others))
    if across == "defect_max" and not others:
        against = "the mean defect rate"
        x = amount("defect_mean", "Mean defect rate (% of a run)", axis={"format": "~%"})
    planned = points.filter(status="ok")
    planned = planned.gather_every(planned.height // 5000 + 1)
    rows = planned.select(*{*varied, x["field"], "total_cost", "deliveries"}).to_dicts()
    y = amount("total_cost", COST, scale={"zero": False, "padding": 20})
    spec: Spec
    if not others:
        changes = planned.filter(pl.col("deliveries") != pl.col("deliveries").shift(fill_value=-1))
        label = pl.format("Deliveries: {}", "deliveries")
        steps = changes.head(12).select(x["field"], "total_cost", text=label).to_dicts()
        spec = {"layer": [
            layer(rows, "line", {"color": BLUE, "point": len(rows) < 40}, x=x, y=y),
            *labelled_points(steps, ORANGE, {"dy": 12, "dx": 8, "align": "left"}, x=x, y=y),
        ]}  # fmt: skip
    elif points[others[0]].n_unique() <= 6:
        colour = category(
            others[0], title(others[0]), legend={"format": ",.4~r", "formatType": "number"}
        )
        spec = layer(rows, "line", {}, x=x, y=y, color=colour)
    else:
        x, y = (
            {"field": name, "type": "ordinal", "title": title(name), "sort": order,
             "axis": {"format": ",.4~r", "labelAngle": 0, "labelOverlap": True}}
            for name, order in ((across, "ascending"), (others[0], "descending"))
        )  # fmt: skip
        shade = amount(
            "total_cost", COST, scale={"scheme": "viridis"}, legend={"gradientLength": 260}
        )
        spec = layer(rows, "rect", {}, x=x, y=y, color=shade) | {"width": 620, "height": 320}
    about = "Planned again at each point" + (
        ", as far as a plan is feasible" if "error" in points["status"] else ""
    )
    return finish(f"Cost against {against}", about, spec)


def defects_chart(case: Case) -> Spec | None:
    """The cost against the mean defect rate, or None for an item with no defects."""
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
    about = "Planned again at each rate" + (
        "" if plans.ok.all() else ", as far as a plan is feasible"
    )
    return finish("Cost against the mean defect rate", about, {"layer": [
        layer(rows, "line", {"color": BLUE, "strokeWidth": 2.5}, **axes),
        *labelled_points(here, INK, {"dx": -8, "dy": -10, "align": "right"}, **axes),
    ]})  # fmt: skip
