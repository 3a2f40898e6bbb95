"""The least safety stock with which one plan reaches a fill rate."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lotwise.model.arrays import Floats
from lotwise.planning.case import Case
from lotwise.safety.demand_path import MEMORIES, DemandPath
from lotwise.simulation.agents import Agents, Events
from lotwise.simulation.experiment import BATCHES, fill_rates
from lotwise.simulation.orders import Orders, events_per_cycle
from lotwise.simulation.spans import memory_years

_DELIVERIES, _EACH_CYCLE, _MOST_CYCLES, _MOST_PASSES = 40_000, 4, 300_000, 8
_MOST_PATHS, _CLOSE = 4, 0.2  # Go on until the unmet share is known within a fifth.


class Stock(NamedTuple):
    """A safety stock, with the shortages that remain in the cycles that were simulated."""

    units: float
    shortages: int  # Those that remain in the sample.
    cycles: int


def least_stock(case: Case, resolution: int | None, target: float) -> Stock:
    """The least safety stock with which a plan reaches the target fill rate."""
    samples: list[Events] = []
    for number in range(_MOST_PATHS):
        samples += sample(case, resolution, number, _DELIVERIES * (1 + number))
        deficit = np.concatenate([events.deficit.ravel() for events in samples])
        size = np.concatenate([events.size.ravel() for events in samples])
        units = stock_for(target, deficit, size, samples[0].is_flow)
        rates = _measured(case, samples, units)
        if not units or rates["fill_rate"] - rates["fill_rate_low"] <= _CLOSE * (1 - target):
            break
    return Stock(
        units if case.options.fractional else float(np.ceil(units - 1e-9)),
        int((deficit > units).sum()),
        sum(len(events.started) for events in samples),
    )


def reached(case: Case, resolution: int | None, units: float) -> dict[str, float]:
    """The fill rate of a safety stock and its interval, measured with fresh random numbers."""
    return _measured(case, sample(case, resolution, _MOST_PATHS, _DELIVERIES // 2), units)


def sample(
    case: Case, resolution: int | None, number: int, deliveries: int, passes: int = _MOST_PASSES
) -> list[Events]:
    """Simulated deliveries on one demand path.

    A pass over the path meets few of its orders at a bad moment, so there may be several.
    """
    demand_path = DemandPath.of(case, resolution, number)
    lot = case["lot_size"]
    count = events_per_cycle(case)
    remembered = MEMORIES * memory_years(case) * case.input("demand") / lot
    wanted = min(max(deliveries / min(count, _EACH_CYCLE), remembered), _MOST_CYCLES)
    cycles = int(max(min(wanted, 0.95 * demand_path.length / lot), BATCHES))
    passes = min(round(wanted / cycles), passes)
    followed = int(np.clip(round(deliveries / cycles / passes), 1, count))
    orders = Orders.typical(case, int(np.clip(deliveries / 4 / count, 16, 2048)))
    random = np.random.default_rng([case.options.seed, 2, number])
    return [
        Agents(case, demand_path, random, lot * (k * 0.618034 % 1)).sample(cycles, followed, orders)
        for k in range(passes)
    ]


def _measured(case: Case, samples: Sequence[Events], units: float) -> dict[str, float]:
    """The fill rate of a safety stock in these samples, with its interval.

    A batch is the same part of every pass, since those meet the same demand.
    """

    def batches(values: Floats) -> Floats:
        return np.add.reduceat(values.ravel(), np.arange(BATCHES) * values.size // BATCHES)

    unmet = np.sum([batches(events.unmet(units)) for events in samples], axis=0)
    good = np.sum([batches(events.size) for events in samples], axis=0)
    return fill_rates(case, unmet, good, sum(len(events.started) for events in samples))


def stock_for(target: float, deficit: Floats, size: Floats, is_flow: bool) -> float:
    """The least safety stock with which deliveries with these deficits meet the target."""
    allowed, short = (1 - target) * size.sum(), np.flatnonzero(deficit > 1e-7 * size)
    deficit, size = deficit[short], size[short]
    if is_flow:
        order = np.argsort(-deficit)
        beyond = np.searchsorted(np.cumsum(size[order]), allowed, "right")
        return float(np.append(deficit[order], 0)[beyond])
    # As the stock falls, a delivery's unmet units grow from its deficit until they are all of it.
    wholly = deficit - size
    wholly = np.sort(wholly[wholly > 0])
    kinks = np.sort(np.concatenate([deficit, wholly, [0]]))[::-1]
    growing = np.arange(1, kinks.size) - 2 * (wholly.size - np.searchsorted(wholly, kinks[:-1]))
    unmet = np.concatenate([[0], np.cumsum((kinks[:-1] - kinks[1:]) * growing)])
    return float(np.interp(allowed, unmet, kinks))
