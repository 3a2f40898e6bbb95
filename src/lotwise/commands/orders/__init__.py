"""`lotwise orders`: what to run and deliver in each week or month."""

import datetime
from dataclasses import replace
from functools import partial
from numbers import Real
from typing import Any, Unpack

import numpy as np
import polars as pl

from lotwise.columns import STOCKS
from lotwise.commands.orders.chart import orders_chart
from lotwise.commands.orders.remarks import machine_warnings, refused_items, unknown_codes
from lotwise.commands.orders.shown import NamedResult
from lotwise.commands.orders.table import keyed_frame, orders_frame, sheets
from lotwise.commands.orders.words import orders_view
from lotwise.commands.shared.asking import call
from lotwise.commands.shared.command import Answer, Command, Flag, Picture
from lotwise.commands.shared.dates import DATE_FLAGS
from lotwise.commands.shared.keywords import TableKeywords
from lotwise.commands.shared.planned import MOST_SHOWN
from lotwise.errors import bad_option, errors_in
from lotwise.intake.calendar import Start, read_calendar
from lotwise.intake.catalogue import Catalogue
from lotwise.intake.kinds import table_kinds
from lotwise.intake.tables.forecast.demand import forecast_of
from lotwise.intake.tables.forecast.periods import Wanted
from lotwise.intake.tables.holidays import Holidays
from lotwise.model.arrays import ALL
from lotwise.notices import Notice, warning
from lotwise.ordering.inputs import Inputs, inputs_of
from lotwise.ordering.problem import Orders
from lotwise.ordering.search import Search
from lotwise.plant.forecast import Forecast, steady_forecast
from lotwise.plant.horizon import LENGTHS
from lotwise.plant.plant import round_the_clock

SECONDS = 60
_A_ROW = 1e-5  # Seconds that are kept for making the answer, beside a twentieth of them all.


def orders(
    source: Any,
    *,
    forecast: Any = None,
    stock: Any = None,
    periods: int | None = None,
    period: str | None = None,
    seconds: float | None = None,
    start: Start = None,
    workdays: str | None = None,
    holidays: Holidays = None,
    **options: Unpack[TableKeywords],
) -> pl.DataFrame:
    """A frame of what to run and deliver for each item and period, within the machines' hours.

    Args:
        source: The items: the path of a table or of a .toml settings file, a Polars or pandas
            frame, an Item, or a list of Items or of dicts.
        forecast: A table of demand by period, shaped like sales. Without one, demand is steady.
        stock: A table of today's stock. An item's bins, batches and warehouses add up.
        periods: How many periods to plan. The default is all of the forecast, or else 13.
        period: "week" or "month". The default is the forecast's own, or else "week".
        seconds: The time for the whole call. The default is 60.
        start: A date in the first period. The default is the forecast's first, or else the next.
        workdays: The working week, such as "mon-fri". By default it follows from days_per_year.
        holidays: A region's code such as "DE-BY", a file of dates, or a list of dates.
        **options: Any input column, to override it, and the keywords of `TableKeywords`, such as
            `policy`, `sales`, `join`, `map` and `defaults`. docs/library.md lists them all.
    """
    return call(
        COMMAND, source, forecast=forecast, stock=stock, periods=periods, period=period,
        seconds=seconds, start=start, workdays=workdays, holidays=holidays, **options,
    ).frame  # fmt: skip


@np.errstate(all="ignore")  # Refused rows take part, and a step of 0 is no step.
def orders_answer(
    catalogue: Catalogue,
    periods: int | None = None,
    period: str | None = None,
    seconds: float = SECONDS,
    start: Start = None,
    workdays: str | None = None,
    holidays: Holidays = None,
    most_shown: int = MOST_SHOWN,
) -> Answer:
    """The orders for a catalogue, as good as a search of so many seconds finds."""
    _check(periods, period, seconds)
    settings = catalogue.settings
    whole, picked = catalogue.in_whole
    calendar = read_calendar(start, workdays, holidays, settings)
    plant = replace(whole.plant, calendar=calendar)
    forecast = _forecast(whole, period, periods, calendar.start)
    is_steady = not whole.tables["forecast"]
    inputs = inputs_of(plant, forecast, is_steady, settings.options).concerning(picked)
    problem, notices = inputs.problem, [*forecast.notices, *_owed(whole), *_assumed(inputs)]
    notices += [*inputs.notices, *_left_out(whole)]
    if calendar.is_given:
        first_day, end = forecast.horizon.edges[[0, -1]]
        calendar_of_periods = replace(calendar, start=first_day.item())
        notices += calendar_of_periods.notices(plant.days_per_year, (end - 1).item())
    nothing = Orders(problem.demand, problem.demand)
    result = NamedResult(picked, inputs, nothing, nothing, np.zeros(0), whole)
    if problem.size:
        kept = min(seconds / 20 + _A_ROW * problem.demand.size, seconds / 2)
        search = Search(problem, settings.began + seconds - kept, settings.progress)
        search.run()
        result = replace(result, orders=search.orders, punctual=search.punctual, gaps=search.gaps)
        notices += [*machine_warnings(result), *_unproven(result, search.is_interrupted)]
    frame, rows = orders_frame(result)
    keyed = keyed_frame(result, frame, rows)
    described = frame.with_columns(description=whole.table.text("description").series.gather(rows))
    return Answer(
        keyed,
        partial(orders_view, result, described, most_shown),
        lambda: Picture(orders_chart(result)),
        [*refused_items(result), *unknown_codes(result)],
        notices,
        sheets=partial(sheets, result, frame, rows),
    )


