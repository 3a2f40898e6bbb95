"""What today's plan costs, who gains by leaving it, and what payment would share the gain."""

from dataclasses import replace

import numpy as np

from lotwise.columns import ALL_LIMITS, LOT_FOR_LOT, LOT_LIMITS, LOT_RULES
from lotwise.model.arrays import Floats, Ints, where
from lotwise.model.policies import (
    AFTER_REWORK,
    BEST,
    CONTINUOUS,
    EARLY_FIRST,
    JUST_IN_TIME,
    NAMES,
    RAMP_UP,
)
from lotwise.notices import Notice
from lotwise.planning.fields import EACH, EACH_TODAY, SAVINGS, SPLIT
from lotwise.planning.options import Options
from lotwise.planning.plans import Plans, result_fields
from lotwise.planning.reasons import Reasons
from lotwise.planning.remarks import Remark
from lotwise.planning.solver import Solver
from lotwise.plant.items import Items

_FIELDS = ("total_cost", "deliveries", "cycle_days", *SPLIT)


def current_policy(items: Items, planned: Ints) -> Ints:
    """The policy under which today's lot is costed: the named one, or the planned one.

    But early-first cannot make a single delivery, and ramp-up cannot serve buyers apart.
    """
    fewest, most = items.least("current_deliveries"), items.most("current_deliveries")
    assumed = np.where((planned == EARLY_FIRST) & (fewest == 1), AFTER_REWORK, planned)
    if items.buyers:
        assumed = np.where((planned == RAMP_UP) & (fewest < most), JUST_IN_TIME, assumed)
    return np.where(items.current_policy < 0, assumed, items.current_policy)


def add_savings(plans: Plans, solve: Solver) -> None:
    """Fill in today's cost and the savings, for the items that have a lot today."""
    items, options = plans.items, plans.options
    for name in plans.numbers.keys() & {*SAVINGS, *EACH_TODAY}:
        plans[name][:] = np.nan
    if not (rows := where(plans.ok & items.has("current_lot"), items.size)).size:
        return
    items = items.take(rows)
    planned = _policy_without_limit(items, plans.policy[rows], options, solve)
    policy = current_policy(items, planned)
    is_other = (items.current_policy < 0) & (policy != planned)
    current, broken = _cost_despite_limits(
        _today(items.under(policy)), options, solve, _fields(items)
    )
    _with_todays_setups(current)
    assumed = ~items.all_have("current_deliveries") & (policy != CONTINUOUS) & current.ok
    as_planned = (items.current_policy < 0) & (current.policy == planned)
    plans.remark(rows, as_planned & current.ok & (policy != CONTINUOUS), Remark.CURRENT_AS_PLANNED)
    plans.remark(rows, assumed, Remark.CURRENT_ASSUMED)
    plans.remark(rows, is_other & current.ok & (policy == AFTER_REWORK), Remark.CURRENT_SINGLE)
    plans.remark(rows, is_other & current.ok & (policy == JUST_IN_TIME), Remark.CURRENT_APART)
    plans.remark(rows, (current.policy != policy) & current.ok, Remark.CURRENT_SMALL)
    plans.remark(rows, broken & current.ok, Remark.CURRENT_BREAKS)
    text = "Today's plan cannot be costed as {value} (see {column}):"
    for code in np.unique(policy[~current.ok]).tolist():
        notice = Notice("current-refused", text, column="current_policy", value=NAMES[code])
        plans.row_notices.add(rows[~current.ok & (policy == code)], notice)
    plans.row_notices.update(current.refusals.reasons.moved(rows))
    for name, values in savings(*(current[name] - plans[name][rows] for name in SPLIT)).items():
        plans[name][rows] = values
    plans["current_cost"][rows] = current["total_cost"]
    plans["assumed_deliveries"][rows] = np.where(assumed, current["deliveries"], np.nan)
    if "each_saving" in plans.numbers:
        plans["each_current_deliveries"][rows] = current["each_deliveries"]
        for name in ("each_", "each_buyer_"):
            plans[f"{name}saving"][rows] = current[f"{name}cost"] - plans[f"{name}cost"][rows]


