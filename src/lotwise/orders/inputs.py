"""From a catalogue and a forecast to the problem of a plan by periods."""

from dataclasses import dataclass, replace

import numpy as np

from lotwise.commands.shared.dates import Calendar
from lotwise.errors import errors_in
from lotwise.intake.catalogue import Catalogue
from lotwise.intake.tables.forecast import Forecast, forecast_of
from lotwise.model.arrays import Floats, Ints, Mask, fill, pick
from lotwise.model.cycle import Cycle
from lotwise.model.limits import cycle_lot, lot_step, round_down, round_up
from lotwise.model.policies import CONTINUOUS
from lotwise.notices import Notice
from lotwise.orders.problem import Problem
from lotwise.planning.checks import check
from lotwise.planning.loads import machines_of
from lotwise.planning.refusals import Refusals
from lotwise.planning.serving import buyer_shares, own_values
from lotwise.plant.horizon import USUAL_PERIODS, Horizon, next_start
from lotwise.plant.items import Items

_CALENDAR_DAYS = {"week": 7, "month": 30}  # So that 7 days of transit are a week in any year.


@dataclass(frozen=True)
class Inputs:
    """The `problem` has a column for each of the `rows` that can be planned.

    An item that `is_idle` has no demand, and is not refused for what it lacks.
    """

    items: Items
    forecast: Forecast
    refusals: Refusals
    is_idle: Mask
    rows: Ints
    problem: Problem
    machines: list[str]


def demand_of(
    catalogue: Catalogue, length: str | None, count: int | None, calendar: Calendar
) -> Forecast:
    items, table = catalogue.items, catalogue.forecast
    if table is not None:
        with errors_in(table.place):
            return forecast_of(
                catalogue.table, table, catalogue.settings, length, count, calendar.start
            )
    length = length or "week"
    first = np.datetime64(calendar.start or next_start(length))
    horizon = Horizon.of(length, first, count or USUAL_PERIODS, items.size)
    each = np.broadcast_to(items["demand"] / horizon.in_a_year, (horizon.count, items.size))
    text = "Without {@forecast}, demand is steady for {value}."
    said = Notice("defaults", text, value=f"{horizon.size} from {horizon.edges[0]}")
    return Forecast(horizon, each, np.ones(items.size, bool), {}, [], [said])


def inputs_of(catalogue: Catalogue, forecast: Forecast, calendar: Calendar) -> Inputs:
    items, total = catalogue.items, forecast.demand.sum(axis=0)
    is_idle = np.where(forecast.is_given, total == 0, items.idle)
    is_idle[list(forecast.faults)] = False
    yearly = total / forecast.horizon.count * forecast.horizon.in_a_year
    if catalogue.forecast is not None:
        faults = {name: each for name, each in items.faults.items() if name != "demand"}
        items, yearly = replace(items, faults=faults), np.where(yearly > 0, yearly, 1)
    items = replace(items, may_idle=False).set(demand=np.where(is_idle, 1, yearly))
    refusals = check(items)
    refusals.extend(np.array(list(forecast.faults), int), forecast.faults.values())
    text, remedy = "It has no forecast:", "add a row for it, with 0 if it has no demand."
    refusals.add(~forecast.is_given & ~is_idle, "missing", text, remedy, column="demand")
    names, machine = machines_of(catalogue)
    whole = _problem(catalogue, items, forecast, calendar, machine, is_idle)
    _check_limits(whole, items, refusals)
    rows = np.flatnonzero(refusals.ok)
    problem = _on_shared_hours(pick(whole, rows))
    return Inputs(items, forecast, refusals, is_idle, rows, problem, names)


