"""Which limits bind: those whose removal would make the plan cheaper."""

from collections.abc import Callable

import numpy as np

from lotwise.columns import ALL_LIMITS, BREAKS
from lotwise.model.arrays import Floats, Ints, Mask, where
from lotwise.model.cost import Optimum
from lotwise.model.policies import Policy
from lotwise.model.task import Task
from lotwise.plant.items import Items

BOUND_BY = (*ALL_LIMITS, "max_load", *BREAKS)
# The text of limited_by for each set of limits, which has a bit for each of them.
LIMITED_BY = [
    ", ".join(name for bit, name in enumerate(BOUND_BY) if bits >> bit & 1)
    for bits in range(1 << len(BOUND_BY))
]


def bit_of(limit: str) -> np.uint16:
    """The bit that stands for a limit in `Plans.limited_by`."""
    return np.uint16(1 << BOUND_BY.index(limit))


def binding(items: Items, best: Optimum, cost_of: Callable[[Items, Ints], Floats]) -> Ints:
    """For each item, the bits of the limits without which its plan would be cheaper.

    `cost_of(items, rows)` plans some of them again.
    """
    bits = np.zeros(items.size, np.uint16)
    present = {name: items.has(name) for name in ALL_LIMITS if items.gives(name)}
    if items.buyers and "max_shipment" in present:
        present["max_shipment"] = items.least("max_shipment") > 0
    at_most: Mask = best.deliveries >= items["max_deliveries"]
    at_most = np.asarray(at_most.any(axis=0)) if at_most.ndim > 1 else at_most
    present["max_deliveries"] = items.has("max_deliveries") | at_most
    if not any(mask.any() and (mask & (best.cost < np.inf)).any() for mask in present.values()):
        return bits
    count = np.broadcast_to(sum(mask.astype(np.int8) for mask in present.values()), items.size)

    def cost_without(rows: Ints, *names: str) -> Floats:
        eased = items.without(*set(names) - {"max_deliveries"})
        if "max_deliveries" in names:
            eased = eased.set(max_deliveries=np.maximum(2 * items["max_deliveries"], 1000))
        return cost_of(eased, rows) * (1 + 1e-12)

    if not (rows := where((count > 0) & np.isfinite(best.cost), items.size)).size:
        return bits
    free = np.full(items.size, np.inf)
    free[rows] = cost_without(rows, *present)
    bound = free < best.cost
    for name, mask in present.items():
        bit = bit_of(name)
        bits |= (bound & mask & (count == 1)) * bit
        if (rows := where(bound & mask & (count > 1), items.size)).size:
            bits[rows] |= (cost_without(rows, name) < best.cost[rows]) * bit
    # Two limits can hide each other. Then name those that would bind alone.
    hidden = bound & (bits == 0)
    for name, mask in present.items():
        if (rows := where(hidden & mask, items.size)).size:
            alone = cost_without(rows, *set(present) - {name}) > free[rows] * (1 + 1e-12)
            bits[rows[alone]] |= bit_of(name)
    return bits


def binding_breaks(policy: Policy, task: Task, best: Optimum) -> Ints:
    """The bits of the breaks that the next smaller lot would miss."""
    step, offer = task.limits.step, task.price_list
    less = np.where(step > 0, best.lot - step, best.lot * (1 - 1e-9))
    bits: Ints = np.zeros(best.lot.size, np.uint16)
    if offer:
        paid, higher = (offer.breaks.price(offer.base, lot) for lot in (best.lot, less))
        bits = ((paid < higher) & ~offer.is_incremental) * bit_of("price_breaks")
    for freight, n in ((task.early, 1), (task.later, best.deliveries - policy.extra)):
        if freight:
            is_dearer = np.atleast_2d(freight.rate(best.lot / n) < freight.rate(less / n)).any(
                axis=0
            )
            bits |= is_dearer * bit_of("freight_breaks")
    return np.asarray(bits * (task.limits.low < task.limits.high))