@np.errstate(all="ignore")
def todays_plans(items: Items, planned: Ints, options: Options, solve: Solver) -> Plans:
    """The plans that `add_savings` compares with, here with all their result fields."""
    policy = current_policy(items, _policy_without_limit(items, planned, options, solve))
    today = _today(items.under(policy))
    fields = result_fields(today.without("current_lot"))
    current, _ = _cost_despite_limits(today, options, solve, fields)
    _with_todays_setups(current)
    return current


def _policy_without_limit(items: Items, planned: Ints, options: Options, solve: Solver) -> Ints:
    """The policy that would be planned without max_load, which must not change today's plan."""
    planned = np.where(items.follows & (items.policy != BEST), items.policy, planned)
    if "hour_price" not in items.given:
        return planned
    unlimited = Plans(items.without("hour_price", "hours_charge"), options, _fields(items))
    unlimited.names_limits = False
    solve(unlimited)
    return np.where(unlimited.ok, unlimited.policy, planned)


def _fields(items: Items) -> list[str]:
    return [*_FIELDS, *EACH] if items.buyers else list(_FIELDS)


def _today(items: Items) -> Items:
    """The items held to today's lot and deliveries."""
    items = items.without("hour_price", "hours_charge", "followers_setup", "following_runs")
    if (follows := items.current_lot_rule == LOT_RULES.index(LOT_FOR_LOT)).any():
        items = items.set(following_runs=np.where(follows, items["current_runs"], np.nan))
    today = items.set(lot_size=items["current_lot"], deliveries=items["current_deliveries"])
    if not today.buyers or "current_deliveries" not in today.buyers.given:
        return today
    buyers = today.buyers.delivered(today.buyers.given["current_deliveries"])
    differ = items.least("current_deliveries") < items.most("current_deliveries")
    return today.changed(buyers=replace(buyers, together=buyers.together & ~differ))


def _with_todays_setups(current: Plans) -> None:
    """Take off the setups that are saved where one draw of a parent needs several lots."""
    items = current.items
    if "current_runs" in items.given:
        change = np.nan_to_num(
            items["setup_cost"] * (items["current_runs"] - current.runs_per_year)
        )
        for name in current.numbers.keys() & {"cost_setup", "vendor_cost", "total_cost"}:
            current[name][:] += change


def savings(vendor: Floats, buyer: Floats) -> dict[str, Floats]:
    """The result fields that follow from each side's saving.

    A payment is from the buyer to the vendor. Both gain from any between the two given.
    """
    saving = vendor + buyer
    return {
        "saving": saving,
        "vendor_saving": vendor,
        "buyer_saving": buyer,
        "payment_min": np.where(saving > 0, -vendor, np.nan),
        "payment_max": np.where(saving > 0, buyer, np.nan),
    }


def _cost_despite_limits(
    today: Items, options: Options, solve: Solver, fields: list[str]
) -> tuple[Plans, Ints]:
    """Today's plans, and a mask of those that break a limit.

    Each is costed within the limits, or else without those on the lot, or else without any.
    """
    current = Plans(today, options, fields)
    current.names_limits = False
    solve(current)
    broken = ~current.ok
    for dropped in (LOT_LIMITS, ALL_LIMITS):
        if not (rows := np.flatnonzero(~current.ok)).size:
            break
        eased = today.take(rows).without(*dropped)
        if dropped is ALL_LIMITS:
            options = replace(options, fractional=True)
            eased = eased.set(
                max_deliveries=np.fmax(eased.most("deliveries"), eased["max_deliveries"])
            )
        again = Plans(eased, options, current.numbers)
        solve(again)
        current.put(rows, again)
        current.ok[rows] = True
        current.refusals.reasons = Reasons()
        current.refusals.join(again.refusals, rows)
    return current, broken
