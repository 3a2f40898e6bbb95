"""A row for each item and period, and the sheets that a planner and an ERP take from it."""

from functools import cache, partial

import numpy as np
import polars as pl

from lotwise.commands.orders.remarks import item_remarks, unknown_codes
from lotwise.commands.orders.shown import NamedResult
from lotwise.commands.shared.results import number_column, with_keys
from lotwise.files.write.tab import Tab
from lotwise.model.arrays import Floats, Ints
from lotwise.notices import worded
from lotwise.planning.refusals import refusal


def orders_frame(result: NamedResult) -> tuple[pl.DataFrame, Ints]:
    """A row for each item and period, and each row's item. A refused item has one row."""
    catalogue, inputs, count = result.catalogue, result.inputs, result.horizon.count
    is_planned = inputs.refusals.ok | inputs.is_idle
    heights = np.where(is_planned[result.picked], count, 1)
    rows = np.repeat(result.picked, heights)
    period = np.arange(rows.size) - np.repeat(np.cumsum(heights) - heights, heights)
    is_ok, places = is_planned[rows], rows * count + period

    def column(name: str, values: Floats) -> pl.Series:
        table = np.zeros((catalogue.items.size, count))
        table[inputs.rows], table[~is_planned] = (
            np.broadcast_to(values, (count, inputs.rows.size)).T,
            np.nan,
        )
        return number_column(name, table.ravel().take(places))

    front, remarks = catalogue.settings.options.front, item_remarks(result)
    word = cache(partial(worded, front=front))
    messages = [word(remarks.get(row, ())) for row in range(catalogue.items.size)]
    for row, reasons in inputs.refusals.reasons.items():
        if not inputs.is_idle[row]:
            messages[row] = word((refusal(catalogue.names[row]), *reasons))
    numbers = _numbers(result)
    frame = pl.DataFrame([
        catalogue.names.series.gather(rows).alias("item"),
        pl.Series("status", ["error", "ok"]).gather(is_ok.astype(int)),
        pl.Series("message", messages).gather(rows),
        pl.Series("period", result.horizon.edges[period]).set(pl.Series(~is_ok), None),
        *(column(name, values) for name, values in numbers.items()),
    ])  # fmt: skip
    machines = catalogue.machines.series.gather(rows).alias("machine")
    return frame.insert_column(frame.get_column_index("busy_hours"), machines), rows


def _numbers(result: NamedResult) -> dict[str, Floats]:
    """The numeric result fields, with a row for each period and a column for each item."""
    problem, orders, outcome = result.problem, result.orders, result.outcome
    short = np.hstack([result.hours_short, np.zeros((result.horizon.count, 1))])
    return {
        "demand": problem.demand,
        "lot_size": orders.lot,
        "delivered": orders.sent * ~problem.is_direct,
        "deliveries": problem.trucks(orders.sent) * ~problem.is_direct,
        "vendor_stock": np.where(problem.is_direct, outcome.buyer, outcome.vendor),
        "buyer_stock": np.where(problem.is_direct, 0, outcome.buyer),
        "late": np.maximum(-outcome.buyer, 0) + 0,
        "cost": outcome.cost,
        "busy_hours": problem.busy(orders.lot),
        "gap": result.gaps,
        "machine_hours_short": short[:, problem.machine],
    }


def keyed_frame(result: NamedResult, frame: pl.DataFrame, rows: Ints) -> pl.DataFrame:
    """The result with codes and plants, and a row for each unknown code of the forecast."""
    catalogue, front = result.catalogue, result.catalogue.settings.options.front
    messages = [(name, worded((refusal(name), *why), front)) for name, why in unknown_codes(result)]
    unknown = pl.DataFrame(messages, dict.fromkeys(("item", "message"), pl.String), orient="row")
    unknown = unknown.with_columns(status=pl.lit("error"))
    return pl.concat([with_keys(frame, catalogue, rows), unknown], how="diagonal")


def sheets(result: NamedResult, frame: pl.DataFrame, rows: Ints) -> dict[str, Tab]:
    """The workbook's further sheets: orders, runs, deliveries and machines."""
    table, count, problem = result.catalogue.table, result.horizon.count, result.problem
    names = [name for name in ("item", "plant", "description") if name in table]
    keys = {name: table.texts[name].series.gather(rows) for name in names}
    lags = np.zeros(table.size, int)
    lags[result.inputs.rows] = problem.lag
    frame = frame.with_columns(**keys, lag=lags[rows]).filter(status="ok")
    tabs = {"Orders": _order_list(result, frame, list(keys))}
    for title, name in (("Runs", "lot_size"), ("Deliveries", "delivered")):
        cells = frame[name].cast(float).to_numpy().reshape(-1, count)
        by_day = zip(result.horizon.edges, np.where(cells > 0, cells, np.nan).T, strict=False)
        grid = frame.gather_every(count).select(*keys, "machine")
        grid = grid.hstack([pl.Series(str(day), units, nan_to_null=True) for day, units in by_day])
        tabs[title] = grid.filter(cells.sum(axis=1) > 0)
    return {k: Tab(v) for k, v in (tabs | {"Machines": machine_frame(result)}).items()}


def _order_list(result: NamedResult, frame: pl.DataFrame, keys: list[str]) -> pl.DataFrame:
    """A row for each run and each delivery, by date.

    An order starts on its period's first working day, and is due on the last day of its own.
    """
    edges = result.horizon.edges
    plant = result.inputs.plant
    first = pl.Series(plant.calendar.first_workdays(edges, plant.days_per_year))
    last = pl.Series(edges[1:] - 1)
    period = pl.int_range(pl.len()) % result.horizon.count
    kinds = (("run", "lot_size", None, 0), ("delivery", "delivered", "deliveries", pl.col("lag")))
    orders = (
        frame.with_columns(place=period, later=period + lag).filter(pl.col(quantity) > 0).select(
            pl.lit(kind).alias("order"), *keys, "machine",
            date=pl.min_horizontal(pl.lit(first).gather("place"), pl.lit(last).gather("place")),
            due_date=pl.lit(last).gather("later"), quantity=pl.col(quantity).cast(float),
            trucks=pl.col(trucks) if trucks else pl.lit(None, pl.Int64),
        )
        for kind, quantity, trucks, lag in kinds
    )  # fmt: skip
    return pl.concat(orders).sort("date", maintain_order=True)


def machine_frame(result: NamedResult) -> pl.DataFrame:
    """A row for each machine and period, the fullest machine first."""
    used, count = result.machines, result.horizon.count
    hours = {
        "hours": result.hours,
        "busy_hours": result.busy,
        "machine_hours_short": result.hours_short,
    }
    names = pl.Series("machine", result.inputs.plant.machines, pl.String)
    return pl.DataFrame(names.gather(np.repeat(used, count))).with_columns(
        period=np.tile(result.horizon.edges[:-1], used.size),
        **{name: values[:, used].T.ravel() for name, values in hours.items()},
    )
