"""The cheapest rules: proven in small families, and beyond single changes in middling ones.

A family is all the items that lines of a bill join. Families do not bear on each other, so many are
tried side by side, each with its own variant of the choice in every column.
"""

from collections.abc import Callable

import numpy as np

from lotwise.model.arrays import Floats, Ints, Mask, take
from lotwise.planning.rules.costing import Costing, Outcome
from lotwise.planning.rules.sweeps import fitting, swept

# The work is limited by items times choices, so that the result does not depend on the computer.
_MOST_CELLS = 600_000
_MOST_IN_FULL = 14  # Components with a rule to choose.
_MOST_ROUNDS = 25
_MOVES = 3  # For each free item, in `_neighbours`.
_GAIN = 1e-12  # Of a family's cost.

Variants = Callable[[Costing, Mask, Ints], Mask]


def cheapest_rules(costing: Costing) -> Outcome:
    """The cheapest choice of rules that is found."""
    best = swept(costing)
    family = costing.bill.families()
    size = np.bincount(family)[family]
    free = np.bincount(family, costing.is_free).astype(int)[family]
    in_full = (free > 0) & _affordable(free, np.where(free <= _MOST_IN_FULL, 2.0**free, np.inf))
    follows = best.follows.copy()
    for count in np.unique(free[in_full]).tolist():
        rows = np.flatnonzero(in_full & (free == count))
        follows[rows] = _improved(costing.among(rows), take(best, rows), _all_choices).follows
    is_open = (free > 0) & ~in_full
    is_open &= _affordable(size * free, np.where(is_open, _MOVES * free, 0))
    for width in np.unique(np.ceil(np.log2(free[is_open]))).tolist():
        rows = np.flatnonzero(is_open & (np.ceil(np.log2(free)) == width))
        follows[rows] = _descended(costing.among(rows), take(best, rows)).follows
    return fitting(costing, follows, (best,))


def _affordable(effort: Ints, choices: Ints) -> Mask:
    """The items whose families fit the limit on work, taken in the order of their `effort`."""
    efforts, place = np.unique(effort, return_inverse=True)
    return np.asarray(np.cumsum(np.bincount(place, choices, efforts.size))[place] <= _MOST_CELLS)


def _descended(costing: Costing, outcome: Outcome) -> Outcome:
    """The outcome after changes to single items and branches, until none of them gains."""
    for _ in range(_MOST_ROUNDS):
        before, outcome = outcome, _improved(costing, outcome, _neighbours)
        if np.array_equal(before.follows, outcome.follows):
            break
    return outcome


def _improved(costing: Costing, outcome: Outcome, variants: Variants) -> Outcome:
    """The outcome with the cheapest of these variants in each family."""
    family = np.unique(costing.bill.families(), return_inverse=True)[1]
    follows = variants(costing, outcome.follows, _turns(family, costing.is_free))
    gains = _gains(costing, outcome, follows, family)
    # Changes that gain alone mostly gain together, so the best two, four and so on are tried too.
    order = np.argsort(-gains, axis=1, kind="stable")[:, : max((gains > 0).sum(axis=1).max(), 1)]
    changes = np.take_along_axis(follows != outcome.follows, order[family], axis=1)
    changes &= (np.take_along_axis(gains, order, axis=1) > 0)[family]
    counts = np.unique(np.minimum(2 ** np.arange(12), order.shape[1]))
    follows = outcome.follows ^ np.logical_or.accumulate(changes, axis=1)[:, counts - 1]
    gains = _gains(costing, outcome, follows, family)
    chosen = np.take_along_axis(follows, gains.argmax(axis=1)[family, None], axis=1)
    return costing.outcome(chosen, [outcome.fixed])


def _gains(costing: Costing, outcome: Outcome, follows: Mask, family: Ints) -> Floats:
    """What each family saves under each choice, beyond rounding error."""
    tried = costing.outcome(follows, [outcome.fixed])
    saved = np.where(tried.misfits, -np.inf, outcome.cost * (1 - _GAIN) - tried.cost)
    order = np.argsort(family, kind="stable")
    return np.add.reduceat(saved[order], np.unique(family[order], return_index=True)[1])


def _turns(family: Ints, is_free: Mask) -> Ints:
    """A number from 0 for each free item within its family, and -1 for the others."""
    turns, rows = np.full(family.size, -1), np.flatnonzero(is_free)
    rows = rows[np.argsort(family[rows], kind="stable")]
    turns[rows] = np.arange(rows.size) - np.searchsorted(family[rows], family[rows])
    return turns


def _all_choices(costing: Costing, follows: Mask, turns: Ints) -> Mask:
    bits = np.arange(2 ** (turns.max() + 1)) >> np.maximum(turns, 0)[:, None] & 1
    return np.where(turns[:, None] >= 0, bits > 0, follows)


def _neighbours(costing: Costing, follows: Mask, turns: Ints) -> Mask:
    """For each free item: the other rule for it alone, for its branch, and for its siblings."""
    bill, is_free = costing.bill, costing.is_free[:, None]
    alone = turns[:, None] == np.arange(turns.max() + 1)
    to_follow, to_fix = alone & ~follows, alone & follows

    def with_branches(rows: Mask) -> Mask:
        rows = rows.copy()
        for stage in bill.downwards:
            rows[stage.items] |= stage.over_lines(np.maximum, rows[bill.parent[stage.lines]]) > 0
        return rows

    def with_siblings(rows: Mask) -> Mask:
        parents, siblings = np.zeros_like(rows), rows.copy()
        for stage in bill.upwards:
            parents[stage.items] = stage.over_lines(np.maximum, rows[bill.component[stage.lines]])
        for stage in bill.downwards:
            siblings[stage.items] = stage.over_lines(np.maximum, parents[bill.parent[stage.lines]])
        return siblings

    choices = [
        np.where(is_free, (follows | widened(to_follow)) & ~widened(to_fix), follows)
        for widened in (np.copy, with_branches, with_siblings)
    ]
    return np.hstack(choices)
