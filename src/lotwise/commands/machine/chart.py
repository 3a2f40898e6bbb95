"""A machine's runs through time."""

import polars as pl

from lotwise.views.blocks import plain
from lotwise.views.chart import (
    BLUE,
    GREY,
    ORANGE,
    Spec,
    amount,
    category,
    coloured,
    finish,
    layer,
    short,
)

_MACHINES, _LANES = 6, 60


def gantt_chart(runs: pl.DataFrame) -> Spec:
    machines = list(runs.partition_by("machine", as_dict=True).items())
    panels = [_lanes(name, each) for (name,), each in machines[:_MACHINES]]
    about = "Time is kept for the worst defect rate; dashes part the periods"
    if len(machines) > _MACHINES:
        about += f". {_MACHINES} of {len(machines):,} machines"
    return finish("The repeating schedule", about, {"vconcat": panels})


def _lanes(machine: str, runs: pl.DataFrame) -> Spec:
    names = runs["item"].unique(maintain_order=True)
    shown = runs.filter(pl.col("item").is_in(names.head(_LANES).to_list()))
    period, count = runs["base_period_days"][0], max(runs["multiple"])
    labels = {name: short(name) for name in names}
    if len(set(labels.values())) < len(labels):
        labels = {name: f"{k}. {label}" for k, (name, label) in enumerate(labels.items(), 1)}
    rows = [
        {"Item": labels[row["item"]], "Work": work, "day": row[start], "end": row[end]}
        for row in shown.iter_rows(named=True)
        for work, start, end in (
            ("Setup", "start_day", "run_day"),
            ("Run and rework", "run_day", "end_day"),
        )
        if row[end] > row[start]
    ]
    x = amount(
        "day",
        "Days",
        axis={"grid": False, "tickCount": 8},
        scale={"domain": [0, period * count], "nice": False},
    )
    edges = [{"day": period * k} for k in range(1, count + 1)] if count <= 32 else []
    work = coloured("Work", ["Setup", "Run and rework"], [ORANGE, BLUE])
    title = plain(machine) + (f" ({_LANES} of {len(names):,} items)" if len(names) > _LANES else "")
    return {
        "title": {"text": title, "fontSize": 12, "offset": 4, "frame": "group"},
        "height": {"step": 22 if len(names) < 25 else 13},
        "layer": [
            layer(
                rows,
                "bar",
                {"strokeWidth": 0.6},
                x=x,
                x2={"field": "end"},
                color=work,
                stroke=work,
                y=category("Item", axis={"grid": True, "ticks": False, "labelPadding": 6}),
            ),
            layer(edges, "rule", {"color": GREY, "strokeDash": [3, 3], "opacity": 0.6}, x=x),
        ],
    }
