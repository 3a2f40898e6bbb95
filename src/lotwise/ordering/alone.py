"""Each item's own plan, as if its machine had nothing else to do, and a score that none beats."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from lotwise.model.arrays import Floats, Ints, pick
from lotwise.model.limits import round_up
from lotwise.ordering.dynamic import Levels, cheapest
from lotwise.ordering.problem import Orders, Outcome, Problem, is_better

_CELLS = 2_000_000  # Items times periods squared, at once.


def like_items(p: Problem) -> Iterator[Ints]:
    """They go together, since the simpler kinds take less work."""
    kinds = 2 * (p.backorder > 0) + (p.buyer_holding > p.holding)
    for kind in np.unique(kinds):
        columns = np.flatnonzero(kinds == kind)
        yield from np.array_split(columns, -(-columns.size * len(p.demand) ** 2 // _CELLS))


def waiting_costs(p: Problem) -> Floats:
    return np.where(p.backorder > 0, p.backorder, np.inf)


def own_orders(p: Problem) -> Orders:
    kept = Levels.of(p, p.hours)
    orders = cheapest(p, kept, waiting_costs(p))
    may_gain = (p.buyer_holding < p.holding) | (p.lag > 0)
    if not may_gain.any():
        return orders
    shed = Levels.of(p, p.hours, sheds=True)
    if (columns := np.flatnonzero(may_gain & (kept.sent != shed.sent).any(axis=0))).size:
        subset = pick(p, columns)
        keep_better(subset, orders, columns, cheapest(subset, pick(shed, columns), waiting_costs(subset)))
    return orders


def keep_better(some: Problem, orders: Orders, columns: Ints, other: Orders) -> None:
    """`some` and `other` are for these columns of the orders."""
    old, new = (Outcome.of(some, plan).score for plan in (pick(orders, columns), other))
    wins = np.flatnonzero(is_better(new, old))
    orders.put(columns[wins], pick(other, wins))


def easiest_scores(p: Problem, own: Floats) -> Floats:
    """Those of an easier problem, in which the programme is exact. `own` are those for any hours.

    A multiple stays, unless it may pay to be late by part of one, or to make one more in order to
    be rid of another. For backorders with stock at the vendor there is no such problem.
    """
    may_wait, gain = p.backorder > 0, p.holding - p.buyer_holding / (1 + p.lag)
    more = p.good * p.step
    may_shed = (more == 0) | (more * p.holding < round_up(more, p.pack) * gain)
    keeps, none = ~may_wait & ~(may_shed & (gain > 0) & (p.pack > 0)), np.full(p.size, np.inf)
    step, pack = p.step * keeps, p.pack * keeps
    easy = replace(
        p, step=step, pack=pack, low=step, first_low=p.low * ~may_wait, high=none, truck=none
    )
    differs = (step != p.low) | (pack != p.pack) | np.isfinite(np.minimum(p.high, p.truck))
    scores = own.copy()
    if (columns := np.flatnonzero(differs)).size:
        subset = pick(easy, columns).with_any_hours()
        scores[:, columns] = Outcome.of(subset, own_orders(subset)).score
    scores[2, may_wait & (p.on_hand > 0)] = 0
    return scores
