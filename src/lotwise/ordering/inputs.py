"""From a plant and a forecast to the problem of a plan by periods."""

from dataclasses import dataclass, replace

import numpy as np

from lotwise.columns import STOCKS
from lotwise.model.arrays import Floats, Ints, Mask, fill, pick
from lotwise.model.cycle import Cycle
from lotwise.model.limits import cycle_lot, lot_step, round_down, round_up
from lotwise.model.policies import CONTINUOUS
from lotwise.notices import Notice
from lotwise.ordering.problem import Problem
from lotwise.planning.checks import check
from lotwise.planning.options import Options
from lotwise.planning.refusals import Refusals
from lotwise.planning.serving import buyer_shares, own_values
from lotwise.plant.forecast import Forecast
from lotwise.plant.items import Items
from lotwise.plant.plant import NO_MACHINE, Operations, Plant
from lotwise.plant.structure import Structure

_CALENDAR_DAYS = {"week": 7, "month": 30}  # So that 7 days of transit are a week in any year.


@dataclass(frozen=True)
class Inputs:
    """A plan by periods before its search. The `problem` has a column for each of the `rows`.

    An item that `is_idle` has no demand, and is not refused for what it lacks.
    """

    plant: Plant
    forecast: Forecast
    refusals: Refusals
    is_idle: Mask
    rows: Ints
    problem: Problem
    notices: list[Notice]

    @property
    def items(self) -> Items:
        """The plant's items, with the yearly demand that the forecast comes to."""
        return self.plant.items

    def concerning(self, picked: Ints) -> "Inputs":
        """The inputs of the picked rows, and of the items that share their machines."""
        machine, is_picked = self.problem.machine, np.isin(self.rows, picked)
        kept = np.flatnonzero(is_picked | np.isin(machine, machine[is_picked & (machine >= 0)]))
        return replace(self, rows=self.rows[kept], problem=pick(self.problem, kept))


def inputs_of(plant: Plant, forecast: Forecast, is_steady: bool, options: Options) -> Inputs:
    """The problem, and the items that it leaves out. A forecast that `is_steady` is their own."""
    items = plant.items
    if plant.structure and not is_steady:
        items, forecast = _with_parents_demand(items, plant.structure, forecast)
    items, forecast = _with_debts_as_demand(items, forecast)
    total = forecast.demand.sum(axis=0)
    is_idle = np.where(forecast.is_given, total == 0, items.idle)
    is_idle[list(forecast.faults)] = False
    yearly = total / forecast.horizon.count * forecast.horizon.in_a_year
    if not is_steady:
        faults = {
            name: column_faults for name, column_faults in items.faults.items() if name != "demand"
        }
        items, yearly = replace(items, faults=faults), np.where(yearly > 0, yearly, 1)
    # A machine's hours are those of the items that it makes in these periods.
    plant = replace(plant, items=replace(items, may_idle=True).set(demand=1.0 * ~is_idle))
    hours, operations, notices = plant.hours_in(forecast.horizon), plant.pacing, plant.notices()
    items = replace(items, may_idle=False).set(demand=np.where(is_idle, 1, yearly))
    refusals = check(items)
    refusals.extend(np.array(list(forecast.faults), int), forecast.faults.values())
    text, remedy = "It has no forecast:", "add a row for it, with 0 if it has no demand."
    refusals.add(~forecast.is_given & ~is_idle, "missing", text, remedy, column="demand")
    whole = _problem(items, operations, hours, forecast, is_idle, options)
    _check_limits(whole, items, refusals)
    rows = np.flatnonzero(refusals.ok)
    plant, problem = replace(plant, items=items), pick(whole, rows)
    return Inputs(plant, forecast, refusals, is_idle, rows, problem, notices)


def _with_parents_demand(
    items: Items, structure: Structure, forecast: Forecast
) -> tuple[Items, Forecast]:
    """The forecast with what each period's demand uses of components, which need no deliveries."""
    good = np.broadcast_to(Cycle.of(items).mean_good, items.size)
    own = structure.own_demand(np.nan_to_num(forecast.demand.T))
    total = structure.bill.total_demand(own, np.where(good > 0, good, 1))
    is_used = structure.is_listed | structure.is_phantom
    policy = np.where(is_used & ~own.any(axis=1), CONTINUOUS, items.policy)
    forecast = replace(forecast, demand=total.T, is_given=forecast.is_given | is_used)
    return items.changed(policy=policy), forecast


def _with_debts_as_demand(items: Items, forecast: Forecast) -> tuple[Items, Forecast]:
    """The items with no negative stock, and the forecast with what they owe in its first period."""
    if not (owed := items.owed).any():
        return items, forecast
    demand = np.array(forecast.demand)
    demand[0] += owed
    stocks = {name: np.maximum(items.given[name], 0) for name in STOCKS if name in items.given}
    return items.set(**stocks), replace(forecast, demand=demand)


def _problem(
    items: Items,
    operations: Operations,
    hours: Floats,
    forecast: Forecast,
    is_idle: Mask,
    options: Options,
) -> Problem:
    """The arrays of all items. Several buyers are served together, and so count as one."""
    horizon, cycle = forecast.horizon, Cycle.of(items)
    shares, is_direct = buyer_shares(items), np.broadcast_to(items.policy == CONTINUOUS, items.size)

    def for_all(values: Floats) -> Floats:
        return np.array(np.broadcast_to(values, items.size), float)

    def of_buyers(name: str, weights: Floats = shares) -> Floats:
        return np.asarray(np.where(shares > 0, weights * own_values(items, name), 0).sum(axis=1))

    step = lot_step(items["lot_multiple"], options.fractional)
    low = for_all(np.fmax(round_up(items["min_lot"], step), step))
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
        for_all(items["safety_stock" if "safety_stock" in items.given else "min_stock"]) * ~is_idle
    )
    holding = for_all(items["holding_cost"] / horizon.in_a_year)
    return Problem(
        demand=np.array(forecast.demand),
        good=for_all(cycle.mean_good),
        setup=for_all(items["setup_cost"]),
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
        high=for_all(high),
        first_low=low,
        step=for_all(step),
        pack=pack,
        truck=truck if options.fractional else np.floor(truck + 1e-9),
        machine=operations.machine.astype(int),
        setup_hours=operations.setup_hours,
        unit_hours=operations.unit_hours,
        hours=np.where(operations.machine == NO_MACHINE, np.inf, hours * (options.max_load or 1)),
    )


def _check_limits(problem: Problem, items: Items, refusals: Refusals) -> None:
    """Refuse the items whose limits allow no lot or no delivery."""
    refusals.add(
        problem.low > problem.high * (1 + 1e-12), "limits-clash",
        "{column} is {value:#}, but min_lot and lot_multiple allow no lot below {least:#}:",
        "ease one of them.", column="max_lot", value=items["max_lot"], least=problem.low,
    )  # fmt: skip
    refusals.add(
        problem.truck < problem.pack, "limits-clash",
        "{column} is {value:#}, but the least delivery is {least:#}:",
        "raise it, or lower shipment_multiple.", column="max_shipment",
        value=items.least("max_shipment"), least=problem.pack,
    )  # fmt: skip
    refusals.add(
        ~(problem.good > 1e-9), "failed-run", "Every run in {column} was scrapped wholly:",
        "correct the runs.", column="defect_history",
    )  # fmt: skip
