"""Rules for a plant of any size, by sweeps down its levels.

A sweep gives each component the rule that looks cheaper, judged by a square-root law for what its
setups would cost its parents. Each sweep is then costed exactly, and whichever parts of the plant
it has made cheaper are taken over into the best choice so far.
"""

import numpy as np

from lotwise.model.arrays import CHEAPER, Floats, Mask
from lotwise.planning.rules.costing import Costing, Outcome

# What following is taken to cost in each sweep, beside its estimate. Several components may pay
# together for a larger lot of their parent, though none does alone, so it starts out too cheap.
_WALKS = ((1, 1, 1), (0, 0.5, 0.7, 0.85, 1, 1, 1), (0.8, 1, 1.2, 1, 1))


def swept(costing: Costing) -> Outcome:
    """A cheap choice of rules."""
    best = fitting(costing, costing.terms.must_follow[:, None], ())
    for walk in _WALKS if costing.is_free.any() else ():
        current = best
        for bias in walk:
            follows = _sweep(costing, current, bias)
            if not np.array_equal(follows, current.follows):
                current = fitting(costing, follows, (best, current))
                best = _better_parts(costing, best, current)
    return best


def fitting(costing: Costing, follows: Mask, known: tuple[Outcome, ...]) -> Outcome:
    """The outcome of one choice, with a fixed lot for each item that its parents' draws misfit."""
    outcome = costing.outcome(follows, [other.fixed for other in known])
    while outcome.misfits.any():
        outcome = costing.outcome(outcome.follows & ~outcome.misfits, [outcome.fixed])
    return outcome


def _sweep(costing: Costing, outcome: Outcome, bias: float) -> Mask:
    """A new choice, made from the top down with everything below each item as it is."""
    bill, terms, fixed = costing.bill, costing.terms, outcome.fixed
    follows, runs = outcome.follows[:, 0].copy(), fixed.runs[:, 0].copy()
    may_follow = terms.may_follow & costing.draws_fit(outcome.follows, fixed.lot)[:, 0]
    setup = costing.setup + fixed.followers_setup[:, 0]
    # How quickly an item's runs fall as each of them gets dearer. At its largest lot they cannot.
    can_grow = (fixed.lot[:, 0] < terms.largest) & (fixed.per_run[:, 0] > 0)
    give = np.where(can_grow, runs / fixed.per_run[:, 0], 0)
    for stage in bill.downwards:
        rows, parents = stage.items, bill.parent[stage.lines]
        their_runs, their_give = (stage.over_lines(np.add, of[parents]) for of in (runs, give))
        share = np.nan_to_num(setup[rows] * their_give / their_runs)
        setups = their_runs * setup[rows] * _eased(np.where(follows[rows], -share, share))
        is_cheaper = terms.following_cost[rows] + bias * setups < fixed.cost[rows, 0]
        follows[rows] = may_follow[rows] & (is_cheaper | terms.must_follow[rows])
        runs[rows] = np.where(follows[rows], their_runs, runs[rows])
        give[rows] = np.where(follows[rows], their_give, give[rows])
    return follows[:, None]


def _eased(share: Floats) -> Floats:
    """What it costs to make a run dearer by this share, beside doing so with the lot unchanged.

    The cost of an economic lot grows with the root of its setup cost.
    """
    return np.asarray(2 / (1 + np.sqrt(np.maximum(1 + share, 0))))


def _better_parts(costing: Costing, best: Outcome, other: Outcome) -> Outcome:
    """The cheaper of two choices, taken apart for each group of items that they differ on."""
    paid = (o.follows * (costing.setup[:, None] + o.followers_setup) for o in (best, other))
    differs = (np.not_equal(*paid) | (best.follows != other.follows))[:, 0]
    group = costing.bill.keep(differs[costing.bill.component]).families()
    before, after = (np.bincount(group, o.cost[:, 0])[group] for o in (best, other))
    follows = np.where((after < before * CHEAPER)[:, None], other.follows, best.follows)
    merged = fitting(costing, follows, (best, other))
    return min(best, merged, key=lambda outcome: _rank(costing, outcome))


def _rank(costing: Costing, outcome: Outcome) -> tuple[int, float]:
    """A key by which a choice that keeps the given rules comes first, and then a cheaper one."""
    return int((costing.terms.must_follow & ~outcome.follows[:, 0]).sum()), outcome.cost.sum()
