"""Plan items that have passed the checks, each under its policy."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from lotwise.columns import ALL_LIMITS, INSTANT
from lotwise.model.arrays import (
    CHEAPER,
    NONE,
    ROUNDING,
    Floats,
    Ints,
    Mask,
    Rows,
    fill,
    pick,
    where,
)
from lotwise.model.cycle import Cycle
from lotwise.model.policies import (
    AFTER_REWORK,
    BEST,
    CONTINUOUS,
    DELIVERING,
    JUST_IN_TIME,
    POLICIES,
)
from lotwise.model.task import Task
from lotwise.planning import feasibility
from lotwise.planning.binding import binding, binding_breaks, bit_of
from lotwise.planning.numbers import numbers_of
from lotwise.planning.plans import Plans
from lotwise.planning.reasons import Reasons
from lotwise.planning.refusals import Refusals
from lotwise.planning.remarks import Remark, remarks_on
from lotwise.planning.serving import each_buyer
from lotwise.planning.tasks import (
    decide,
    is_apart,
    limits_of,
    solver_groups,
    task_of,
    with_dearer_setups,
)
from lotwise.planning.variants import priced_for
from lotwise.plant.items import Items

Solver = Callable[[Plans], None]
# Beyond this share, all rows are solved and the others discarded. Not having to pick them out and
# put them back takes a fifth off the time for a million items.
_MOST_ROWS = 0.7
_OF_OWN_LOTS = ("following_runs", "deliveries", "backorder_cost", "transit_days", "demand_sd")
_OF_THE_VENDORS_STOCK = {"cost_vendor_holding", "rising_cost", "vendor_cost", "total_cost"}


def solve(plans: Plans) -> None:
    """Fill in `plans` for the rows that it has not refused."""
    items = plans.items
    plans.policy[:] = items.policy
    if (rows := where(plans.ok & items.follows, items.size)).size:
        _solve_followers(items.take(rows), plans, rows)
    for code in np.flatnonzero(np.bincount(items.policy.ravel())).tolist():
        is_wanted = plans.ok & (items.policy == code) & ~items.follows
        rows = np.flatnonzero(is_wanted)
        if rows.size and code == BEST:
            solve_best(items.take(rows), plans, rows)
        elif rows.size > _MOST_ROWS * items.size and not items.policy.ndim:
            _solve_policy(items, code, plans, np.arange(items.size), left_out=~is_wanted)
        elif rows.size:
            _solve_policy(items.take(rows), code, plans, rows)
    plans.blank_refused()


def _solve_followers(items: Items, plans: Plans, rows: Ints) -> None:
    """Plan these rows lot for lot. What is made as it is used lies in no stock."""
    lot = items["demand"] / (items["following_runs"] * Cycle.of(items).mean_good)
    free = items.without(*ALL_LIMITS, *_OF_OWN_LOTS).under(CONTINUOUS)
    free = free.set(lot_size=lot, holding_cost=0, rework_holding_cost=0, safety_stock=0)
    part = Plans(free, replace(plans.options, fractional=True, as_published=False), plans.numbers)
    part.names_limits, part.refusals.is_quiet = False, plans.refusals.is_quiet
    solve(part)
    # A lot is rounded up to its multiple, so half of one is left over on average.
    left_over = priced_for(items, lot)["holding_cost"] * fill(items["lot_multiple"], 0) / 2
    for name in part.numbers.keys() & _OF_THE_VENDORS_STOCK:
        part[name][:] += left_over
    for name in part.numbers.keys() & {"opening_stock", "opening_share"}:
        part[name][:] *= 0
    part.remarks[:] = Remark.FOLLOWS
    part.remark(slice(None), items["own_demand"] > 0, Remark.SOLD_FOLLOWS)
    plans.put(rows, part)
    plans.refusals.join(part.refusals, rows)


def solve_best(items: Items, plans: Plans, rows: Ints, solver: Solver = solve) -> None:
    """Plan these rows under the cheapest policy with deliveries. A tie goes to the first."""
    least, options = np.full(items.size, np.inf), replace(plans.options, strict_policy=True)
    reasons, row_notices = Reasons(), Reasons()
    bound = np.full(items.size, np.inf)
    items.defects()  # Worked out once, for all the policies.
    for code in reversed(DELIVERING):  # The last wins most often, so that little is copied twice.
        if POLICIES[code].published or not options.as_published:
            trial = Plans(items.under(code), options, plans.numbers)
            tells = code == (AFTER_REWORK if options.as_published else JUST_IN_TIME)
            trial.refusals.is_quiet = not tells  # The least demanding policy says what matters.
            solver(trial)
            cost = trial.weighed_cost
            bound = np.fmin(bound, trial.numbers.get("lower_bound", np.inf))
            cheaper = np.flatnonzero(wins := cost * CHEAPER <= least)
            least[cheaper] = cost[cheaper]
            plans.put(rows[cheaper], trial, cheaper)
            reasons = trial.refusals.reasons if tells else reasons
            row_notices = row_notices.only(~wins)
            row_notices.update(trial.row_notices.only(wins))
    if "lower_bound" in plans.numbers and not items.added_setup.any():
        plans["lower_bound"][rows] = bound
    plans.row_notices.update(row_notices.moved(rows))
    plans.refusals.reasons.update(reasons.only(np.isinf(least)).moved(rows))
    plans.ok[rows[np.isinf(least)]] = False


def _solve_policy(items: Items, code: int, plans: Plans, rows: Ints, left_out: Mask = NONE) -> None:
    """Plan these rows under one policy, a group of like items at a time."""
    groups = solver_groups(items)
    if not groups.ndim:
        return _solve_group(items, code, plans, rows, left_out)
    for group in np.unique(groups).tolist():
        if (picked := np.flatnonzero((groups == group) & ~left_out)).size:
            _solve_group(items.take(picked), code, plans, rows[picked])


def _solve_group(items: Items, code: int, plans: Plans, rows: Ints, left_out: Mask = NONE) -> None:
    """Plan these rows, which share a policy and a number of buyers, and enter the results."""
    policy, cycle, options = POLICIES[code], Cycle.of(items), plans.options
    task, apart = task_of(items, cycle, policy, options), bool(is_apart(items, policy).any())
    refusals = Refusals(items.size, left_out, plans.refusals.is_quiet)
    feasibility.check_combinations(items, policy, options, refusals)
    feasibility.check_speeds(items, cycle, policy, refusals)
    feasibility.check_limits(items, cycle, task.limits, policy, options, refusals)
    if not refusals.ok.any():
        return plans.refusals.join(refusals, rows)
    task = replace(task, limits=replace(task.limits, wanted=refusals.ok.copy()))
    weighed = with_dearer_setups(task, items, items.added_setup)
    best = decide(policy, weighed, apart)

    def cost_of(eased: Items, picked: Ints) -> Floats:
        trial = replace(weighed, limits=limits_of(*each_buyer(eased), weighed.cycle, options))
        return decide(policy, pick(trial, picked), apart).cost

    place: Rows = slice(None) if rows.size == plans.ok.size else rows
    is_valid = np.isfinite(best.cost) & (best.lot < 2**53)
    for name, values in numbers_of(items, policy, task, best, plans):
        if name in plans.numbers:
            plans[name][place] = values
        if name in ("total_cost", "cycle_days"):
            is_valid &= np.isfinite(values)
    if plans.names_limits:
        plans.limited_by[place] = binding(items, best, cost_of)
        if task.price_list or task.later:
            plans.limited_by[place] |= binding_breaks(policy, task, best)
        if weighed is not task and "hour_price" in items.given:
            unpriced = with_dearer_setups(task, items, items["followers_setup"])
            is_moved = best.lot != decide(policy, unpriced, apart).lot
            plans.limited_by[place] |= is_moved * bit_of("max_load")
    for remark, mask in remarks_on(items, policy, task, best, options).items():
        plans.remark(place, mask, remark)

    failed = refusals.ok & ~is_valid
    if policy.extra > 0:
        empty = refusals.ok & _has_empty_delivery(items, task, best.lot, failed)
        picked = np.flatnonzero(empty)
        if options.strict_policy:
            feasibility.refuse_empty_delivery(empty, refusals)
        elif picked.size:
            failed[picked], plans.policy[rows[picked]] = False, AFTER_REWORK
            plans.limited_by[rows[picked]] = 0
            plans.remarks[rows[picked]] = Remark.NO_EARLY_DELIVERY
            _solve_group(items.take(picked), AFTER_REWORK, plans, rows[picked])
    if failed.any():
        feasibility.explain_failure(failed, items, task, policy, refusals)
    plans.refusals.join(refusals, rows)


def _has_empty_delivery(items: Items, task: Task, lot: Floats, failed: Mask) -> Mask:
    """A mask of the items for which early-first would deliver less than a unit.

    That is the early delivery or, where there is no plan at all, the later ones of any lot.
    """
    cycle, limits = task.cycle, task.limits
    is_empty = lot * cycle.busy.mean < limits.least * (1 - ROUNDING)
    if failed.any():
        later = np.maximum(limits.fewest - 1, 1)
        is_thin = limits.high * task.forms[0].spread < later * limits.least
        is_empty = np.where(failed, is_thin, is_empty)
    is_instant = ~failed & (cycle.busy.mean <= items["demand"] * (2 / INSTANT))
    return is_instant | (is_empty.any(axis=0) if is_empty.ndim > 1 else is_empty)
