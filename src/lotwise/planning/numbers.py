"""The numbers of a result, from a lot and its deliveries."""

from dataclasses import replace

import numpy as np

from lotwise.model.arrays import Floats, product_of, total_of
from lotwise.model.cost import Optimum, parts
from lotwise.model.policies import Policy
from lotwise.model.task import Task
from lotwise.planning.items import Items
from lotwise.planning.plans import Plans
from lotwise.planning.serving import each_buyer
from lotwise.planning.tasks import prices_of
from lotwise.planning.variants import priced_for

_NOTHING = 1e-6  # Units.
_AT_BUYER = ("cost_buyer_holding", "cost_buffer", "cost_safety_stock", "cost_backorder")
_RISING = ("holding", "buffer", "backorder")


def numbers_of(
    items: Items, policy: Policy, task: Task, best: Optimum, plans: Plans
) -> dict[str, Floats]:
    cycle, lot, prices = task.cycle, best.lot, task.prices
    each = each_buyer(priced_for(items, lot))[0]
    if task.price_list:
        prices = replace(prices_of(each, cycle, policy), waiting=prices.waiting)
    if task.later:
        rate = _freight_rate(task, policy, best)
        each = each.changed(given=each.given | {"shipping_unit_cost": rate})
    own = parts(each, cycle, prices, best)
    at_buyer = [*_AT_BUYER, *["cost_shipping"] * plans.options.buyer_ships]
    costs = {name: task.mean(cost) for name, cost in own.items()}
    total, buyer = total_of(costs.values()), total_of(costs[name] for name in at_buyer)
    opening = task.mean(best.opening)
    stock = lot * (opening if not best.backlog.any() else _on_hand(task, best))
    numbers = costs | {
        "lot_size": lot,
        "deliveries": best.deliveries.sum(axis=0) if best.deliveries.ndim > 1 else best.deliveries,
        "opening_stock": stock * (stock > _NOTHING),
        "cycle_days": lot / items["demand"] * (cycle.mean_good * items["days_per_year"]),
        "total_cost": total,
        "safety_stock": items["safety_stock"],
        "vendor_cost": total - buyer,
        "buyer_cost": buyer,
        "planned_unit_cost": each["unit_cost"],
        "planned_shipping_unit_cost": task.mean(each["shipping_unit_cost"]),
    }
    if "falling_cost" in plans.numbers:
        numbers |= {
            "falling_cost": (prices.setup + task.mean(prices.shipment * best.deliveries)) / lot,
            "rising_cost": total_of(cost for k, cost in costs.items() if k.endswith(_RISING)),
            "opening_share": opening,
            "largest_share": _most(best.largest),
        }
    if "planned_backlog" in plans.numbers:
        waits = np.where(best.backlog > 0, 2 * best.waiting / best.backlog, 0) / cycle.mean_good
        days = lot / items["demand"] * items["days_per_year"]
        numbers |= {
            "planned_backlog": lot * task.mean(best.backlog),
            "longest_wait_days": days * _most(best.backlog),
            "waiting_share": task.mean(waits),
        }
    if items.buyers:
        each_number = {
            "each_deliveries": best.deliveries,
            "each_backlog": product_of(best.backlog, lot),
            "each_cost": total_of(own.values()),
            "each_buyer_cost": total_of(own[name] for name in at_buyer),
        }
        numbers |= {name: _by_buyer(items, task, name, v) for name, v in each_number.items()}
        numbers["buyer_count"] = np.maximum(items.buyers.count, 1.0)
        numbers["lower_bound"] = total - np.fmax(best.cost - best.bound, 0)
    return numbers


def _on_hand(task: Task, best: Optimum) -> Floats:
    return task.mean(np.maximum(task.mean(best.opening) - best.backlog, 0))


def _most(values: Floats) -> Floats:
    return values.max(axis=0) if values.ndim > 1 else values


def _freight_rate(task: Task, policy: Policy, best: Optimum) -> Floats:
    """The mean over all units."""
    hauls = ((task.early, best.lot), (task.later, best.lot / (best.deliveries - policy.extra)))
    paid = total_of(haul.units * haul.rate(part) for haul, part in hauls if haul)
    return paid / total_of(haul.units for haul, _ in hauls if haul)


def _by_buyer(items: Items, task: Task, name: str, values: Floats) -> Floats:
    """A column for each buyer. Of a cost or a backlog, a buyer has its own share."""
    assert items.buyers is not None
    shares = np.ones((1, 1)) if task.shares is None else task.shares
    table = np.zeros((items.size, items.buyers.width))
    table[:, : len(shares)] = (values * (shares if name != "each_deliveries" else shares > 0)).T
    return table
