"""The numbers of a result, from a lot and its deliveries."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from lotwise.model.arrays import ZERO, Floats
from lotwise.model.cost import PARTS, NamedRows, Optimum, parts
from lotwise.model.policies import Policy
from lotwise.model.task import Task
from lotwise.planning.plans import Plans
from lotwise.planning.serving import each_buyer
from lotwise.planning.tasks import prices_of
from lotwise.planning.variants import priced_for
from lotwise.plant.items import Items

_NOTHING = 1e-6  # Units.
_AT_BUYER = ("cost_buyer_holding", "cost_buffer", "cost_safety_stock", "cost_backorder")
_RISING = [name for name in PARTS if name.endswith(("holding", "buffer", "backorder"))]


def numbers_of(
    items: Items, policy: Policy, task: Task, best: Optimum, plans: Plans
) -> Iterator[NamedRows]:
    """The name and the values of each numeric result field."""
    cycle, lot, prices = task.cycle, best.lot, task.prices
    per_buyer = each_buyer(priced_for(items, lot))[0]
    if task.price_list:
        prices = replace(prices_of(per_buyer, cycle, policy), waiting=prices.waiting)
    if task.later:
        rate = _freight_rate(task, policy, best)
        per_buyer = per_buyer.changed(given=per_buyer.given | {"shipping_unit_cost": rate})
    opening = task.mean(best.opening)
    yield "lot_size", lot
    yield "deliveries", best.deliveries.sum(axis=0) if best.deliveries.ndim > 1 else best.deliveries
    yield "opening_stock", _units(lot * (_on_hand(task, best) if best.backlog.any() else opening))
    yield "cycle_days", lot / items["demand"] * (cycle.mean_good * items["days_per_year"])
    yield "safety_stock", items["safety_stock"]
    yield "planned_unit_cost", per_buyer["unit_cost"]
    yield "planned_shipping_unit_cost", task.mean(per_buyer["shipping_unit_cost"])
    yield from _with_sums(parts(per_buyer, cycle, prices, best), items, task, best, plans)
    if "falling_cost" in plans.numbers:
        yield "falling_cost", (prices.setup + task.mean(prices.shipment * best.deliveries)) / lot
        yield "opening_share", opening
        yield "largest_share", _most(best.largest)
    if "planned_backlog" in plans.numbers:
        waits = np.where(best.backlog > 0, 2 * best.waiting / best.backlog, 0) / cycle.mean_good
        days = lot / items["demand"] * items["days_per_year"]
        yield "planned_backlog", lot * task.mean(best.backlog)
        yield "longest_wait_days", days * _most(best.backlog)
        yield "waiting_share", task.mean(waits)
    if items.buyers:
        yield _by_buyer(items, task, "each_deliveries", best.deliveries)
        yield _by_buyer(items, task, "each_backlog", best.backlog * lot)
        yield "buyer_count", np.maximum(items.buyers.count, 1.0)


def _with_sums(
    costs: Iterable[NamedRows], items: Items, task: Task, best: Optimum, plans: Plans
) -> Iterator[NamedRows]:
    """The parts of the cost, and then what they add up to."""
    at_buyer = (*_AT_BUYER, "cost_shipping") if plans.options.buyer_ships else _AT_BUYER
    total = buyer = rising = by_buyer_total = at_each = ZERO
    for name, by_buyer in costs:
        yield name, (cost := task.mean(by_buyer))
        total = total + cost
        if name in at_buyer:
            buyer = buyer + cost
        if name in _RISING and "rising_cost" in plans.numbers:
            rising = rising + cost
        if items.buyers:
            by_buyer_total = by_buyer_total + by_buyer
            at_each = at_each + by_buyer if name in at_buyer else at_each
    yield from {"total_cost": total, "buyer_cost": buyer, "rising_cost": rising}.items()
    yield "vendor_cost", total - buyer
    if items.buyers:
        yield _by_buyer(items, task, "each_cost", by_buyer_total)
        yield _by_buyer(items, task, "each_buyer_cost", at_each)
        yield "lower_bound", total - np.fmax(best.cost - best.bound, 0)


def _units(stock: Floats) -> Floats:
    return stock * (stock > _NOTHING)


def _on_hand(task: Task, best: Optimum) -> Floats:
    """The opening stock that is left after the backlog, as a share of the lot."""
    return task.mean(np.maximum(task.mean(best.opening) - best.backlog, 0))


def _most(values: Floats) -> Floats:
    return values.max(axis=0) if values.ndim > 1 else values


def _freight_rate(task: Task, policy: Policy, best: Optimum) -> Floats:
    """The mean freight for a unit, over all deliveries."""
    freights = ((task.early, best.lot), (task.later, best.lot / (best.deliveries - policy.extra)))
    paid = sum((freight.units * freight.rate(part) for freight, part in freights if freight), ZERO)
    return paid / sum((freight.units for freight, _ in freights if freight), ZERO)


def _by_buyer(items: Items, task: Task, name: str, values: Floats) -> NamedRows:
    """A result with a column for each buyer. Of a cost or a backlog, each has its share."""
    assert items.buyers is not None
    shares = np.ones((1, 1)) if task.shares is None else task.shares
    table = np.zeros((items.size, items.buyers.width))
    table[:, : len(shares)] = (values * (shares if name != "each_deliveries" else shares > 0)).T
    return name, table
