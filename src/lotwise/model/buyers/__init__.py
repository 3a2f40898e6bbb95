"""One lot for several buyers.

Served `together`, they are one buyer. Served `apart`, each has its own number of deliveries. For a
given lot those are found one by one (`joint`), so the search is along the lot alone (`lots`).
Only under just-in-time can they depend on each other, through the opening stock (`bend`).
"""

from dataclasses import replace

import numpy as np

from lotwise.model.arrays import Floats
from lotwise.model.buyers.bend import across_the_bend
from lotwise.model.buyers.joint import Joint
from lotwise.model.buyers.lots import cheapest
from lotwise.model.cost import Optimum, Prices
from lotwise.model.policies.policy import Policy
from lotwise.model.task import Task


def together(task: Task) -> Task:
    """The task of one buyer who stands for all: their mean prices, within the limits of each.

    Freight stays each buyer's own.
    """

    def pooled(prices: Prices) -> Prices:
        all_wait = _over_buyers(np.minimum, prices.waiting) > 0
        return replace(
            prices,
            shipment=task.mean(prices.shipment),
            buyer=task.mean(prices.buyer),
            waiting=task.mean(prices.waiting) * all_wait,
        )

    limits, offer = task.limits, task.price_list
    limits = replace(
        limits,
        shipment=_over_buyers(np.minimum, limits.shipment),
        least=_over_buyers(np.maximum, limits.least),
        fewest=_over_buyers(np.maximum, limits.fewest),
        most=_over_buyers(np.minimum, limits.most),
    )
    offer = offer and replace(offer, per_price=pooled(offer.per_price))
    return replace(task, prices=pooled(task.prices), limits=limits, price_list=offer)


def _over_buyers(how: np.ufunc, values: Floats) -> Floats:
    return how.reduce(values) if values.ndim > 1 else values


def apart(policy: Policy, task: Task) -> Optimum:
    """The cheapest plan in which each buyer has its own number of deliveries."""
    if len(task.forms) > 1:
        return across_the_bend(task)
    return Optimum.of(
        task.forms[0], *cheapest(Joint.of(task, task.forms[0], policy.extra)), policy.extra
    )
