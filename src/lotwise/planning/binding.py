"""Which limits bind: those whose removal would make the plan cheaper."""

from collections.abc import Callable

import numpy as np

from lotwise.columns import ALL_LIMITS
from lotwise.model.arrays import ALL, Floats, Ints, Mask, where
from lotwise.model.cost import Optimum, Prices
from lotwise.model.cycle import Cycle
from lotwise.model.limits import cycle_lot, setup_lot
from lotwise.planning.items import Items

BOUND_BY = (*ALL_LIMITS, "max_load")
# The text of limited_by for each set of limits, which has a bit for each of them.
LIMITED_BY = [
    ", ".join(name for bit, name in enumerate(BOUND_BY) if bits >> bit & 1)
    for bits in range(1 << len(BOUND_BY))
]


def bit_of(limit: str) -> np.uint8:
    return np.uint8(1 << BOUND_BY.index(limit))


def within_reach(
    items: Items, cycle: Cycle, prices: Prices, cost: Floats, as_published: bool
) -> dict[str, Mask]:
    """For each limit, the items that have it where a plan cheaper than `cost` could meet it.

    Such a plan pays for its setups, and for its stock at no less than the lower price.
    """
    found = {name: items.has(name) for name in ALL_LIMITS if name in items.given}
    if not found:
        return found
    rising = np.minimum(prices.vendor, prices.buyer) * cycle.stock_area * (not as_published)
    half = (cost + np.sqrt(np.maximum(cost * cost - 4 * prices.setup * rising, 0))) * 0.5001
    least, most = prices.setup / half, half / np.maximum(rising, 0)
    reach = {
        "min_lot": items["min_lot"] > least,
        "setup_hours": setup_lot(items, cycle) > least,
        "max_lot": items["max_lot"] < most,
        "max_shipment": items["max_shipment"] < most,
        "max_cycle_days": cycle_lot(items, cycle) < most,
    }
    return {name: mask & reach.get(name, ALL) for name, mask in found.items()}


def binding(
    items: Items, best: Optimum, present: dict[str, Mask], cost_of: Callable[[Items, Ints], Floats]
) -> Ints:
    """`present` is from `within_reach`. `cost_of(some items, their rows)` plans them again."""
    bits = np.zeros(items.size, np.uint8)
    at_most = best.deliveries >= items["max_deliveries"]
    present = present | {"max_deliveries": items.has("max_deliveries") | at_most}
    if not any((mask & (best.cost < np.inf)).any() for mask in present.values()):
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
