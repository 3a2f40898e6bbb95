"""Each machine's load, cost and repeating timetable."""

from functools import partial

import numpy as np
import polars as pl

from lotwise.commands.machine.table import repeat_of
from lotwise.commands.shared.causes import remarks_view
from lotwise.planning.plans import Plans
from lotwise.views.blocks import Block, Heading, Lead, Listing, count, figure, rounded
from lotwise.views.days import day_name, days_note, span_text

_MOST_RUNS = 200


def machine_view(plans: Plans, frame: pl.DataFrame, runs: pl.DataFrame) -> list[Block]:
    """For each machine: its cost and load, a table of its items, and its timetable."""
    blocks: list[Block] = []
    years = np.broadcast_to(plans.items["days_per_year"], frame.height)
    remarks = partial(remarks_view, frame["item"], plans)
    for (name,), items in (
        frame.with_row_index("row")
        .drop_nulls("multiple")
        .partition_by("machine", as_dict=True)
        .items()
    ):
        first = items.row(0, named=True)
        year = float(years[first["row"]])
        period, repeat = first["base_period_days"], repeat_of(items["multiple"])
        rows = [
            [
                row["item"],
                *(figure(row[field]) for field in ("multiple", "lot_size", "deliveries")),
                *(f"{row[field]:,.2f}" for field in ("first_start_day", "busy_days")),
                *(
                    rounded(row[field], first["machine_cost"])
                    for field in ("total_cost", "alone_cost")
                ),
            ]
            for row in items.iter_rows(named=True)
        ]
        rows.append(
            [
                "Total",
                *[""] * 5,
                rounded(first["machine_cost"]),
                rounded(float(items["alone_cost"].sum())),
            ]
        )
        headers = [
            "Item",
            "Multiple",
            "Lot",
            "Deliv.",
            "First start",
            "Busy days",
            "Yearly cost",
            "Cost alone",
        ]
        blocks += [
            Lead(
                f"{name or 'The machine'}: {rounded(first['machine_cost'])} a year, at a load of "
                f"{first['machine_load']:.1%}."
            ),
            f"The base period is {count(period, day_name(year), digits=3)}, and the schedule "
            f"repeats every {span_text(period * repeat, year).removeprefix('1 ')}. "
            f"The lower bound is {rounded(first['machine_bound'])}; the gap to it is "
            f"{first['machine_gap']:z.2%} of the cost that a plan can change.",
            Listing(headers, rows, "<>>>>>>>", total=True),
            *remarks(items["row"].to_numpy()),
            Heading("Timetable"),
            days_note(year),
            *_timetable(runs.filter(machine=name)),
        ]
    return blocks + remarks(np.flatnonzero(plans.ok & ~plans.made))


def _timetable(runs: pl.DataFrame) -> list[Block]:
    rows = [
        [
            str(row["period"]),
            str(row.get("date")),
            *(f"{row[field]:,.2f}" for field in ("start_day", "end_day")),
            row["item"],
            figure(row["lot_size"]),
        ]
        for row in runs.head(_MOST_RUNS).iter_rows(named=True)
    ]
    headers = ["Period", "Date", "From day", "To day", "Item", "Lot"]
    more = f"{_MOST_RUNS} of {runs.height:,} runs are shown. The timetable in a file has all."
    table = Listing(headers, rows, "><>><>").showing({"Date": "date" in runs})
    return [table, more] if runs.height > _MOST_RUNS else [table]
