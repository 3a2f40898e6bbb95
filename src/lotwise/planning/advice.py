"""What a planner should do with each plan: change the lot or keep it, and why."""

from typing import NamedTuple

import numpy as np

from lotwise.columns import LOT_FOR_LOT, LOT_RULES
from lotwise.model.arrays import Floats, Ints, Mask
from lotwise.planning.loads import MachineLoads, todays_runs
from lotwise.planning.plans import Plans
from lotwise.planning.remarks import Remark
from lotwise.planning.variants import priced_for

NEAR = 0.01  # A change must save more than this share of the cost that a plan can change.
# In the order of the list. A "new" lot has none of today to be held against.
ACTIONS = CHANGE, NEW, KEEP, REFUSED, IDLE = "change", "new", "keep", "refused", "idle"


class Advice(NamedTuple):
    """What to do with each item: `rule` is its place in `actions` and in `reasons`."""

    rule: Ints
    actions: tuple[str, ...]
    reasons: tuple[str, ...]


def changeable_cost(plans: Plans) -> Floats:
    """The yearly cost of each plan's setups, deliveries and stock."""
    cost = plans["falling_cost"] + plans["rising_cost"]
    return cost if plans.options.fill_rate is None else cost + plans["cost_safety_stock"]


@np.errstate(all="ignore")  # Refused rows take part.
def advise(plans: Plans, changeable: Floats, machines: MachineLoads | None) -> Advice:
    """The advice on each item, by the first rule that applies to it.

    `changeable` is its `changeable_cost`.
    """
    items, saving = plans.items, plans.numbers.get("saving", np.full(plans.items.size, np.nan))
    lot, today, near = plans["lot_size"], items["current_lot"], NEAR * changeable
    is_broken = plans.remarks & Remark.CURRENT_BREAKS.value > 0
    # What a lot saves in its followers' setups counts for it, though it is shown with them.
    for_followers = np.nan_to_num(
        items["followers_setup"] * (todays_runs(plans) - plans.runs_per_year)
    )
    is_for_followers, saving = (saving <= near) & (for_followers > 0), saving + for_followers
    follows_today = items.current_lot_rule == LOT_RULES.index(LOT_FOR_LOT)
    is_near = (saving <= near) & ~is_broken & ~items.follows & ~follows_today
    is_cheaper = priced_for(items, lot)["unit_cost"] < priced_for(items, today)["unit_cost"]
    is_larger, is_smaller = lot > today * (1 + 1e-9), lot < today * (1 - 1e-9)
    more_deliveries = np.nan_to_num(plans["deliveries"] - _todays_deliveries(plans))
    rules = [
        (~plans.ok, REFUSED, ""),
        (~plans.made, IDLE, "no demand"),
        (~items.has("current_lot") & items.follows, NEW, "with its parents' runs"),
        (~items.has("current_lot"), NEW, "no lot today"),
        (np.isnan(saving), NEW, "today's plan cannot be costed"),
        (items.follows & follows_today, KEEP, "keep: lot for lot"),
        (items.follows, CHANGE, "with its parents' runs"),
        (follows_today, CHANGE, "a lot of its own"),
        (_needed_for_hours(plans, machines, is_near), CHANGE, "frees machine hours"),
        (is_near & (saving < -near), KEEP, "keep: today's plan costs less"),
        (is_near, KEEP, f"keep: within {NEAR:.0%} of the best"),
        (saving <= near, CHANGE, "today's plan breaks a limit"),
        (is_for_followers, CHANGE, "fewer setups of its components"),
        (is_cheaper, CHANGE, "a lower price"),
        (is_larger & (items["setup_cost"] > 0), CHANGE, "fewer setups"),
        (is_larger, CHANGE, "larger deliveries"),
        (is_smaller, CHANGE, "less stock"),
        (more_deliveries > 0, CHANGE, "more deliveries"),
        (more_deliveries < 0, CHANGE, "fewer deliveries"),
        (plans.ok, CHANGE, "another way to deliver"),
    ]
    applies, actions, reasons = zip(*rules, strict=True)
    return Advice(np.select(np.broadcast_arrays(*applies), range(len(rules))), actions, reasons)


def _todays_deliveries(plans: Plans) -> Floats:
    by_buyer = plans.numbers.get("each_current_deliveries")
    return plans.items["current_deliveries"] if by_buyer is None else np.nansum(by_buyer, axis=1)


def _needed_for_hours(plans: Plans, machines: MachineLoads | None, is_near: Mask) -> Mask:
    """The lots that could stay for their cost, but would then overload a machine."""
    if not machines:
        return np.zeros_like(is_near)
    steps, limit, planned = (
        machines.operations,
        (machines.limit or 1) + 1e-9,
        machines.loads.planned,
    )
    more_runs = np.nan_to_num(np.where(is_near, todays_runs(plans) - plans.runs_per_year, 0))
    more = np.nan_to_num(
        more_runs[steps.item] * steps.setup_hours / machines.loads.hours[steps.machine]
    )
    kept = planned + np.bincount(steps.machine, more, planned.size)
    is_needed = ((planned <= limit) & (kept > limit))[steps.machine] & (more > 0)
    return np.bincount(steps.item, is_needed, is_near.size) > 0
