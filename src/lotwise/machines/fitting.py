"""One machine's schedule, and the plans that its fixed cycles imply."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from lotwise.errors import RefusedError
from lotwise.machines.bound import items_to_schedule
from lotwise.machines.curves import curves_of
from lotwise.machines.layout import Alone, Layout, Workload, one_round
from lotwise.machines.lots import Lots, in_fixed_cycles
from lotwise.machines.refusing import check_machine, no_fit
from lotwise.machines.search import common_cycle, power_of_two
from lotwise.model.arrays import Floats
from lotwise.model.cycle import Cycle
from lotwise.model.limits import round_down, round_up
from lotwise.model.policies import JUST_IN_TIME, RAMP_UP
from lotwise.notices import Notice
from lotwise.planning.binding import bit_of
from lotwise.planning.hours import Load
from lotwise.planning.options import Options
from lotwise.planning.planner import plan_items
from lotwise.planning.plans import Plans
from lotwise.planning.savings import savings
from lotwise.planning.serving import buyer_shares, own_values
from lotwise.planning.variants import priced_for
from lotwise.plant.items import Items

METHODS = {"power-of-two": power_of_two, "common-cycle": common_cycle}


@dataclass(frozen=True)
class Fit:
    """The items' plans, and the numbers that only a shared machine has."""

    plans: Plans
    numbers: dict[str, Floats]


@dataclass(frozen=True)
class Machine:
    """One machine to schedule: its items, each of which has a plan alone, and its `hours`.

    The schedule may fill the share `most` of those. None costs less than `bound`, which has the
    items' `cycles`, in years.
    """

    names: list[str]
    items: Items
    options: Options
    hours: float
    most: float
    bound: float
    cycles: Floats
    method: str
    rework_offline: bool


@np.errstate(all="ignore")
def fit_machine(machine: Machine) -> Fit:
    """The best schedule that is found for a machine. Raises RefusedError if there is none."""
    options, most = machine.options, machine.most
    load = Load.of(machine.items, machine.rework_offline)
    taken = (options.max_load or 1) - most
    check_machine(machine.names, machine.items, load, most, machine.hours, taken)
    items = items_to_schedule(machine.items, machine.rework_offline)
    alone, cycles = plan_items(items, options), machine.cycles
    lots = Lots(alone, load)
    setup = load.setup + lots.step * load.per_unit
    # No item's cycle is worth stretching far beyond its own and the base period.
    base = cycles.max() if machine.method == "common-cycle" else np.quantile(cycles, 0.8)
    horizon = 3 * np.maximum(cycles, max(base, one_round(setup, load.share, most)))
    curves = curves_of(alone, lots.plans_at, lots.breaks, horizon)
    workload = Workload(curves, setup, load.share, cycles, _alone(alone, load), most)
    layouts = [METHODS[machine.method](workload), common_cycle(workload)]
    layout = min(lots.settle(workload, layout) for layout in layouts)
    if np.isinf(layout.cost):
        days = float(items["days_per_year"].max())
        raise no_fit(machine.names, workload, load, days, machine.method)
    return _fit(alone, lots, layout, machine.bound, workload.alone)


def _alone(plans: Plans, load: Load) -> Alone:
    """The cycle, cost and machine time of each item's own plan."""
    lot = plans["lot_size"]
    items = priced_for(plans.items, lot)
    cycle, demand = Cycle.of(items), items["demand"]
    # The time between two runs is a lot's cycle, and up to the time between two slots.
    spare = items["max_cycle_days"] / items["days_per_year"] - lot * cycle.best.good / demand
    return Alone(
        plans["cycle_days"] / items["days_per_year"],
        plans["falling_cost"] + plans["rising_cost"] + items.added_setup * plans.runs_per_year,
        load.setup + load.per_unit * lot,
        np.fmin(lot / load.lot_per_year, spare),
        np.broadcast_to(items["holding_cost"] * demand, items.size),
    )


