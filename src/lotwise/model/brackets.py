"""Price and freight breaks. Each bracket is a limit for the solver, and the cheapest one wins.

Prices only fall with the quantity, so a bracket needs no upper end: a plan beyond it would do
still better in the next.
"""

from collections.abc import Callable
from dataclasses import replace
from itertools import product

import numpy as np

from lotwise.model.arrays import (
    CHEAPER,
    INFINITY,
    ROUNDING,
    ZERO,
    Floats,
    Ints,
    pick,
    where,
)
from lotwise.model.cost import Optimum, Prices
from lotwise.model.limits import round_up
from lotwise.model.policies.policy import Policy
from lotwise.model.task import Freight, Task

Solve = Callable[[Policy, Task], Optimum]
_NO_PRICES = Prices(ZERO, ZERO, ZERO, ZERO, ZERO, ZERO)


def over_prices(policy: Policy, task: Task, solve: Solve) -> Optimum:
    """The cheapest plan over all price brackets.

    An all-units break sets a least lot. An incremental one makes a lot cost price·Q + charge.
    """
    best, offer = _with_backlog(policy, task, solve), task.price_list
    if offer is None:
        return best
    lowest, limits = offer.breaks.price(offer.base, INFINITY), task.limits
    best = best.plus(offer.volume * (offer.base - lowest))
    for start, price, charge in offer.breaks.brackets(offer.base):
        low = np.maximum(
            limits.low, np.where(offer.is_incremental, 0, round_up(start, limits.step))
        )
        is_open = limits.wanted & np.isfinite(start) & (low <= limits.high * (1 + ROUNDING))
        if not (rows := where(is_open, best.cost.size)).size:
            continue
        prices = task.prices.plus(offer.per_price, price - offer.base)
        if (charge := charge * offer.is_incremental).any():
            charged = _NO_PRICES.plus(offer.per_price, charge)
            prices = replace(prices, setup=prices.setup + offer.volume * charge, charged=charged)
        bracket = replace(task, prices=prices, limits=replace(limits, low=low), price_list=None)
        beyond = offer.volume * (price - lowest)
        candidate = _with_backlog(policy, pick(bracket, rows), solve).plus(pick(beyond, rows))
        best = best.or_cheaper(candidate, rows)
    return best


def _with_backlog(policy: Policy, task: Task, solve: Solve) -> Optimum:
    """The cheapest plan, with the best backlog where demand may wait.

    The best backlog depends a little on the lot, if the lot sets the price of stock.
    """

    def weighing(prices: Prices) -> Optimum:
        return solve(policy, replace(task, forms=policy.lowered(task.forms, task.cycle, prices)))

    prices, best = task.prices, weighing(task.prices)
    if policy.backordered and prices.charged and prices.waiting.any():
        for _ in range(3):
            best = best.or_cheaper(weighing(prices.plus(prices.charged, 1 / best.lot)))
    return best


def over_freight(policy: Policy, task: Task) -> Optimum:
    """The cheapest plan over all freight rates.

    A rate for the early delivery sets a least lot, and one for the others a floor on Q/n.
    """
    free, limits = policy.decide(task.cycle, task.forms, task.prices, task.limits), task.limits
    if task.later is None:
        return free

    def paid(subset: Task, plan: Optimum) -> Optimum:
        delivery = plan.lot / (plan.deliveries - policy.extra)
        return plan.plus(
            _cost(subset, subset.early, plan.lot) + _cost(subset, subset.later, delivery)
        )

    best = paid(task, free)
    earlies, laters = (
        [(floor, _cost(task, freight, floor)) for floor in (*_floors(freight), ZERO)]
        for freight in (task.early, task.later)
    )
    for (least, early), (floor, later) in product(earlies, laters):
        # A plan that earns just these rates costs at least the free one, and the freight.
        promising = (free.cost + early + later < best.cost * CHEAPER) & np.isfinite(least + floor)
        rows: Ints = np.flatnonzero(promising & (np.maximum(least, floor) <= limits.high * 1.001))
        if rows.size:
            low = np.maximum(limits.low, round_up(least, limits.step))
            subset = pick(replace(task, limits=replace(limits, low=low, floor=floor)), rows)
            candidate = policy.decide(subset.cycle, subset.forms, subset.prices, subset.limits)
            best = best.or_cheaper(paid(subset, candidate), rows)
    return best


def _floors(freight: Freight | None) -> list[Floats]:
    """The parts of a lot from which each rate is earned, for each of the buyers."""
    floors = freight.floors() if freight else ()
    return [row for floor in floors for row in (floor if floor.ndim > 1 else [floor])]


def _cost(task: Task, freight: Freight | None, part: Floats) -> Floats:
    """A year's freight beyond the lowest rate, or 0 if there are no freight breaks."""
    return task.mean(freight.cost(part)) if freight else ZERO
