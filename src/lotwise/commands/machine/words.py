"""Each machine's load, cost and repeating timetable."""

from dataclasses import replace
from functools import partial

import numpy as np
import polars as pl

from lotwise.commands.machine.table import repeat_of
from lotwise.commands.shared.causes import remarks_view
from lotwise.planning.plans import Plans
from lotwise.views.blocks import Block, Columns, Heading, Lead, Listing, count, figure, rounded
from lotwise.views.days import day_name, days_note, span_text

_MOST_RUNS = 200
_days = "{:,.2f}".format


def machine_view(plans: Plans, frame: pl.DataFrame, runs: pl.DataFrame) -> list[Block]:
    """For each machine: its cost and load, a table of its items, and its timetable."""
    blocks: list[Block] = []
    years = np.broadcast_to(plans.items["days_per_year"], frame.height)
    remarks = partial(remarks_view, frame["item"], plans)
    scheduled = frame.with_row_index("row").drop_nulls("multiple")
    for (name,), items in scheduled.partition_by("machine", as_dict=True).items():
        first = items.row(0, named=True)
        year = float(years[first["row"]])
        period, repeat = first["base_period_days"], repeat_of(items["multiple"])

        blocks += [
            Lead(
                f"{name or 'The machine'}: {rounded(first['machine_cost'])} a year, at a load of "
                f"{first['machine_load']:.1%}."
            ),
            f"The base period is {count(period, day_name(year), digits=3)}, and the schedule "
            f"repeats every {span_text(period * repeat, year).removeprefix('1 ')}. "
            f"The lower bound is {rounded(first['machine_bound'])}; the gap to it is "
            f"{first['machine_gap']:z.2%} of the cost that a plan can change.",
            _items_table(items),
            *remarks(items["row"].to_numpy()),
            Heading("Timetable"),
            days_note(year),
            *_timetable(runs.filter(machine=name)),
        ]
    return blocks + remarks(np.flatnonzero(plans.ok & ~plans.made))


def _items_table(items: pl.DataFrame) -> Listing:
    machine_cost = float(items["total_cost"].sum())
    amount = partial(rounded, beside=machine_cost)
    columns: Columns = {
        "Item": ("item", str),
        "Multiple": ("multiple", figure),
        "Lot": ("lot_size", figure),
        "Deliv.": ("deliveries", figure),
        "First start": ("first_start_day", _days),
        "Busy days": ("busy_days", _days),
        "Yearly cost": ("total_cost", amount),
        "Cost alone": ("alone_cost", amount),
    }
    total = {"item": "Total", "total_cost": machine_cost, "alone_cost": items["alone_cost"].sum()}
    return replace(Listing.of([*items.to_dicts(), total], columns), total=True)


def _timetable(runs: pl.DataFrame) -> list[Block]:
    columns: Columns = {
        "Period": ("period", format),
        "Date": ("date", str),
        "From day": ("start_day", _days),
        "To day": ("end_day", _days),
        "Item": ("item", str),
        "Lot": ("lot_size", figure),
    }
    table = Listing.of(runs.head(_MOST_RUNS).to_dicts(), columns).showing({"Date": "date" in runs})
    more = f"{_MOST_RUNS} of {runs.height:,} runs are shown. The timetable in a file has all."
    return [table, more] if runs.height > _MOST_RUNS else [table]
