"""A plan's timetable."""

import numpy as np
import polars as pl

from lotwise.commands.schedule.table import events_of
from lotwise.commands.shared.dates import dates_column
from lotwise.planning.case import Case
from lotwise.plant.calendar import Calendar
from lotwise.views.blocks import Block, Lead, Listing, count, figure
from lotwise.views.days import day_name

_MOST_EVENTS = 120


def schedule_view(case: Case, events: pl.DataFrame, defect_rate: float | None) -> list[Block]:
    """The events of one item, in a run at this defect rate or at the mean one."""
    percent = 100 * (case.cycle.defects.mean.item() if defect_rate is None else defect_rate)
    day = day_name(case.input("days_per_year"))

    def stock(units: float) -> str:
        return f"{units:z,.1f}"

    several = "buyer" in events.columns and events["buyer"].drop_nulls().n_unique() > 1
    columns = {
        "cycle": ("Cycle", ">", str),
        "day": (day.capitalize(), ">", stock),
        "date": ("Date", "<", str),
        "event": ("Event", "<", str),
        "buyer": ("Buyer", "<", lambda name: name or ""),
        "quantity": ("Units", ">", figure),
        "arrival_day": (f"Arrives on {day}", ">", lambda when: "" if when is None else stock(when)),
        "vendor_stock": ("Vendor's stock", ">", stock),
        "buyer_stock": ("Buyers' stock" if several else "Buyer's stock", ">", stock),
    }
    shown = [name for name in columns if name in events.columns and (several or name != "buyer")]
    shown = shown[1:] if events["cycle"].max() == 1 else shown
    rows = [[columns[name][2](row[name]) for name in shown] for row in events.iter_rows(named=True)]  # type: ignore[operator]
    after = "Stocks are good units, just after each event."
    if min(events["vendor_stock"].to_list() + events["buyer_stock"].to_list()) < 0:
        after += " Below 0, demand is waiting."
    if "arrival_day" in shown:
        after += " The buyer's stock is the one on the day that goods sent then would arrive."
    return [
        Lead(f"A lot of {count(case['lot_size'], 'unit')} with {figure(percent, 4)}% defects"),
        Listing(
            [columns[name][0] for name in shown], rows, "".join(columns[name][1] for name in shown)
        ),
        after,
    ]


def timetable_view(case: Case, calendar: Calendar | None = None) -> list[Block]:
    """The mean run's timetable, cut to a length that a page can show. A calendar dates it."""
    events = events_of(case.timetable(), case.items, 1, np.array([0]))
    year = np.array([case.input("days_per_year")])
    if calendar and calendar.start:
        events = events.with_columns(dates_column(calendar, events["day"], year))
    events = events if case.input("transit_days") else events.drop("arrival_day")
    blocks = schedule_view(case, events.head(_MOST_EVENTS), None)
    if calendar:
        blocks += [notice.worded(case.options.front) for notice in calendar.notices(year)]
    return [
        *blocks,
        f"{_MOST_EVENTS} of {events.height:,} events are shown."
        if events.height > _MOST_EVENTS
        else "",
    ]
