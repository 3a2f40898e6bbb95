"""Plan items that have passed the checks, each under its policy."""

from dataclasses import replace

import numpy as np

from lotwise.model.arrays import CHEAPER, ZERO, Floats, Ints, Mask, Rows, take, where
from lotwise.model.cost import Prices, parts
from lotwise.model.cycle import Cycle
from lotwise.model.limits import Limits
from lotwise.model.policies import AFTER_REWORK, BEST, DELIVERING, JUST_IN_TIME, POLICIES
from lotwise.planning import feasibility
from lotwise.planning.binding import binding
from lotwise.planning.items import Items, Options
from lotwise.planning.plans import Plans
from lotwise.planning.refusals import Reasons, Refusals
from lotwise.planning.remarks import Remark


def solve(plans: Plans) -> None:
    """Fill in `plans` for the rows that it has not refused."""
    items, options = plans.items, plans.options
    plans.policy[:] = items.policy
    for code in np.flatnonzero(np.bincount(items.policy.ravel())).tolist():
        rows = where(plans.ok & (plans.policy == code), items.size)
        if rows.size and code == BEST:
            _solve_best(items.take(rows), options, plans, rows)
        elif rows.size:
            some = items if rows.size == items.size else items.take(rows)
            _solve_policy(some, code, options, plans, rows)
    plans.blank_refused()


def _solve_best(items: Items, options: Options, plans: Plans, rows: Ints) -> None:
    """The cheapest policy that has deliveries. A tie goes to the one listed first."""
    least = np.full(items.size, np.inf)
    reasons: Reasons = {}
    for code in DELIVERING:
        if POLICIES[code].published or not options.as_published:
            trial = Plans(items.under(code), options, plans.numbers)
            solve(trial)
            cheaper = trial["total_cost"] < least * CHEAPER
            least[cheaper] = trial["total_cost"][cheaper]
            plans.put(rows[cheaper], trial, cheaper)
            if code in (AFTER_REWORK, JUST_IN_TIME):  # The least demanding say what matters.
                reasons = trial.refusals.reasons
    plans.refusals.adopt({k: v for k, v in reasons.items() if np.isinf(least[k])}, rows)


def _solve_policy(items: Items, code: int, options: Options, plans: Plans, rows: Ints) -> None:
    policy, cycle = POLICIES[code], Cycle.of(items)
    limits = Limits.of(items, cycle, options.fractional)
    refusals = Refusals(items.size)
    if options.as_published:
        feasibility.check_published(items, policy, refusals)
    feasibility.check_speeds(items, cycle, policy, refusals)
    feasibility.check_limits(items, cycle, limits, policy, options, refusals)
    if refusals.reasons:
        plans.refusals.adopt(refusals.reasons, rows)
        if not (kept := np.flatnonzero(refusals.ok)).size:
            return
        items, rows = items.take(kept), rows[kept]
        cycle, limits, refusals = take(cycle, kept), take(limits, kept), Refusals(kept.size)

    prices = Prices.of(items, cycle)
    if not policy.fewest:
        prices = replace(prices, shipment=0 * prices.shipment)
    forms = policy.forms_for(cycle, options.as_published)
    best = policy.decide(cycle, forms, prices, limits)

    def cost_of(some: Items, picked: Ints) -> Floats:
        part = take(cycle, picked)
        eased = Limits.of(some, part, options.fractional)
        cut = [take(form, picked) for form in forms]
        return policy.decide(part, cut, take(prices, picked), eased).cost

    costs = parts(items, cycle, prices, best)
    total = sum(costs.values(), ZERO)
    at_buyer = ["cost_buyer_holding", "cost_buffer", "cost_safety_stock"]
    buyer = sum((costs[name] for name in at_buyer + ["cost_shipping"] * options.buyer_ships), ZERO)
    lot = best.lot
    numbers = costs | {
        "lot_size": lot,
        "deliveries": best.deliveries,
        "opening_stock": best.opening * lot,
        "cycle_days": lot / items["demand"] * (cycle.mean_good * items["days_per_year"]),
        "total_cost": total,
        "safety_stock": items["safety_stock"],
        "vendor_cost": total - buyer,
        "buyer_cost": buyer,
    }
    if "largest_share" in plans.numbers:
        falling = (prices.setup + prices.shipment * best.deliveries) / lot
        rising = sum(
            (cost for name, cost in costs.items() if name.endswith(("holding", "buffer"))), ZERO
        )
        numbers |= {"falling_cost": falling, "rising_cost": rising}
        numbers["largest_share"] = best.largest
    place: Rows = slice(None) if rows.size == plans.ok.size else rows
    for name in numbers.keys() & plans.numbers.keys():
        plans[name][place] = numbers[name]
    plans.limited_by[place] = binding(items, best, cost_of)
    for remark, mask in _remarks(items, code, options, lot, best.deliveries).items():
        plans.remark(place, mask, remark)

    failed = ~(np.isfinite(best.cost + total + numbers["cycle_days"]) & (lot < 2**53))
    if failed.any():
        feasibility.explain_failure(failed, items, cycle, limits, policy, refusals)
        plans.refusals.adopt(refusals.reasons, rows)


def _remarks(
    items: Items, code: int, options: Options, lot: Floats, deliveries: Floats
) -> dict[Remark, Mask]:
    free = (items["shipment_cost"] == 0) & ~items.has("deliveries")
    remarks = {
        Remark.FREE_SHIPMENTS: free & (deliveries == items["max_deliveries"]),
        Remark.TINY_DELIVERIES: (deliveries > lot) & (not options.fractional),
        Remark.NO_SAFETY_STOCK: (items["demand_sd"] > 0) & ~items.has("safety_stock"),
    }
    if POLICIES[code].improve:
        remarks[Remark.FLAT_RAMP] = items["buyer_holding_cost"] <= items["holding_cost"]
    return remarks
