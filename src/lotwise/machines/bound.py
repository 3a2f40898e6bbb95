"""A cost that no schedule of a machine can beat.

Give an hour of setup a price. Whatever the price, a schedule that fits costs at least the items'
own cheapest plans at that price, less the worth of the hours that the runs leave free. The price at
which those plans just fit gives the highest bound.
"""

from dataclasses import replace

import numpy as np

from lotwise.model.arrays import Floats, Ints
from lotwise.model.cycle import Cycle
from lotwise.model.policies import AFTER_REWORK, EARLY_FIRST
from lotwise.planning.hours import Load, hour_prices
from lotwise.planning.options import Options
from lotwise.planning.planner import plan_items
from lotwise.planning.serving import buyer_shares
from lotwise.plant.items import Items
from lotwise.plant.plant import Plant


def items_to_schedule(items: Items, rework_offline: bool) -> Items:
    """The items as a schedule plans them. With rework elsewhere, no setup waits for it."""
    return items.without("setup_hours") if rework_offline else items


@np.errstate(all="ignore")
def bounds(
    plant: Plant, rows: Ints, options: Options, most: Floats, rework_offline: bool
) -> tuple[Floats, Floats]:
    """For the items in these rows: each machine's bound, and each item's cycle in it, in years.

    A schedule may fill the share `most` of its machine's hours.
    """
    items, machine = plant.items.take(rows), plant.machine_of_item[rows]
    load = Load.of(items, rework_offline)
    setup_cost = items["setup_cost"] + items["followers_setup"]
    items = items.without("followers_setup").set(setup_cost=setup_cost)
    # A schedule can mix lots of two sizes, so the bound must not insist on one.
    least = np.fmax(items["min_lot"], 1e-6 if options.fractional else 1)
    free = items.without("lot_multiple", "current_lot").set(min_lot=least)
    is_whole = not options.fractional
    options = replace(options, fractional=True)
    prices = np.nan_to_num(
        hour_prices(free, options, machine, most[: machine.max() + 1], rework_offline)
    )
    time_price = prices[machine] * plant.pacing.setup_hours[rows] / items["machines_used"]
    priced = items_to_schedule(
        free.set(setup_cost=items["setup_cost"] + time_price), rework_offline
    )
    plans = plan_items(priced, options, lean=True)
    # A small lot under early-first is planned as after-rework, which can cost less.
    shares = buyer_shares(items)
    early = Cycle.of(items).busy.mean * shares.min(axis=1, where=shares > 0, initial=1)
    small = priced.set(max_lot=np.fmax(np.fmin(items["max_lot"], 1 / early), least))
    other = plan_items(small.under(AFTER_REWORK), options, lean=True)["total_cost"]
    gives_way = is_whole & (items.policy == EARLY_FIRST) & (least * early < 1)
    costs = np.where(gives_way, np.fmin(plans["total_cost"], other), plans["total_cost"])
    hours = plant.hours_a_year[: len(prices)]
    spare = (most[: len(prices)] - np.bincount(machine, load.share)) * hours
    cycles = plans["cycle_days"] / items["days_per_year"]
    return np.bincount(machine, costs) - prices * spare, cycles
