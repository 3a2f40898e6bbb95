"""Which limits bind: those whose removal would make the plan cheaper."""

from collections.abc import Callable

import numpy as np

from lotwise.columns import ALL_LIMITS, LIMITS
from lotwise.model.arrays import Floats, Ints, Mask, where
from lotwise.model.cost import Optimum
from lotwise.planning.items import Items

BOUND_BY = (*ALL_LIMITS, "max_load")
# The text of limited_by for each set of limits, which has a bit for each of them.
LIMITED_BY = [
    ", ".join(name for bit, name in enumerate(BOUND_BY) if bits >> bit & 1)
    for bits in range(1 << len(BOUND_BY))
]


def bit_of(limit: str) -> np.uint8:
    return np.uint8(1 << BOUND_BY.index(limit))


def binding(
    items: Items, best: Optimum, slow_setup: Mask, cost_of: Callable[[Items, Ints], Floats]
) -> Ints:
    """`slow_setup` is where setup_hours may bind. `cost_of(some items, their rows)` plans again."""
    bits = np.zeros(items.size, np.uint8)
    at_most = best.deliveries >= items["max_deliveries"]
    present = {name: items.has(name) for name in LIMITS if name in items.given}
    present["max_deliveries"] = items.has("max_deliveries") | at_most
    present["setup_hours"] = slow_setup
    if not any(mask.any() for mask in present.values()):
        return bits
    count = np.broadcast_to(sum(mask.astype(int) for mask in present.values()), items.size)

    def cost_without(rows: Ints, *names: str) -> Floats:
        some = items.take(rows)
        if "max_deliveries" in names:
            some = some.set(max_deliveries=np.maximum(2 * some["max_deliveries"], 1000))
        return cost_of(some.without(*set(names) - {"max_deliveries"}), rows) * (1 + 1e-12)

    if not (rows := where((count > 0) & np.isfinite(best.cost), items.size)).size:
        return bits
    free = np.full(items.size, np.inf)
    free[rows] = cost_without(rows, *present)
    bound = free < best.cost
    for name, mask in present.items():
        bit = bit_of(name)
        bits[bound & mask & (count == 1)] = bit
        if (rows := np.flatnonzero(bound & mask & (count > 1))).size:
            bits[rows[cost_without(rows, name) < best.cost[rows]]] |= bit
    # Two limits can hide each other. Then name those that would bind alone.
    hidden = bound & (bits == 0)
    for name, mask in present.items():
        if (rows := np.flatnonzero(hidden & mask)).size:
            alone = cost_without(rows, *set(present) - {name}) > free[rows] * (1 + 1e-12)
            bits[rows[alone]] |= bit_of(name)
    return bits
