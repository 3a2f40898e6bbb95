"""Each item's demand and its spread, from what was sold."""

import numpy as np
import polars as pl

from lotwise.errors import input_error
from lotwise.intake.assemble.keys import Match
from lotwise.intake.headers.periods import is_period
from lotwise.intake.settings import Settings
from lotwise.intake.table import Table, Texts
from lotwise.intake.tables.sales.columns import from_columns
from lotwise.intake.tables.sales.sales import Sales
from lotwise.intake.tables.sales.span import Span, span_notices, span_of
from lotwise.intake.trace import Trace, either
from lotwise.model.arrays import Floats, Ints, Mask
from lotwise.notices import Notice, abridged, warning

_FEWEST_MONTHS = 6  # For a standard deviation.


def with_sales(items: Table, sales: Sales, found: Match, settings: Settings) -> Table:
    """The items with demand from their sales. One with no line keeps its own, or has none."""
    table = sales.table
    pairs = found.pairs["group"].to_numpy(), found.pairs["row"].to_numpy()
    items = items.with_notices(*(notice.found_in(table.place) for notice in found.notices))
    result = _with_demand(items, sales, found.groups, pairs, settings)
    unsold = np.bincount(pairs[1], minlength=items.size) == 0
    text = "a code in {value} may mean this item or another:"
    unsure = Notice("unsure-match", text, "write it in full.", column="demand", value=table.place)
    result = _unsure(_unsure(result, found.unsure, unsure), *_shared(items, table, found))
    if "demand" in settings.defaults:
        return result
    return result.filled("demand", unsold & ~result.has_entry("demand"), 0)


def _unsure(table: Table, rows: Mask, notice: Notice) -> Table:
    return table.filled("demand", rows, np.nan).with_faults("demand", rows, notice)


def _shared(items: Table, table: Table, found: Match) -> tuple[Mask, Notice]:
    """The rows that one item has several of, and why they cannot each have all its sales."""
    rows = np.zeros(items.size, bool)
    rows[found.shared] = True
    text = "the item has several rows, and {value} does not say which of them sold:"
    remedy = "give both tables a column plant, or keep one row."
    return rows, Notice("shared-sales", text, remedy, column="demand", value=table.place)


def with_period_demand(table: Table, settings: Settings) -> Table:
    """A table of items, with its columns for periods added up into demand."""
    names = [header.name for header in table.headers if is_period(header)]
    if not names:
        return table
    rows = np.flatnonzero(table.has_entry(*names))
    summed = _with_demand(
        table, from_columns(table, settings), np.arange(table.size), (rows, rows), settings
    )
    return summed.without(*names)


def sold_by_buyer(sales: Sales, found: Match, settings: Settings) -> pl.DataFrame:
    """The net units `sold` in the span, for each item's `row` and each `buyer` as it is spelt."""
    if "buyer" not in sales.table:
        text, remedy = "There is no column of customers:", "name it with {@map:HEADER=buyer}."
        raise input_error("missing", text, remedy)
    buyers = sales.table.texts["buyer"]
    counted = _in_span(sales, settings)[2][sales.period] & ~np.isnan(sales.quantity)
    groups, places = found.groups[sales.row], buyers.places[sales.row]
    lines = pl.DataFrame({"group": groups, "place": places, "sold": sales.quantity})
    sums = lines.filter(counted).group_by("group", "place").agg(pl.sum("sold").round(9))
    sums = sums.join(found.pairs, on="group").sort("row", "place")
    names = Texts(buyers.values, sums["place"].to_numpy()).series
    return sums.select("row", "sold", buyer=names.fill_null("(no customer)"))


def _in_span(sales: Sales, settings: Settings) -> tuple[Span, Ints, Mask]:
    """The span of the sales, each period's month, and a mask of the periods within the span.

    The last entry is for lines with no date.
    """
    span = span_of(sales.periods, settings.start, settings.end)
    days = np.array([*(period.start for period in sales.periods), span.first], "datetime64[D]")
    inside = (days >= np.datetime64(span.first)) & (days <= np.datetime64(span.last))
    return span, days.astype("datetime64[M]").astype(int), inside


