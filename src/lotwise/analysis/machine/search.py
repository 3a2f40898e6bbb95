"""Choose the base period, and each item's multiple and period.

Time in each period has a price that climbs steeply as the period fills. One item after another
moves to the multiple and period that cost it least at those prices. The prices rise while some
period is overfull and fall while none is, and they sharpen as the search goes on. Many base
periods are tried side by side. The likeliest arrangements are each given their exact best base
period among those that they fit in, so the answer always holds.
"""

from dataclasses import dataclass, field

import numpy as np

from lotwise.analysis.machine.curves import Curves
from lotwise.model.arrays import Floats, Ints

LARGEST_MULTIPLE = 256


@dataclass(frozen=True, order=True)
class Layout:
    """Item i runs in the periods slots[i], slots[i] + multiples[i], and so on."""

    cost: float
    period: float = field(compare=False)
    multiples: Ints = field(compare=False)
    slots: Ints = field(compare=False)


@dataclass(frozen=True)
class Plant:
    """A run takes `setup` + `share`·cycle.

    `own` is each item's best cycle on its own, and `own_cost` what those plans can change.
    """

    curves: Curves
    setup: Floats
    share: Floats
    own: Floats
    own_cost: float

    def layout(self, multiples: Ints, slots: Ints) -> Layout:
        """The arrangement with the cheapest base period that holds every period's runs."""
        least = multiples.min()
        if least > 1 and len(set((slots % least).tolist())) == 1:
            multiples, slots = multiples // least, slots // least
        runs = runs_in(multiples, slots)
        free = 1 - (self.share * multiples) @ runs
        shortest = ((self.setup @ runs) / free).max() if free.min() > 0 else np.inf
        return Layout(*self.curves.best_period(multiples, shortest), multiples, slots)


def one_round(setup: Floats, share: Floats) -> float:
    """The shortest cycle that holds one run of every item."""
    return float(setup.sum() / (1 - share.sum()))


def runs_in(multiples: Ints, slots: Ints) -> Floats:
    """Whether each item (a row) runs in each period (a column) of the repeating schedule."""
    return np.asarray(np.arange(multiples.max()) % multiples[:, None] == slots[:, None])


def common_cycle(plant: Plant) -> Layout:
    size = len(plant.own)
    return plant.layout(np.ones(size, int), np.zeros(size, int))


def power_of_two(plant: Plant) -> Layout:
    best = common_cycle(plant)
    size, curves = len(plant.own), plant.curves
    if size == 1:
        return best
    roomy = one_round(plant.setup, plant.share)
    high = min(
        max(plant.own.max(), roomy) if np.isinf(best.cost) else 1.2 * best.period,
        curves.longest.min(),
    )
    low = max(
        plant.own.min() / 1.5, (plant.setup / (1 - plant.share)).max(), high / LARGEST_MULTIPLE
    )
    runs = int(np.clip(6000 / size, 16, 96))
    periods = np.geomspace(min(low, high / 2), high, runs)
    # An item with hardly any choice of cycle dictates the base period.
    tight = curves.longest[curves.longest < 1.2 * curves.shortest]
    dictated = np.outer(np.unique(tight)[:4], 0.5 ** np.arange(6)).ravel()
    best = min(best, _anneal(plant, np.concatenate([periods, dictated])))
    if np.isfinite(best.cost):
        best = min(best, _anneal(plant, best.period * np.geomspace(0.7, 1.3, runs)))
    return best


def _anneal(plant: Plant, periods: Floats) -> Layout:
    size, runs = len(plant.own), np.arange(len(periods))
    wanted = 2 * max(plant.own.max(), plant.curves.shortest.max()) / periods.min()
    levels = int(np.clip(np.ceil(np.log2(wanted)), 2, np.log2(LARGEST_MULTIPLE))) + 1
    span = 1 << (levels - 1)
    # Place p, from 1 up, is slot p − k of the multiple k, the largest power of two in p.
    places = np.arange(1, 2 * span)
    level = np.log2(places).astype(int)
    multiple, slot = 1 << level, places - (1 << level)
    member = runs_in(multiple, slot).astype(float)
    ks = 1 << np.arange(levels)
    cycles = periods[:, None] * ks
    loads = (plant.setup[:, None, None] + plant.share[:, None, None] * cycles) / periods[:, None]
    costs = np.array([plant.curves.costs(item, cycles) for item in range(size)])
    costs = np.where((loads > 1) | np.isinf(costs), 1e200 * ks, costs)
    scale = plant.own_cost

    random = np.random.default_rng(0)
    sweeps = int(np.clip(5000 / size, 10, 60))
    price = np.full((len(periods), 1), 0.01 * scale)
    chosen = np.zeros((size, len(periods)), int)
    held = np.zeros((size, len(periods), 1))
    filled, sums = np.zeros((len(periods), span)), np.zeros((len(periods), 2 * span))
    order = np.argsort(-(plant.setup + plant.share * plant.own))
    best, seen = Layout(np.inf, np.nan, np.ones(size, int), np.zeros(size, int)), set()
    for softness in np.geomspace(0.3, 0.01, sweeps):
        weights = np.expm1(np.minimum(loads / softness, 150)) * (price * softness / span)
        jitter = 1 + 1e-3 * random.random((len(periods), len(places)))
        for item in order:
            filled -= held[item] * member[chosen[item]]
            sums[:, span:] = np.exp(np.minimum((filled - 1) / softness, 150))
            for k in ks[-2::-1]:
                np.add(sums[:, 2 * k : 3 * k], sums[:, 3 * k : 4 * k], out=sums[:, k : 2 * k])
            # Within a multiple only the price differs, and it may be tiny beside the cost.
            rent = sums[:, 1:] * jitter
            cheapest = np.minimum.reduceat(rent, ks - 1, axis=1)
            pick = (costs[item] + cheapest * weights[item]).argmin(axis=1)
            chosen[item] = np.where(level == pick[:, None], rent, np.inf).argmin(axis=1)
            held[item, :, 0] = loads[item, runs, pick]
            filled += held[item] * member[chosen[item]]
        peak = filled.max(axis=1, keepdims=True)
        price = np.clip(price * np.where(peak > 1, 1.8, 0.6), 1e-6 * scale, 1e4 * scale)
        # Only the likeliest are worked out exactly. Overfull ones need a longer base period.
        rough = costs[np.arange(size)[:, None], runs, level[chosen]].sum(axis=0)
        for run in np.argsort(rough * np.maximum(peak.ravel(), 1))[: max(400 // size, 3)]:
            if (key := chosen[:, run].tobytes()) not in seen:
                seen.add(key)
                best = min(best, plant.layout(multiple[chosen[:, run]], slot[chosen[:, run]]))
    return best
