"""`lotwise schedule`: the timetable of each plan."""

from functools import partial
from typing import Any, Unpack

import polars as pl

from lotwise.commands.schedule.chart import stocks_chart
from lotwise.commands.schedule.table import schedule_frame
from lotwise.commands.schedule.words import schedule_view
from lotwise.commands.shared.asking import call
from lotwise.commands.shared.causes import refused
from lotwise.commands.shared.command import Answer, Command, Flag
from lotwise.commands.shared.dates import DATE_FLAGS, dates_column, last_date
from lotwise.commands.shared.keywords import TableKeywords
from lotwise.commands.shared.planned import (
    MOST_IN_FULL,
    MOST_SHOWN,
    by_item,
    each_case,
    first_picture,
    plans_for,
)
from lotwise.commands.shared.results import with_keys
from lotwise.commands.shared.structure import each_alone
from lotwise.intake.calendar import Start, read_calendar
from lotwise.intake.catalogue import Catalogue
from lotwise.intake.parse.values import Amount, share_value
from lotwise.intake.tables.holidays import Holidays
from lotwise.planning.case import Case
from lotwise.views.blocks import Block


def schedule(
    source: Any,
    *,
    at_defect_rate: Amount = None,
    start: Start = None,
    workdays: str | None = None,
    holidays: Holidays = None,
    cycles: int | None = None,
    **options: Unpack[TableKeywords],
) -> pl.DataFrame:
    """A frame with a row for each event of each plan: its run, its rework and its deliveries.

    Args:
        source: The items: the path of a table or of a .toml settings file, a Polars or pandas
            frame, an Item, or a list of Items or of dicts.
        at_defect_rate: The run's defect rate, as a share. The default is each item's mean.
        start: The date of day 0, as a date or as YYYY-MM-DD. Without it there are no dates.
        workdays: The working week, such as "mon-fri". By default it follows from days_per_year.
        holidays: A region's code such as "DE-BY", a file of dates, or a list of dates.
        cycles: How many cycles to list. The default is 1.
        **options: Any input column, to override it, and the keywords of `TableKeywords`, such as
            `policy`, `sales`, `join`, `map` and `defaults`. docs/library.md lists them all.
    """
    return call(
        COMMAND, source, at_defect_rate=at_defect_rate, start=start, workdays=workdays,
        holidays=holidays, cycles=cycles, **options,
    ).frame  # fmt: skip


def _answer(
    catalogue: Catalogue,
    at_defect_rate: Amount = None,
    start: Start = None,
    workdays: str | None = None,
    holidays: Holidays = None,
    cycles: int = 1,
) -> Answer:
    calendar = read_calendar(start, workdays, holidays, catalogue.settings)
    years = catalogue.plant.days_per_year
    rate, plans = share_value("at_defect_rate", at_defect_rate), plans_for(catalogue)
    frame, rows = schedule_frame(catalogue.names.series, plans, rate, cycles)
    if calendar.start:
        frame.insert_column(3, dates_column(calendar, frame["day"], years[rows]))

    def of_one(case: Case, events: pl.DataFrame) -> list[Block]:
        if not case.has_cycles:
            return [case["message"]]
        return [*schedule_view(case, events, rate), events["message"][0]]

    def view() -> list[Block]:
        parts = frame.with_columns(row=rows).head(MOST_SHOWN).partition_by("row")
        pairs = zip(each_case(catalogue, plans, MOST_IN_FULL), parts, strict=False)
        views = (
            (case.name, of_one(case, part)) for case, part in pairs if part["status"][0] == "ok"
        )
        return by_item(catalogue, views, frame.height)

    picture = partial(first_picture, catalogue, plans, lambda case: stocks_chart(case, rate))
    keyed = with_keys(frame, catalogue, rows)
    refusals = refused(catalogue.names.series, plans)
    notices = [*calendar.notices(years, last_date(frame)), *each_alone(catalogue)]
    return Answer(keyed, view, picture, refusals, notices)


COMMAND = Command(
    "schedule",
    _answer,
    ["items.csv --item 000417 --start 2027-01-04 --cycles 3"],
    [
        *DATE_FLAGS,
        Flag("at_defect_rate", "the run's defect rate; the mean unless given", metavar="X"),
        Flag("cycles", "how many cycles to list", type=int, metavar="N"),
    ],
)