def _with_demand(
    items: Table, sales: Sales, groups: Ints, pairs: tuple[Ints, Ints], settings: Settings
) -> Table:
    """The items with their demand, its spread, and notices on both.

    The rows of the sales' table fall into `groups`, and `pairs` are groups with their items.
    """
    span, months, inside = _in_span(sales, settings)
    first, group = int(months[inside].min()), groups[sales.row]
    width = int(months[inside].max()) - first + 1
    counted = inside[sales.period]
    usable = counted & ~np.isnan(sales.quantity)
    cell = group * width + np.where(inside, months - first, 0)[sales.period]
    by_group = np.bincount(
        cell, np.where(usable, sales.quantity, 0), (int(groups.max()) + 1) * width
    )
    by_month = np.zeros((items.size, width))
    np.add.at(by_month, pairs[1], by_group.reshape(-1, width)[pairs[0]])
    sold = np.bincount(pairs[1], minlength=items.size) > 0

    total = np.round(by_month.sum(axis=1), 9)
    notices = [*sales.notices, *span_notices(span, sales.periods)]
    if outside := int((~counted).sum()):
        text = "{count:# line lies|# lines lie} outside that span."
        notices.append(Notice("outside", text, count=outside))
    if (total < 0).any():
        text = "more came back than was sold of {items}, so there is no demand."
        notices.append(warning("net-returns", text, items=items.codes_of(total < 0)))
    if replaced := int((sold & items.has_entry("demand")).sum()):
        text = "The sales replace the demand of {count:# item|# items}."
        notices.append(Notice("replaced", text, count=replaced))
    demand = np.maximum(total, 0) * span.in_a_year / span.count
    items = items.filled("demand", sold, demand).with_faults("demand", sold, None)
    if sales.periods and all(period.length != "quarter" for period in sales.periods):
        start, count = span.whole_months()
        whole = np.pad(by_month, ((0, 0), (0, max(start + count - first - width, 0))))[
            :, start - first :
        ][:, :count]
        if count >= _FEWEST_MONTHS:
            items = items.filled("demand_sd", sold, whole.std(axis=1, ddof=1) * 12**0.5)
        notices += _began_or_ended(items, whole)

    bad_groups, firsts = np.unique(group[counted & ~usable], return_index=True)
    bad_line = dict(
        zip(bad_groups.tolist(), np.flatnonzero(counted & ~usable)[firsts].tolist(), strict=True)
    )
    if faulty := [k for k, line_group in enumerate(pairs[0].tolist()) if line_group in bad_line]:
        rows = np.zeros(items.size, bool)
        rows[pairs[1][faulty]] = True
        faults = [sales.fault(bad_line[line_group]) for line_group in pairs[0][faulty].tolist()]
        items = items.filled("demand", rows, np.nan).with_faults("demand", pairs[1][faulty], faults)

    def trace(row: int) -> Trace:
        lines = np.flatnonzero(np.isin(group, pairs[0][pairs[1] == row]) & usable)
        return _trace(sales, lines, span)

    items = items.with_trace("demand", either(trace, items.traces.get("demand"), sold))
    return items.with_notices(*(notice.found_in(sales.table.place) for notice in notices))


def _began_or_ended(items: Table, by_month: Floats) -> list[Notice]:
    """Warnings for items that sold in most months, but were long silent at one end."""
    count, active = by_month.shape[1], by_month > 0
    if count < _FEWEST_MONTHS:
        return []
    before, after, busy = active.argmax(axis=1), active[:, ::-1].argmax(axis=1), active.sum(axis=1)
    steady = busy / np.maximum(count - before - after, 1)
    notices = []
    for silence, verb, effect in ((before, "began", "too low"), (after, "stopped", "too high")):
        # The chance that an item which sells this often is silent for so long.
        chance = (1 - steady * busy / (busy + 0.5)) ** silence
        if (rows := (busy > 1) & (silence >= max(count / 6, 2)) & (chance < 0.02)).any():
            text = (
                f"{{items}} {verb} selling within the span, so today's demand may be put {effect}."
            )
            notices.append(
                warning(
                    verb, text, "{@from} and {@to} choose the span.", items=items.codes_of(rows)
                )
            )
    return notices


def _trace(sales: Sales, lines: Ints, span: Span) -> Trace:
    """An item's sales and their parts by month, for `explain`."""
    quantity, table = sales.quantity[lines], sales.table
    total, returned = float(quantity.sum()), float(-quantity[quantity < 0].sum())
    text = f"{table.place or 'The table'} has {total:,.10g} units"
    if returned:
        text += f" net of {returned:,.10g} returned"
    text += f" in {span}: {max(total, 0):,.10g} × "
    text += f"{span.in_a_year} / {span.count:,} = {max(total, 0) / span.years:,.7g} (units a year)."
    labels = [
        f"{period.start:%Y-%m}" if period.has_year else f"{period.start:%b}"
        for period in sales.periods
    ]
    month, rows = np.array([*labels, "all"])[sales.period[lines]], table.rows[sales.row[lines]]
    order = month[np.argsort(sales.period[lines], kind="stable")]
    parts: list[list[str | float]] = []
    for name in dict.fromkeys(order):
        numbers = abridged([str(row) for row in np.unique(rows[month == name])], 6)
        parts.append([str(name), float(quantity[month == name].sum()), numbers])
    return Trace(text, ["Month", "Units", "Rows"], parts, is_worked_out=True)