def _check(periods: object, period: object, seconds: object) -> None:
    if periods is not None and (not isinstance(periods, int | np.integer) or periods < 1):
        raise bad_option("periods", periods, "choose a whole number of 1 or more.")
    if period is not None and period not in LENGTHS:
        raise bad_option("period", period, "choose week or month.")
    if not isinstance(seconds, Real) or not 0 < float(seconds) < 1e6:
        raise bad_option("seconds", seconds, f"give a number above 0, such as {SECONDS}.")


def _forecast(
    catalogue: Catalogue, length: str | None, count: int | None, start: datetime.date | None
) -> Forecast:
    """The catalogue's forecast, or else its steady demand."""
    for table in catalogue.tables["forecast"]:
        with errors_in(table.place):
            return forecast_of(
                catalogue.table, table, catalogue.settings, Wanted(length, count, start)
            )
    return steady_forecast(catalogue.items, length, count, start)


def _owed(catalogue: Catalogue) -> list[Notice]:
    """A warning for the items whose stock is negative."""
    if not (owed := catalogue.items.owed).any():
        return []
    text = "the stock of {items} is negative, so {units:# unit is|# units are} owed at once."
    remedy = "If a receipt has yet to be booked, correct the stock."
    items = catalogue.table.codes_of(owed > 0)
    return [warning("owed", text, remedy, items=items, units=float(owed.sum()))]


def _left_out(catalogue: Catalogue) -> list[Notice]:
    """Warnings on what orders do not take from a bill and from routings."""
    notices = []
    if catalogue.has_bill:
        text = (
            "components are ordered for their parents' demand, not for their parents' lots, so "
            "a lot may lack them. They are counted without the parents' stock, too."
        )
        notices.append(warning("one-level", text, "Check the components before a release."))
    if others := catalogue.plant.operations.item.size - catalogue.items.size:
        text = "no hours are kept for {count:# operation|# operations} beside the pacing ones."
        notices.append(warning("left-out", text, "{@plan()} gives the full loads.", count=others))
    return notices


def _assumed(inputs: Inputs) -> list[Notice]:
    """Notices on the stock and the hours that were not given."""
    items, problem, notices = inputs.items, inputs.problem, []
    if not any(map(items.gives, STOCKS)):
        remedy = 'If there is some, give {@stock}, or a column called "on_hand".'
        notices.append(warning("no-stock", "no stock is taken to be on hand.", remedy))
    for name in filter(items.gives, STOCKS):
        if lacking := int((~items.has(name) & ~inputs.is_idle).sum()):
            text = "{column} is taken to be 0 for {count:# item that has|# items that have} none."
            notices.append(Notice("defaults", text, column=name, count=lacking))
    refused = int((~inputs.refusals.ok & ~inputs.is_idle).sum())
    if (problem.machine >= 0).any():
        notices += round_the_clock(items, ALL)
        text = "no hours are kept for {count:# item that was|# items that were} refused."
        if refused:
            notices.append(warning("left-out", text, count=refused))
    return notices


def _unproven(result: NamedResult, is_interrupted: bool) -> list[Notice]:
    """A notice if the search was stopped, or did not prove its plan best."""
    if is_interrupted:
        return [warning("stopped", "the search was stopped, and this is its best plan so far.")]
    text, remedy = "The plan is not proven best:", "raising {@seconds} may improve it."
    return [Notice("not-proven", text, remedy)] if result.gap else []


FLAGS = (
    *map(Flag.for_table, table_kinds("orders")),
    Flag(
        "periods", "how many to plan; with no forecast 13, of steady demand", type=int, metavar="N"
    ),
    Flag("period", "the forecast's own, or week", choices=LENGTHS),
    Flag(
        "seconds", f"the time for the whole search; {SECONDS} unless given", type=float, metavar="S"
    ),
    Flag("start", "a date in the first period, as YYYY-MM-DD", metavar="DATE"),
    *DATE_FLAGS[1:],
)
COMMAND = Command(
    "orders",
    orders_answer,
    ["items.csv --forecast forecast.csv --output orders.xlsx", "plant.toml --periods 13"],
    FLAGS,
    without=["fill_rate", "seed", "as_published", "lot_size", "deliveries"],
    by_periods=lambda _: True,
)
