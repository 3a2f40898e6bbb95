"""Each item's demand in each period of a plan."""

import numpy as np
import polars as pl

from lotwise.columns import LARGEST
from lotwise.errors import input_error
from lotwise.intake.assemble.keys import Match, match, sure_match
from lotwise.intake.counting.rules import DEMANDED
from lotwise.intake.headers.header import QUANTITIES
from lotwise.intake.headers.periods import is_period
from lotwise.intake.settings import Settings
from lotwise.intake.table import Table
from lotwise.intake.tables.forecast.periods import Wanted, fitted
from lotwise.intake.tables.sales.reading import sales_of
from lotwise.intake.tables.sales.sales import Sales, bad_line
from lotwise.model.arrays import ALL, Floats, Mask
from lotwise.notices import Notice
from lotwise.plant.forecast import Forecast


def forecast_of(items: Table, table: Table, settings: Settings, wanted: Wanted) -> Forecast:
    """Each item's demand in the `wanted` periods."""
    if "item" not in table and items.size == 1:
        table = table.filled("item", ALL, items.texts["item"][0])
    sales = sales_of(table, settings, DEMANDED)
    if not sales.periods:
        text, remedy = "There are no dates:", "name them with {@map:HEADER=date}."
        raise input_error("no-dates", text, remedy)
    horizon, weights, about_periods = fitted(sales, wanted, items.size)
    matches = sure_match(items, sales.table)
    demand, faults = _by_period(sales, matches, weights, items.size)
    overdue, about_overdue = _overdue(sales.table, matches, faults, items.size)
    demand[0] += overdue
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
    codes = sales.table.text("item").series.filter(is_unknown).fill_null("(empty)")
    of_lines = (n for n in sales.notices if n.kind not in ("missing-period", "no-year"))
    notices = (*matches.notices, *of_lines, *about_periods, *about_overdue)
    # An item whose lines are all closed has a forecast of 0. One that lacks a series has none.
    has_closed_lines = sales.table.size < table.size and "forecast" not in sales.meanings
    listed = (table, match(items, table)) if has_closed_lines else (sales.table, matches)
    return Forecast(
        horizon,
        demand,
        _is_given(*listed, items.size),
        faults,
        codes.unique(maintain_order=True).to_list(),
        [notice.found_in(table.place) for notice in notices],
    )


def _by_period(
    sales: Sales, matches: Match, weights: Floats, size: int
) -> tuple[Floats, dict[int, Notice]]:
    """The demand of each period and item, and a fault for each item with a line that is bad."""
    from scipy.sparse import coo_array  # Slow to import, and every command loads this module.

    cells_by_line = pl.DataFrame({"line": sales.row.astype(np.uint32)}).with_row_index("cell")
    lines = matches.rows().join(cells_by_line, on="line")
    rows, cells = (lines[name].to_numpy().astype(int) for name in ("row", "cell"))
    quantity, period = sales.quantity[cells], sales.period[cells]
    is_bad = np.isnan(quantity) & ((period < 0) | (weights.sum(axis=1) > 0)[period])
    sums = coo_array((np.nan_to_num(quantity), (rows, np.maximum(period, 0))), (size, len(weights)))
    bad = zip(rows[is_bad].tolist(), cells[is_bad].tolist(), strict=True)
    return np.round(sums.tocsr() @ weights, 9).T, {row: sales.fault(cell) for row, cell in bad}


def _overdue(
    table: Table, matches: Match, faults: dict[int, Notice], size: int
) -> tuple[Floats, list[Notice]]:
    """Each item's units in a column such as "Past due". A bad cell there joins the `faults`."""
    if "overdue" not in table:
        return np.zeros(size), []
    rows, lines = matches.rows_and_lines()
    units = table.numbers["overdue"][lines]
    for k in np.flatnonzero(table.has_entry("overdue")[lines] & np.isnan(units)).tolist():
        faults[int(rows[k])] = bad_line(table, lines[k], table.faults_in(lines[k]))
    overdue = np.bincount(rows, np.nan_to_num(units), size).astype(float)
    text = "The first period has {units:# unit that is|# units that are} past due."
    return overdue, [Notice("overdue", text, units=round(float(overdue.sum()), 6))]


def _is_given(table: Table, matches: Match, size: int) -> Mask:
    """The items that have a row with some quantity."""
    periods = (header.name for header in table.headers if is_period(header))
    rows, lines = matches.rows_and_lines()
    return np.bincount(rows, table.has_entry(*QUANTITIES, "overdue", *periods)[lines], size) > 0
