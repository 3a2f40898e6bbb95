"""Find slots by putting a price on time.

Time in each period has a price that climbs steeply as the period fills. One item after another
moves to the slots that cost it least at those prices. The prices rise while some period is
overfull and fall while none is, and they sharpen as the search goes on. Many base periods are tried
side by side.
"""

from collections.abc import Iterator

import numpy as np

from lotwise.machines.layout import Layout, Places, Workload
from lotwise.model.arrays import Floats


def anneal(workload: Workload, periods: Floats, places: Places) -> Iterator[Layout]:
    """Layouts that are worth costing exactly, over these base periods."""
    size, tries = len(workload.best_cycles), np.arange(len(periods))
    ks, level, member = places.ks, places.level, places.periods.astype(np.float32)
    span, uses = int(ks[-1]), workload.uses(periods, ks)
    loads = np.minimum(uses.busy / periods[:, None], 2)
    costs = np.where((loads > 1) | np.isinf(uses.cost), 1e200 * ks, uses.cost)
    scale = workload.alone.cost.sum()

    random = np.random.default_rng(0)
    price = np.full((len(periods), 1), 0.01 * scale)
    chosen = np.zeros((size, len(periods)), int)
    held = np.zeros((size, len(periods), 1), np.float32)
    filled = np.zeros((len(periods), span), np.float32)
    summing = np.ascontiguousarray(member.T)
    elsewhere = np.where(level == np.arange(len(ks))[:, None], 0, np.inf).astype(np.float32)
    order = np.argsort(-(workload.setup + workload.share * workload.best_cycles))
    seen: set[tuple[bytes, int]] = set()
    for softness in np.geomspace(0.3, 0.01, int(np.clip(2500 / size, 25, 60))).tolist():
        weights = np.expm1(np.minimum(loads / softness, 150)) * (price * softness / span)
        jitter = 1 + 1e-3 * random.random((len(periods), len(level)), np.float32)
        for item in order:
            filled -= held[item] * member[chosen[item]]
            # Within a multiple only the rent differs, and it may be tiny beside the cost.
            time_price = np.exp(np.clip((filled - 1) / softness, -75, 75)) @ summing * jitter
            cheapest = np.minimum.reduceat(time_price, ks - 1, axis=1)
            pick = (costs[item] + cheapest * weights[item]).argmin(axis=1)
            chosen[item] = (time_price + elsewhere[pick]).argmin(axis=1)
            held[item, :, 0] = loads[item, tries, pick]
            filled += held[item] * member[chosen[item]]
        peak = filled.max(axis=1)
        price = np.clip(price * np.where(peak > 1, 1.8, 0.6)[:, None], 1e-6 * scale, 1e4 * scale)
        # Only the likeliest are worked out exactly. Overfull ones need a longer base period.
        setups = np.einsum("i,itp->tp", workload.setup, member[chosen]) / periods[:, None]
        free = 1 - filled + setups
        stretch = np.where(free > 0, setups / free, 1e9).max(axis=1)
        rough = costs[np.arange(size)[:, None], tries, level[chosen]].sum(axis=0)
        for run in np.argsort(rough * np.maximum(stretch, 1) ** 0.7)[: max(150 // size, 2)]:
            if (key := (chosen[:, run].tobytes(), run * workload.is_loose)) not in seen:
                seen.add(key)
                yield workload.placed(uses, places, chosen[:, run], run, periods[run])
