"""Each machine's runs in the next weeks."""

import math
from collections.abc import Mapping

import polars as pl

from lotwise.commands.machine.table import repeat_of
from lotwise.views.blocks import plain
from lotwise.views.chart import (
    BLUE,
    ORANGE,
    Spec,
    amount,
    category,
    coloured,
    finish,
    layer,
    panel_title,
    short,
)

_WEEKS = 13
_MACHINES, _LANES, _MOST_REPEATS = 6, 60, 100
_WORK = {"Setup": ("start_day", "run_day"), "Run and rework": ("run_day", "end_day")}


def gantt_chart(runs: pl.DataFrame, days_per_year: Mapping[str, float]) -> Spec:
    """A panel of runs for each machine. `days_per_year` is by the machine's name."""
    machines = list(runs.partition_by("machine", as_dict=True).items())
    panels = [
        _lanes(name, machine_runs, days_per_year[name] / 52)
        for (name,), machine_runs in machines[:_MACHINES]
    ]
    about = "Time is kept for the worst defect rate"
    if len(machines) > _MACHINES:
        about += f". {_MACHINES} of {len(machines):,} machines"
    return finish(f"The next {_WEEKS} weeks", about, {"vconcat": panels})


def _ahead(runs: pl.DataFrame, days: float) -> pl.DataFrame:
    """The runs that begin within so many days, with a short schedule repeated."""
    length = runs["base_period_days"][0] * repeat_of(runs["multiple"])
    repeats = range(min(math.ceil(days / length), _MOST_REPEATS))
    times = pl.col("start_day", "run_day", "end_day")
    ahead = pl.concat(runs.with_columns(times + repeat * length) for repeat in repeats)
    return ahead.filter(pl.col("start_day") < days)


def _lanes(machine: str, runs: pl.DataFrame, week: float) -> Spec:
    """One machine's panel, with a lane for each item."""
    ahead = _ahead(runs, _WEEKS * week)
    names = ahead["item"].unique(maintain_order=True).head(_LANES).to_list()
    labels = {name: short(name) for name in names}
    if len(set(labels.values())) < len(labels):
        labels = {name: f"{k}. {label}" for k, (name, label) in enumerate(labels.items(), 1)}
    rows = [
        {
            "Item": labels[row["item"]],
            "Work": work,
            "Lot": row["lot_size"],
            "week": 1 + row[start] / week,
            "end": 1 + min(row[end] / week, _WEEKS),
        }
        for row in ahead.filter(pl.col("item").is_in(names)).iter_rows(named=True)
        for work, (start, end) in _WORK.items()
        if row[start] < min(row[end], _WEEKS * week)
    ]
    axis = {"values": list(range(1, _WEEKS + 1)), "labelAlign": "left", "labelOffset": 3}
    x = amount("week", "Week", axis=axis, scale={"domain": [1, _WEEKS + 1], "nice": False})
    work, count = coloured("Work", list(_WORK), [ORANGE, BLUE]), runs["item"].n_unique()
    title = plain(machine) + (f" ({len(names)} of {count:,} items)" if len(names) < count else "")
    y = category("Item", axis={"grid": True, "ticks": False, "labelPadding": 6})
    bars = layer(rows, "bar", {"strokeWidth": 0.6}, x=x, x2={"field": "end"}, y=y, color=work)
    bars["encoding"] |= {
        "stroke": work,
        "tooltip": [{"field": field} for field in ("Item", "Work", "Lot")],
    }
    return {
        "title": panel_title(title),
        "height": {"step": 22 if len(names) < 25 else 14},
        "layer": [bars],
    }
