"""Plan items that have passed the checks, each under its policy."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from lotwise.columns import INSTANT
from lotwise.model.arrays import (
    CHEAPER,
    NONE,
    ROUNDING,
    Floats,
    Ints,
    Mask,
    Rows,
    product_of,
    take,
    total_of,
)
from lotwise.model.cost import Form, Optimum, Prices, parts
from lotwise.model.cycle import Cycle
from lotwise.model.limits import Limits
from lotwise.model.policies import AFTER_REWORK, BEST, DELIVERING, JUST_IN_TIME, POLICIES
from lotwise.planning import feasibility
from lotwise.planning.binding import binding, bit_of, within_reach
from lotwise.planning.items import Items
from lotwise.planning.plans import Plans
from lotwise.planning.refusals import Reasons, Refusals
from lotwise.planning.remarks import Remark

Solver = Callable[[Plans], None]
_NOTHING = 1e-6  # Units.


def solve(plans: Plans) -> None:
    """Fill in `plans` for the rows that it has not refused."""
    items = plans.items
    plans.policy[:] = items.policy
    for code in np.flatnonzero(np.bincount(items.policy.ravel())).tolist():
        wanted = plans.ok & (items.policy == code) if items.policy.ndim else plans.ok.copy()
        if code != BEST and not items.policy.ndim and wanted.mean() > 0.7:
            # To work out a few rows in vain is quicker than to pick out the others.
            _solve_policy(items, code, plans, np.arange(items.size), ~wanted)
        elif (rows := np.flatnonzero(wanted)).size and code == BEST:
            solve_best(items.take(rows), plans, rows)
        elif rows.size:
            _solve_policy(items.take(rows), code, plans, rows)
    plans.blank_refused()


def solve_best(items: Items, plans: Plans, rows: Ints, solver: Solver = solve) -> None:
    """The cheapest policy that has deliveries. A tie goes to the one listed first."""
    least, options = np.full(items.size, np.inf), replace(plans.options, strict_policy=True)
    reasons: Reasons = {}
    asides: Reasons = {}
    items.defects()  # Worked out once, for all the policies.
    for code in DELIVERING:
        if POLICIES[code].published or not options.as_published:
            trial = Plans(items.under(code), options, plans.numbers)
            tells = code == (AFTER_REWORK if options.as_published else JUST_IN_TIME)
            trial.refusals.is_quiet = not tells  # The least demanding policy says what matters.
            solver(trial)
            cost = trial["total_cost"]
            if "hour_price" in items.given:
                runs = items["days_per_year"] / trial["cycle_days"]
                cost = cost + items["hour_price"] * items["setup_hours"] * runs
            cheaper = np.flatnonzero(cost < least * CHEAPER)
            least[cheaper] = cost[cheaper]
            plans.put(rows[cheaper], trial, cheaper)
            reasons = trial.refusals.reasons if tells else reasons
            if trial.asides or asides:
                asides |= {k: trial.asides.get(k, ()) for k in cheaper.tolist()}
    plans.asides |= {int(rows[k]): said for k, said in asides.items() if said}
    plans.refusals.adopt({k: v for k, v in reasons.items() if np.isinf(least[k])}, rows)


def _solve_policy(items: Items, code: int, plans: Plans, rows: Ints, left_out: Mask = NONE) -> None:
    policy, cycle, options = POLICIES[code], Cycle.of(items), plans.options
    limits = Limits.of(items, cycle, options.fractional)
    refusals = Refusals(items.size, left_out, plans.refusals.is_quiet)
    if options.as_published:
        feasibility.check_published(items, policy, refusals)
    feasibility.check_speeds(items, cycle, policy, refusals)
    feasibility.check_limits(items, cycle, limits, policy, options, refusals)
    if not refusals.ok.any():
        return plans.refusals.join(refusals, rows)
    limits = replace(limits, wanted=refusals.ok.copy())

    prices = Prices.of(items, cycle)
    if not policy.fewest:
        prices = replace(prices, shipment=0 * prices.shipment)
    forms = policy.forms_for(cycle, options.as_published)
    hours = product_of([items["hour_price"], items["setup_hours"]])
    weighed = prices
    if hours.any():
        weighed = replace(prices, setup=prices.setup + hours * items["demand"] / cycle.mean_good)
    best = policy.decide(cycle, forms, weighed, limits)

    def cost_of(some: Items, picked: Ints) -> Floats:
        part = take(cycle, picked)
        eased = Limits.of(some, part, options.fractional)
        cut = [take(form, picked) for form in forms]
        return policy.decide(part, cut, take(weighed, picked), eased).cost

    numbers = _numbers(items, cycle, prices, best, plans)
    place: Rows = slice(None) if rows.size == plans.ok.size else rows
    for name in numbers.keys() & plans.numbers.keys():
        plans[name][place] = numbers[name]
    if plans.names_limits:
        near = within_reach(items, cycle, weighed, best.cost, options.as_published)
        plans.limited_by[place] = binding(items, best, near, cost_of)
        if hours.any():
            is_moved = best.lot != policy.decide(cycle, forms, prices, limits).lot
            plans.limited_by[place] |= is_moved * bit_of("max_load")
    for remark, mask in _remarks(items, best.deliveries).items():
        plans.remark(place, mask, remark)

    is_sound = np.isfinite(best.cost + numbers["total_cost"] + numbers["cycle_days"])
    failed = refusals.ok & ~(is_sound & (best.lot < 2**53))
    if policy.extra > 0:
        empty = refusals.ok & _has_empty_delivery(items, cycle, limits, forms[0], best.lot, failed)
        if options.strict_policy:
            feasibility.refuse_empty_delivery(empty, refusals)
        elif (picked := np.flatnonzero(empty)).size:
            failed[picked], plans.policy[rows[picked]] = False, AFTER_REWORK
            plans.limited_by[rows[picked]] = 0
            plans.remarks[rows[picked]] = Remark.NO_EARLY_DELIVERY
            _solve_policy(items.take(picked), AFTER_REWORK, plans, rows[picked])
    if failed.any():
        feasibility.explain_failure(failed, items, cycle, limits, policy, refusals)
    plans.refusals.join(refusals, rows)


def _numbers(
    items: Items, cycle: Cycle, prices: Prices, best: Optimum, plans: Plans
) -> dict[str, Floats]:
    costs = parts(items, cycle, prices, best)
    total = total_of(costs.values())
    at_buyer = ["cost_buyer_holding", "cost_buffer", "cost_safety_stock"]
    buyer = total_of(
        costs[name] for name in at_buyer + ["cost_shipping"] * plans.options.buyer_ships
    )
    lot = best.lot
    opening = best.opening * lot
    numbers = costs | {
        "lot_size": lot,
        "deliveries": best.deliveries,
        "opening_stock": opening * (opening > _NOTHING),
        "cycle_days": lot / items["demand"] * (cycle.mean_good * items["days_per_year"]),
        "total_cost": total,
        "safety_stock": items["safety_stock"],
        "vendor_cost": total - buyer,
        "buyer_cost": buyer,
    }
    if "falling_cost" in plans.numbers:
        falling = (prices.setup + prices.shipment * best.deliveries) / lot
        rising = total_of(
            cost for name, cost in costs.items() if name.endswith(("holding", "buffer"))
        )
        numbers |= {"falling_cost": falling, "rising_cost": rising}
        numbers |= {"opening_share": best.opening, "largest_share": best.largest}
    return numbers


def _has_empty_delivery(
    items: Items, cycle: Cycle, limits: Limits, form: Form, lot: Floats, failed: Mask
) -> Mask:
    """Under early-first: the early one, or with no plan at all, the later ones of any lot."""
    is_instant = cycle.mean_busy <= items["demand"] * (2 / INSTANT)
    is_early = (lot * cycle.mean_busy < limits.least * (1 - ROUNDING)) | is_instant
    if not failed.any():
        return is_early
    later = np.maximum(limits.fewest - 1, 1)
    return np.where(failed, limits.high * form.spread < later * limits.least, is_early)


def _remarks(items: Items, deliveries: Floats) -> dict[Remark, Mask]:
    free = (items["shipment_cost"] == 0) & ~items.has("deliveries")
    return {
        Remark.FREE_SHIPMENTS: free & (deliveries == items["max_deliveries"]),
        Remark.NO_SAFETY_STOCK: (items["demand_sd"] > 0) & ~items.has("safety_stock"),
        Remark.NO_FIT: ~items.has("hour_price") & ("hour_price" in items.given),
    }
