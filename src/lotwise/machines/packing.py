"""Find slots on a machine so full that no item can move alone.

Items are placed one after another, the longest first, in every way that overfills no period. Of
those partial arrangements a beam of the most promising goes on. With few items that is nearly all.
"""

from collections.abc import Iterator

import numpy as np

from lotwise.machines.layout import Layout, Places, Workload
from lotwise.model.arrays import Floats, Ints

_WORK, _FINISHED = 60_000_000, 150  # Arrangements × places × periods, over all the items.


def pack(workload: Workload, periods: Floats, places: Places, to_beat: float) -> Iterator[Layout]:
    """The cheapest layouts that a beam search finds, over these base periods."""
    uses, size = workload.uses(periods, places.ks), len(workload.best_cycles)
    loads = uses.busy / periods[:, None]
    costs = np.where(loads > 1, np.inf, uses.cost)
    means = loads / places.ks
    price = _time_prices(costs, means, to_beat)
    priced = costs + price[:, None] * means
    # With time at its price, this bounds the cost from below. Each choice adds its `extra`.
    bound = priced.min(axis=2).sum(axis=0) - price
    extra = priced - priced.min(axis=2, keepdims=True)
    to_beat *= periods[1] / periods[0]  # A shorter period than the one tried may do.
    width = max(_WORK // (size * places.periods.size), 50)

    tried: Ints = np.flatnonzero(bound < to_beat)
    bound, filled = bound[tried], np.zeros((tried.size, places.ks[-1]))
    chosen = np.zeros((tried.size, size), np.uint8)
    order = np.argsort(-workload.share)
    for done, item in enumerate(order):
        load = loads[item][tried][:, places.level]
        bounds = bound[:, None] + extra[item][tried][:, places.level]
        rows, place = np.nonzero((_peaks(filled, places) + load <= 1) & (bounds < to_beat))
        load, bound, tried = load[rows, place], bounds[rows, place], tried[rows]
        k = places.ks[places.level[place]]
        sums = (filled @ places.periods.T)[rows, place]
        squares = (filled**2).mean(axis=1)[rows] + (2 * sums / len(filled.T) + load / k) * load
        spread = squares - (filled.mean(axis=1)[rows] + load / k) ** 2
        kept = _promising(bound, spread / max(workload.share[order[done + 1 :]].sum(), 1e-9), width)
        rows, place, bound, tried = rows[kept], place[kept], bound[kept], tried[kept]
        filled, chosen = filled[rows] + load[kept, None] * places.periods[place], chosen[rows]
        chosen[:, item] = place
    total = costs[np.arange(size), tried[:, None], places.level[chosen]].sum(axis=1)
    for row in np.argsort(total)[:_FINISHED].tolist():
        yield workload.placed(uses, places, chosen[row], tried[row], periods[tried[row]])


def _time_prices(costs: Floats, means: Floats, scale: float) -> Floats:
    """For each base period, the price at which the items' own choices just fit on average."""
    low, high = (np.full(costs.shape[1], scale * end) for end in (1e-6, 1e6))
    for _ in range(20):
        price = np.sqrt(low * high)
        choice = (costs + price[:, None] * means).argmin(axis=2, keepdims=True)
        is_full = np.take_along_axis(means, choice, 2).sum(axis=(0, 2)) > 1
        low, high = np.where(is_full, price, low), np.where(is_full, high, price)
    return high


def _peaks(filled: Floats, places: Places) -> Floats:
    """The load of the fullest period of each place."""
    parts = [filled]
    for width in places.ks[-2::-1]:
        parts.append(np.maximum(parts[-1][:, :width], parts[-1][:, width:]))
    return np.hstack(parts[::-1])


def _promising(bound: Floats, spread: Floats, width: int) -> Ints:
    """The arrangements to go on with.

    Cheap ones may prove too uneven to finish, so they are ranked by several mixes of the two.
    """
    # Arrangements that only differ in where they start agree in both figures.
    distinct = np.unique((np.log(np.abs(bound)) + 1e3 * spread).round(11), return_index=True)[1]
    if distinct.size <= width:
        return distinct
    cost, uneven = (
        values[distinct] / max(values[distinct].std(), 1e-300) for values in (bound, spread)
    )
    kept = np.zeros(distinct.size, bool)
    for weight in (0.1, 1, 10, 100):
        score = np.where(kept, np.inf, cost + weight * uneven)
        kept[np.argpartition(score, width // 4)[: width // 4]] = True
    return np.compress(kept, distinct)