def _fit(alone: Plans, lots: Lots, layout: Layout, bound: float, by_itself: Alone) -> Fit:
    """The plans and the result fields that a layout implies."""
    items, skips, days = alone.items, layout.skips, alone.items["days_per_year"]
    apart = layout.multiples * layout.period
    cycle = np.where(skips, by_itself.cycle, apart)
    mean_lot = np.where(skips, alone["lot_size"], lots.mean(cycle))
    largest = np.where(skips, mean_lot, np.maximum(lots.largest(cycle), mean_lot))
    busy = np.where(skips, by_itself.busy, lots.busy(cycle))
    plans = plan_items(
        in_fixed_cycles(items, alone.options, mean_lot, largest, ~skips), alone.options
    )
    if not plans.ok.all():
        raise RefusedError("cannot be scheduled:", *next(iter(plans.refusals.reasons.values())))
    paid = priced_for(plans.items, mean_lot)
    early = items["demand"] * apart * lots.mean_remainder(cycle / apart)
    _charge(plans, "vendor", paid["holding_cost"] * np.where(skips, early, lots.leftover(cycle)))
    # The buyer must outlast the largest run, which scrap makes longer than the mean one.
    opening = plans["opening_share"] * mean_lot
    for_scrap = opening * (lots.load.lot_per_year / lots.per_year - 1) * ~skips
    at_vendor = np.isin(plans.policy, (JUST_IN_TIME, RAMP_UP))
    at_buyers = (buyer_shares(paid) * own_values(paid, "buyer_holding_cost")).sum(axis=1)
    _charge(plans, "vendor", for_scrap * paid["holding_cost"] * at_vendor)
    _charge(plans, "buyer", for_scrap * at_buyers * ~at_vendor)
    plans["opening_stock"][:] += opening * (largest / mean_lot - 1) * (plans["opening_stock"] > 0)
    plans["lot_size"][:] = round_up(mean_lot, lots.step)
    if "saving" in plans.numbers:
        _restate_savings(plans, alone)
    _name_limits(plans, items, lots, mean_lot)
    _remark(plans, items, lots, layout, mean_lot, largest)

    # Within a period, items run in order of their slots' rising distance. So the same items come
    # before an item in each of its periods, and it starts at even intervals.
    held, start = layout.held, np.empty(items.size)
    taken = np.zeros(held.shape[1])
    for item in np.argsort(layout.every, kind="stable"):
        start[item] = layout.slots[item] * layout.period + taken[layout.slots[item]]
        taken += busy[item] * held[item]
    cost = plans["total_cost"].sum()
    bound -= (items.added_setup / cycle).sum()  # The followers' setups stand in their own rows.
    numbers = {
        "multiple": layout.multiples,
        "base_period_days": layout.period * days,
        "first_start_day": start * days,
        "busy_days": busy * days,
        "alone_cost": alone["total_cost"],
        "machine_load": (busy / cycle).sum(),
        "machine_cost": cost,
        "machine_bound": bound,
        "machine_gap": (cost - bound) / by_itself.cost.sum(),
        "may_skip": skips,
    }
    return Fit(plans, numbers)


def _charge(plans: Plans, side: str, cost: Floats) -> None:
    """Add a yearly cost of stock to the vendor's or the buyer's side of the plans."""
    part = "cost_vendor_holding" if side == "vendor" else "cost_buffer"
    for name in plans.numbers.keys() & {part, f"{side}_cost", "total_cost", "lower_bound"}:
        plans[name][:] += cost


def _name_limits(plans: Plans, items: Items, lots: Lots, mean_lot: Floats) -> None:
    """Mark the limits at which the scheduled lots stand."""
    longest = (mean_lot + lots.step) / lots.per_year * items["days_per_year"]
    less = mean_lot - np.maximum(lots.step, 1e-5 * mean_lot)
    price = partial(lots.breaks.price, items["unit_cost"])
    for name, binds in (
        ("min_lot", mean_lot * (1 - 1e-9) <= round_up(items["min_lot"], lots.step)),
        ("max_lot", mean_lot * (1 + 1e-9) >= round_down(items["max_lot"], lots.step)),
        ("lot_multiple", items.has("lot_multiple") & (lots.step > 1)),
        ("price_breaks", ~items.is_incremental & (price(mean_lot) < price(less))),
        ("max_cycle_days", longest * (1 + 1e-9) > items["max_cycle_days"]),
    ):
        plans.limited_by[:] |= binds * bit_of(name)


def _remark(
    plans: Plans, items: Items, lots: Lots, layout: Layout, mean_lot: Floats, largest: Floats
) -> None:
    """Add notices on runs of uneven size, and on slots that are skipped."""
    uneven = lots.scrap_varies | ((largest > mean_lot * (1 + 1e-11)) & items.has("lot_multiple"))
    for row in np.flatnonzero(uneven & ~layout.skips).tolist():
        text = (
            "Each run covers one cycle's demand: {mean:,.6g} units on average, and at most "
            "{largest:#}, for which time is kept."
        )
        plans.add_notices(
            row, Notice("uneven-runs", text, mean=mean_lot[row], largest=largest[row])
        )
    for row in np.flatnonzero(layout.skips).tolist():
        text = "It needs {value:.0%} of its slots:"
        remedy = "skip one whenever the next run can wait for the slot after it."
        used = layout.multiples[row] * layout.period * lots.per_year[row] / mean_lot[row]
        plans.add_notices(row, Notice("skips", text, remedy, value=used))


def _restate_savings(plans: Plans, alone: Plans) -> None:
    """Work out the savings again, against today's plan as it was costed alone."""
    for name in ("current_cost", "assumed_deliveries"):
        plans[name][:] = alone[name]
    vendor, buyer = (
        alone[f"{side}_saving"] + alone[f"{side}_cost"] - plans[f"{side}_cost"]
        for side in ("vendor", "buyer")
    )
    for name, values in savings(vendor, buyer).items():
        plans[name][:] = values
