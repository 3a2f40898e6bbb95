"""A plan's timetable."""

import numpy as np
import polars as pl

from lotwise.commands.schedule.table import events_of
from lotwise.commands.shared.dates import dates_column, last_date
from lotwise.planning.case import Case
from lotwise.plant.calendar import Calendar
from lotwise.views.blocks import Block, Columns, Lead, Listing, count, figure
from lotwise.views.days import day_name

_MOST_EVENTS = 120


def schedule_view(case: Case, events: pl.DataFrame, defect_rate: float | None) -> list[Block]:
    """The events of one item, in a run at this defect rate or at the mean one."""
    percent = 100 * (case.cycle.defects.mean.item() if defect_rate is None else defect_rate)
    day = day_name(case.input("days_per_year"))

    tenths = "{:z,.1f}".format
    several = "buyer" in events.columns and events["buyer"].drop_nulls().n_unique() > 1
    columns: Columns = {
        "Cycle": ("cycle", format),
        day.capitalize(): ("day", tenths),
        "Date": ("date", str),
        "Event": ("event", str),
        "Buyer": ("buyer", str),
        "Units": ("quantity", figure),
        f"Arrives on {day}": ("arrival_day", tenths),
        "Vendor's stock": ("vendor_stock", tenths),
        "Buyers' stock" if several else "Buyer's stock": ("buyer_stock", tenths),
    }
    shown = {header: field in events for header, (field, _) in columns.items()}
    shown |= {"Buyer": several, "Cycle": events["cycle"].max() != 1}
    after = "Stocks are good units, just after each event."
    if min(events["vendor_stock"].to_list() + events["buyer_stock"].to_list()) < 0:
        after += " Below 0, demand is waiting."
    if "arrival_day" in events:
        after += " The buyer's stock is the one on the day that goods sent then would arrive."
    return [
        Lead(f"A lot of {count(case['lot_size'], 'unit')} with {figure(percent, 4)}% defects"),
        Listing.of(events.to_dicts(), columns).showing(shown),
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
        notices = calendar.notices(year, last_date(events))
        blocks += [notice.worded(case.options.front) for notice in notices]
    return [
        *blocks,
        f"{_MOST_EVENTS} of {events.height:,} events are shown."
        if events.height > _MOST_EVENTS
        else "",
    ]