def _problem(
    catalogue: Catalogue,
    items: Items,
    forecast: Forecast,
    calendar: Calendar,
    machine: Ints,
    is_idle: Mask,
) -> Problem:
    """Several buyers are served together, and so are one."""
    options, horizon, cycle = catalogue.settings.options, forecast.horizon, Cycle.of(items)
    shares, is_direct = buyer_shares(items), np.broadcast_to(items.policy == CONTINUOUS, items.size)

    def each(values: Floats) -> Floats:
        return np.array(np.broadcast_to(values, items.size), float)

    def of_buyers(name: str, weights: Floats = shares) -> Floats:
        return np.asarray(np.where(shares > 0, weights * own_values(items, name), 0).sum(axis=1))

    step = lot_step(items["lot_multiple"], options.fractional)
    low = each(np.fmax(round_up(items["min_lot"], step), step))
    # A lot that may last only so long must still be able to meet the busiest period.
    peak = round_up(np.fmax(forecast.demand.max(axis=0) / cycle.mean_good, low), step)
    high = round_down(
        fill(np.fmin(items["max_lot"], np.maximum(cycle_lot(items, cycle), peak)), np.inf), step
    )
    pack = np.where(is_direct, 0, lot_step(items["shipment_multiple"], options.fractional))
    truck = np.fmin.reduce(own_values(items, "max_shipment") / shares, axis=1)
    truck = np.where(is_direct, np.inf, fill(truck, np.inf))
    days = np.minimum(items["days_per_year"] / horizon.in_a_year, _CALENDAR_DAYS[horizon.length])
    lag = np.minimum(np.nan_to_num(items.most("transit_days") / days + 1e-9), horizon.count)
    safety = (
        each(items["safety_stock" if "safety_stock" in items.given else "min_stock"]) * ~is_idle
    )
    holding = each(items["holding_cost"] / horizon.in_a_year)
    year_hours = items["days_per_year"] * items["hours_per_day"]
    hours = calendar.working_days(horizon.edges, horizon.in_a_year) * items["hours_per_day"]
    return Problem(
        demand=np.array(forecast.demand),
        good=each(cycle.mean_good),
        setup=each(items["setup_cost"]),
        shipment=np.where(is_direct, 0, of_buyers("shipment_cost", np.ones(1))),
        holding=holding,
        buyer_holding=np.where(
            is_direct, holding, of_buyers("buyer_holding_cost") / horizon.in_a_year
        ),
        backorder=np.nan_to_num(of_buyers("backorder_cost")) / horizon.in_a_year * (safety == 0),
        on_hand=np.where(is_direct, 0, items["on_hand"]),
        buyer_on_hand=np.where(is_direct, items["on_hand"], items["buyer_on_hand"]),
        safety=safety,
        is_direct=np.array(is_direct),
        lag=np.where(is_direct, 0, lag).astype(int),
        low=low,
        high=each(high),
        first_low=low,
        step=each(step),
        pack=pack,
        truck=truck if options.fractional else np.floor(truck + 1e-9),
        machine=machine.astype(int),
        setup_hours=each(items["setup_hours"]),
        unit_hours=each(cycle.worst.busy / items["demand"] * year_hours),
        hours=np.where(machine < 0, np.inf, hours * (options.max_load or 1)),
    )


def _on_shared_hours(p: Problem) -> Problem:
    """If the items of a machine disagree on its hours, the fewest hold."""
    least = np.full((p.machine.max(initial=0) + 2, len(p.hours)), np.inf)
    np.minimum.at(least, p.machine, p.hours.T)
    return replace(p, hours=np.ascontiguousarray(least[p.machine].T))


def _check_limits(p: Problem, items: Items, refusals: Refusals) -> None:
    refusals.add(
        p.low > p.high * (1 + 1e-12), "limits-clash",
        "{column} is {value:#}, but min_lot and lot_multiple allow no lot below {least:#}:",
        "ease one of them.", column="max_lot", value=items["max_lot"], least=p.low,
    )  # fmt: skip
    refusals.add(
        p.truck < p.pack, "limits-clash",
        "{column} is {value:#}, but the least delivery is {least:#}:",
        "raise it, or lower shipment_multiple.", column="max_shipment",
        value=items.least("max_shipment"), least=p.pack,
    )  # fmt: skip
    refusals.add(
        ~(p.good > 1e-9), "failed-run", "Every run in {column} was scrapped wholly:",
        "correct the runs.", column="defect_history",
    )  # fmt: skip
