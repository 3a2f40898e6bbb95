"""Each item's demand in each period, from a table in any shape that sales may have."""

import datetime

import numpy as np
import polars as pl

from lotwise.columns import LARGEST
from lotwise.errors import InputError, input_error
from lotwise.intake.assemble.keys import sure_match
from lotwise.intake.headers.periods import is_period
from lotwise.intake.kinds import TableKind
from lotwise.intake.settings import Settings
from lotwise.intake.table import Table
from lotwise.intake.tables.sales.lines import SALES, Sales, sales_of
from lotwise.intake.tables.sales.span import length_of
from lotwise.model.arrays import Floats, Ints
from lotwise.notices import Notice, warning
from lotwise.plant.forecast import Forecast
from lotwise.plant.horizon import Horizon, next_start

KIND = TableKind(
    name="forecast",
    label="Forecast",
    noun="a forecast",
    purpose="The forecast, for `lotwise orders`",
    help="item, date and quantity, or a column for each period",
    schema=SALES,
    stage="orders",
)


def forecast_of(
    items: Table,
    table: Table,
    settings: Settings,
    length: str | None,
    count: int | None,
    start: datetime.date | None,
) -> Forecast:
    """Each item's demand in `count` periods of this `length` from `start`.

    What is not given is taken from the table's own dates.
    """
    from scipy.sparse import coo_array  # Slow to import, and every command loads this module.

    sales = sales_of(table, settings)
    if not sales.periods:
        text, remedy = "There are no dates:", "name them with {@map:HEADER=date}."
        raise input_error("no-dates", text, remedy)
    kind, first, end = _spans(sales, start)
    notices = [
        notice for notice in sales.notices if notice.kind not in ("missing-period", "no-year")
    ]
    notices += _check_gaps(kind, first, end, is_sure=bool(length) and "date" in table)
    horizon = _horizon(kind, first, end, length, count, start, items.size)
    overlap = np.minimum(end[:, None], horizon.edges[1:]) - np.maximum(
        first[:, None], horizon.edges[:-1]
    )
    weights = np.maximum(overlap / (end - first)[:, None], 0)
    notices += _about(horizon, kind, weights, sales.periods[0].has_year)

    if "item" not in table and items.size == 1:
        table = table.filled("item", np.array(True), items.texts["item"][0])
    matches = sure_match(items, table)
    lines = matches.rows().join(
        pl.DataFrame({"line": sales.row.astype(np.uint32)}).with_row_index("cell"), on="line"
    )
    rows, cells = (lines[name].to_numpy().astype(int) for name in ("row", "cell"))
    quantity, period = sales.quantity[cells], sales.period[cells]
    is_used = (period < 0) | weights.any(axis=1)[period]
    is_bad = np.isnan(quantity) & is_used
    sums = coo_array(
        (np.nan_to_num(quantity), (rows, np.maximum(period, 0))), (items.size, len(first))
    )
    demand = np.round(sums.tocsr() @ weights, 9).T
    has_entry = table.has_entry(
        "quantity", *(header.name for header in table.headers if is_period(header))
    )
    is_given = np.bincount(rows, has_entry[sales.row[cells]], items.size) > 0

    faults = {
        row: sales.fault(cell)
        for row, cell in zip(rows[is_bad].tolist(), cells[is_bad].tolist(), strict=True)
    }
    for t, row in np.argwhere(~((demand >= 0) & (demand < LARGEST)))[::-1].tolist():
        text, remedy = "The forecast for {date} is {value:#}:", "give from 0 to 1e15 units."
        faults[row] = Notice(
            "out-of-range", text, remedy, column="demand", date=horizon.edges[t],
            value=float(demand[t, row]),
        )  # fmt: skip
    text, remedy = "The forecast may mean this row or another:", "write its code and plant in full."
    unsure = np.union1d(matches.shared, np.flatnonzero(matches.unsure)).astype(int)
    faults |= dict.fromkeys(unsure.tolist(), Notice("unsure-match", text, remedy, column="item"))
    is_unknown = ~np.isin(matches.groups, matches.pairs["group"].to_numpy())
    codes = table.text("item").series.filter(is_unknown).fill_null("(empty)")
    notices = [notice.found_in(table.place) for notice in (*matches.notices, *notices)]
    return Forecast(
        horizon, demand, is_given, faults, codes.unique(maintain_order=True).to_list(), notices
    )


