"""Choose the base period, and each item's slots.

Two searches offer arrangements. Each is given its exact best base period among those that it fits
in, so the answer always holds.
"""

from dataclasses import replace

import numpy as np

from lotwise.machines.annealing import anneal
from lotwise.machines.layout import Layout, Places, Workload
from lotwise.machines.packing import pack
from lotwise.model.arrays import Floats

_LEVELS, _PACKED_LEVELS = 7, 5  # Slots are at most 2⁶ periods apart, or 2⁴ when packing.
_FULL, _MOST_PACKED = 0.85, 24
_NEAR, _FAR_ABOVE = 1.04, 1.25  # Of the items' own costs. They say how much more search can gain.


def common_cycle(workload: Workload) -> Layout:
    """The layout in which every item runs in every period."""
    ones = np.ones(len(workload.best_cycles), int)
    return workload.layout(ones, 0 * ones, ones)


def power_of_two(workload: Workload) -> Layout:
    """The best layout that is found, with each item's slots a power of two apart."""
    best, curves = common_cycle(workload), workload.curves
    if len(workload.best_cycles) > 1:
        best = _search(workload, best)
    is_narrow = (curves.longest < 2 * curves.shortest).any()
    if np.isinf(best.cost) or (is_narrow and best.cost > _FAR_ABOVE * workload.alone.cost.sum()):
        best = _search(replace(workload, is_loose=True), best)
    return best


def _search(workload: Workload, best: Layout) -> Layout:
    """A layout that is no worse than `best`, by annealing, and by packing on a full machine."""
    size, curves = len(workload.best_cycles), workload.curves
    high = max(
        min(workload.best_cycles.max(), 8 * np.median(workload.best_cycles)),
        1.2 * workload.one_round,
    )
    high = min(high, curves.longest.min(), 1.2 * np.fmin(best.period, np.inf))
    low = max(
        workload.best_cycles.min() / 1.5, (workload.setup / (1 - workload.share)).max(), high / 256
    )
    tries = int(np.clip(2400 / size, 32, 96))
    periods = np.geomspace(min(low, high / 2), high, tries)
    # An item with hardly any choice of cycle dictates the base period.
    tight = np.unique(curves.longest[curves.longest < 1.2 * curves.shortest])[:4]
    dictated = np.outer(tight, 1 / np.array([1, 2, 3, 4, 5, 6, 8, 12, 16, 32])).ravel()

    def places(periods: Floats, most: int) -> Places:
        wanted = 2 * max(workload.best_cycles.max(), curves.shortest.max()) / periods.min()
        return Places(int(np.clip(np.ceil(np.log2(wanted)) + 1, 3, most)))

    def annealed(periods: Floats) -> Layout:
        return min([best, *anneal(workload, periods, places(periods, _LEVELS))])

    def packed(periods: Floats) -> Layout:
        to_beat = min(best.cost, 1e3 * workload.alone.cost.sum())
        return min([best, *pack(workload, periods, places(periods, _PACKED_LEVELS), to_beat)])

    best = annealed(np.concatenate([periods, dictated]))
    if np.isinf(best.cost) and size <= _MOST_PACKED:
        best = packed(np.concatenate([periods, dictated]))
    if np.isinf(best.cost):
        return best
    load = workload.share.sum() + (workload.setup / best.multiples).sum() / best.period
    is_easy = size > _MOST_PACKED and best.cost < _NEAR * workload.alone.cost.sum()
    best = annealed(best.period * np.geomspace(0.7, 1.3, 12 if is_easy else tries))
    if load > _FULL and size <= _MOST_PACKED:
        best = packed(np.geomspace(min(low, best.period / 2), 1.3 * best.period, 32))
        best = packed(best.period * np.geomspace(0.85, 1.15, 16))
    elif load > _FULL and best.cost > _FAR_ABOVE * workload.alone.cost.sum():
        best = annealed(best.period * np.geomspace(0.8, 1.2, tries))
    return best
