"""Each item's own plan, as if its machine had nothing else to do, and a score that none beats."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from lotwise.model.arrays import Floats, Ints, pick
from lotwise.model.limits import round_up
from lotwise.ordering.dynamic import Levels, cheapest
from lotwise.ordering.problem import Orders, Outcome, Problem, is_better

_CELLS = 2_000_000  # Items times periods squared, at once.


def similar_items(problem: Problem) -> Iterator[Ints]:
    """Batches of columns to solve together, since the simpler kinds take less work."""
    kinds = 2 * (problem.backorder > 0) + (problem.buyer_holding > problem.holding)
    for kind in np.unique(kinds):
        columns = np.flatnonzero(kinds == kind)
        yield from np.array_split(columns, -(-columns.size * len(problem.demand) ** 2 // _CELLS))


def waiting_costs(problem: Problem) -> Floats:
    """The cost of a unit that waits for a period. It is infinite where none may."""
    return np.where(problem.backorder > 0, problem.backorder, np.inf)


def own_orders(problem: Problem) -> Orders:
    """The best orders for each item, if it had its machine to itself."""
    kept = Levels.of(problem, problem.hours)
    orders = cheapest(problem, kept, waiting_costs(problem))
    may_gain = (problem.buyer_holding < problem.holding) | (problem.lag > 0)
    if not may_gain.any():
        return orders
    shed = Levels.of(problem, problem.hours, sheds=True)
    if (columns := np.flatnonzero(may_gain & (kept.sent != shed.sent).any(axis=0))).size:
        subset = pick(problem, columns)
        keep_better(
            subset, orders, columns, cheapest(subset, pick(shed, columns), waiting_costs(subset))
        )
    return orders


def keep_better(subset: Problem, orders: Orders, columns: Ints, other: Orders) -> None:
    """Replace these columns of `orders` where `other` scores better.

    `subset` and `other` have those columns alone.
    """
    old, new = (Outcome.of(subset, plan).score for plan in (pick(orders, columns), other))
    wins = np.flatnonzero(is_better(new, old))
    orders.put(columns[wins], pick(other, wins))


def relaxed_scores(problem: Problem, free_scores: Floats) -> Floats:
    """A lower bound on each item's score, from a relaxation that is solved exactly.

    `free_scores` are the scores with unlimited hours.

    A multiple stays, unless it may pay to be late by part of one, or to make one more in order to
    be rid of another. For backorders with stock at the vendor there is no such problem.
    """
    may_wait = problem.backorder > 0
    gain = problem.holding - problem.buyer_holding / (1 + problem.lag)
    more = problem.good * problem.step
    may_shed = (more == 0) | (more * problem.holding < round_up(more, problem.pack) * gain)
    keeps = ~may_wait & ~(may_shed & (gain > 0) & (problem.pack > 0))
    none = np.full(problem.size, np.inf)
    step, pack = problem.step * keeps, problem.pack * keeps
    easy = replace(
        problem,
        step=step,
        pack=pack,
        low=step,
        first_low=problem.low * ~may_wait,
        high=none,
        truck=none,
    )
    is_capped = np.isfinite(np.minimum(problem.high, problem.truck))
    differs = (step != problem.low) | (pack != problem.pack) | is_capped
    scores = free_scores.copy()
    if (columns := np.flatnonzero(differs)).size:
        subset = pick(easy, columns).with_any_hours()
        scores[:, columns] = Outcome.of(subset, own_orders(subset)).score
    scores[2, may_wait & (problem.on_hand > 0)] = 0
    return scores