def _spans(sales: Sales, start: datetime.date | None) -> tuple[str, Ints, Ints]:
    """The kind of the table's periods, and the first day of each and the day after it."""
    kinds = {(period.length, period.has_year) for period in sales.periods}
    if len(kinds) > 1:
        raise InputError("The periods are of different kinds: give them all as weeks or as months.")
    (kind, has_year), days = kinds.pop(), [period.start for period in sales.periods]
    kind = length_of(days) if kind == "day" and len(days) > 1 else kind
    first = np.array(days, "datetime64[D]")
    months = first.astype("datetime64[M]")
    if not has_year:  # They are taken to begin within half a year of the start.
        years = round(((start or next_start("week")) - min(days)).days / 365.25)
        year, week, _ = min(days).isocalendar()
        first += (datetime.date.fromisocalendar(year + years, min(week, 52), 1) - min(days)).days
        months += 12 * years
    if kind in ("day", "week"):
        return kind, first, first + (7 if kind == "week" else 1)
    ends = months + (3 if kind == "quarter" else 1)
    return kind, months.astype("datetime64[D]"), ends.astype("datetime64[D]")


def _check_gaps(kind: str, first: Ints, end: Ints, is_sure: bool) -> list[Notice]:
    """Raise an error for a gap between the periods, or warn if the caller `is_sure` of them."""
    first, end = np.sort(first), np.sort(end)
    gaps = np.flatnonzero((first[1:] - end[:-1]).astype(int) > (4 if kind == "day" else 0))
    if not gaps.size or (is_sure and kind == "day"):
        return []
    text = "Nothing stands for {value} to {last}, so the periods have a gap or differ in length:"
    facts = {"value": end[gaps[0]], "last": first[gaps[0] + 1] - 1}
    if is_sure:
        return [
            warning(
                "gap", "nothing is dated {value} to {last}, so no demand is planned then.", **facts
            )
        ]
    remedy = "give every week or month, with 0 for no demand. For dated lines, give {@period:week}."
    raise input_error("gap", text, remedy, **facts)


def _horizon(
    kind: str,
    first: Ints,
    end: Ints,
    length: str | None,
    count: int | None,
    start: datetime.date | None,
    items: int,
) -> Horizon:
    """The periods to plan, within those that the forecast covers."""
    length, last = length or ("week" if kind in ("day", "week") else "month"), end.max() - 1
    begin = max(first.min(), np.datetime64(start)) if start else first.min()
    if begin > last:
        text, remedy = "The forecast ends on {value}:", "set {@start} to an earlier date."
        raise input_error("no-span", text, remedy, value=last)
    if length == "week":  # Weeks start on the forecast's own weekday, or else on Monday.
        anchor = first.min() if kind == "week" else np.datetime64("2001-01-01")
        begin -= (begin - anchor).astype(int) % 7
        covered = int((last - begin).astype(int)) // 7 + 1
    else:
        covered = (
            int((last.astype("datetime64[M]") - begin.astype("datetime64[M]")).astype(int)) + 1
        )
    if count and count > covered:
        text = f"The forecast covers {{value:# {length}|# {length}s}}:"
        remedy = "lower {@periods} to {value}, or leave it out."
        raise input_error("no-span", text, remedy, value=covered)
    return Horizon.of(length, begin, count or covered, items)


def _about(horizon: Horizon, kind: str, weights: Floats, has_year: bool) -> list[Notice]:
    """Notices on how the forecast was fitted to the periods of the plan."""
    notices = []
    if not has_year:
        text = "the periods name no year, and were taken to start on {value}."
        remedy = "If not, give {@start}."
        notices.append(warning("no-year", text, remedy, value=horizon.edges[0]))
    if kind not in ("day", horizon.length):
        text = "Each {own} was shared among the {length}s by its days."
        notices.append(Notice("spread", text, own=kind, length=horizon.length))
    if outside := int((~weights.any(axis=1)).sum()):
        text = "{count:,} of its periods or dates lie outside the plan, and were left out."
        notices.append(Notice("outside", text, count=outside))
    return notices
