"""Charts of many items: a catalogue's savings, and a machine's runs."""

import polars as pl

from lotwise.views.blocks import plain, rounded
from lotwise.views.catalogue import has_savings, weightiest
from lotwise.views.charts.style import (
    BLUE,
    COST,
    GREEN,
    GREY,
    ORANGE,
    Spec,
    amount,
    category,
    coloured,
    finish,
    layer,
)

_BARS, _MACHINES, _LANES = 15, 6, 60


def savings_chart(frame: pl.DataFrame) -> Spec:
    """Where no current plan is known, it shows the costs."""
    saves = has_savings(frame)
    field = weightiest(frame)
    known = frame.drop_nulls(field)
    top = known.sort(field, descending=True, maintain_order=True).head(_BARS)
    rows = [
        {
            "Item": f"{rank}. {plain(name)[:60]}",
            "money": value,
            "end": max(value, 0),
            "text": rounded(value),
        }
        for rank, (name, value) in enumerate(top.select("item", field).iter_rows(), 1)
    ]
    axis, y = "Saving (money a year)" if saves else COST, category("Item")
    total = rounded(float(known[field].sum()))
    about = f"{top.height:,} of {known.height:,} items; all together {total}"
    return finish(
        f"The items that {'save' if saves else 'cost'} most",
        about,
        {
            "height": {"step": 24},
            "layer": [
                layer(
                    rows,
                    "bar",
                    {"color": GREEN if saves else BLUE, "height": 17},
                    x=amount("money", axis),
                    y=y,
                ),
                layer(
                    rows,
                    "text",
                    {"align": "left", "dx": 5, "color": GREY},
                    x=amount("end", axis),
                    y=y,
                    text={"field": "text"},
                ),
            ],
        },
    )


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
    rows = [
        {"Item": plain(row["item"])[:60], "Work": work, "day": row[start], "end": row[end]}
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
