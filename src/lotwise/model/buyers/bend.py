"""Several buyers under just-in-time, where the opening stock is two lines in f = Σw/n.

Where it is the lower line, solving for each line is enough. Where it is the higher, any blend of
the two gives a lower bound, and as a rule one line's best plan lies where that line holds. If not,
we look for the best blend, and then branch on one buyer's number of deliveries after another.
With many buyers that has to stop somewhere, and what is left open gives the bound.
"""

from dataclasses import dataclass, replace

import numpy as np

from lotwise.model.arrays import INFINITY, ROUNDING, Floats, Ints, Mask, pick, where
from lotwise.model.buyers.joint import Joint
from lotwise.model.buyers.lots import Found, cheapest, keep_cheaper
from lotwise.model.cost import Optimum
from lotwise.model.limits import round_down, round_up
from lotwise.model.task import Task

_FEW = 4  # With no more buyers, it is quicker to branch at once.
_BLENDS, _ROUNDS, _MOST_BRANCHES = 7, 24, 240  # The last is over the number of buyers.


@dataclass(frozen=True)
class _Lines:
    """The cost curves for few deliveries and for many, and the gap between their opening stocks."""

    few: Joint
    many: Joint
    shares: Floats
    gap_flat: Floats
    gap_split: Floats

    def on_few(self, n: Floats) -> Mask:
        """A mask of the items for which, with these deliveries, the line for few holds."""
        gap = self.gap_flat + self.gap_split * (self.shares / n).sum(axis=0)
        return np.asarray(np.where(self.gap_split > 0, gap > 0, gap < 0))

    def attempt(self, blend: Floats, rows: Ints, best: Found) -> tuple[Floats, Floats]:
        """The least cost of a blend of the two lines, which is a lower bound, and its n.

        That plan's true cost is entered in `best`.
        """

        def blended(blend: Floats) -> Joint:
            def mixed(name: str, few: object, many: object) -> Floats:
                one, other = getattr(few, name), getattr(many, name)
                return np.asarray(other if one is other else other + blend * (one - other))

            a4, a5, a6 = (
                mixed(name, self.few.curve, self.many.curve) for name in ("a4", "a5", "a6")
            )
            curve = replace(self.many.curve, a4=a4, a5=a5, a6=a6)
            return replace(self.many, curve=curve, flat=mixed("flat", self.few, self.many))

        bound, lot, n = cheapest(blended(blend), best[0][rows])
        cost, lot = blended(1.0 * self.on_few(n)).choice(n, lot).cheapest(self.many.curve.step)
        keep_cheaper(best, rows, (cost, lot, n))
        return bound, n

    def within(self, fewest: Floats, most: Floats) -> "_Lines":
        """The same lines, with each buyer's deliveries held to this range."""
        curve = self.many.curve
        low = np.maximum(curve.low, round_up((curve.floor * fewest).max(axis=0), curve.step))
        high = np.minimum(curve.high, round_down((curve.cap * most).min(axis=0), curve.step))
        curve = replace(curve, fewest=fewest, most=most, low=low, high=high)
        return replace(self, many=replace(self.many, curve=curve))


def across_the_bend(task: Task) -> Optimum:
    """The cheapest plan for buyers who are served apart under just-in-time."""
    assert task.shares is not None
    (few, many), size = task.forms, task.shares.shape[1]
    lines = _Lines(
        Joint.of(task, few, 0), Joint.of(task, many, 0), task.shares,
        few.opening.flat - many.opening.flat, few.opening.split - many.opening.split,
    )  # fmt: skip
    best = np.full(size, np.inf), np.full(size, np.nan), np.ones(task.shares.shape)
    rows, blend = np.arange(size), np.zeros(size)
    bound, _ = lines.attempt(blend, rows, best)
    if (lower := where(~(lines.gap_split > 0), size)).size:
        pick(lines, lower).attempt(np.ones(lower.size), lower, best)
        bound[lower] = np.inf
    for turn in range(_BLENDS if len(task.shares) > _FEW else 0):
        if not (rows := rows[bound[rows] < best[0][rows] * (1 - ROUNDING)]).size:
            break
        subset, blend[rows] = pick(lines, rows), blend[rows] if turn else 1
        new_bound, n = subset.attempt(blend[rows], rows, best)
        bound[rows] = np.maximum(bound[rows], new_bound)
        blend[rows] = np.clip(blend[rows] + (subset.on_few(n) - 0.5) / 2**turn, 0, 1)
    left_open = _branched(lines, rows, blend, bound, best) if rows.size else INFINITY

    on_few = lines.on_few(best[2])
    first, second = (Optimum.of(form, *best, 0) for form in (few, many))
    opening, vendor = (
        np.where(on_few, getattr(first, name), getattr(second, name))
        for name in ("opening", "vendor")
    )
    return replace(first, opening=opening, vendor=vendor, bound=left_open)


def _branched(lines: _Lines, rows: Ints, blend: Floats, bounds: Floats, best: Found) -> Floats:
    """Improve `best` by branch and bound, and return each item's least bound that stays open."""
    buyers, left_open, bound = len(lines.shares), np.full(bounds.size, np.inf), bounds[rows]
    curve = pick(lines.many.curve, rows)
    fewest, most = (end + np.zeros((buyers, rows.size)) for end in (curve.fewest, curve.most))
    for _ in range(_ROUNDS):
        subset = pick(lines, rows).within(fewest, most)
        is_few, n = subset.on_few(fewest), fewest.copy()
        for trial_blend in (1.0 * is_few, 1.0 - is_few, *([blend[rows]] if buyers > _FEW else [])):
            if (open_ := np.flatnonzero(bound < best[0][rows] * (1 - ROUNDING))).size:
                new_bound, n[:, open_] = pick(subset, open_).attempt(
                    trial_blend[open_], rows[open_], best
                )
                bound[open_] = np.maximum(bound[open_], new_bound)
        # Fix the buyer that weighs most in f at its number, or else hold it to one side of that.
        weight = np.where(fewest < most, subset.shares / n, -1)
        is_chosen = np.arange(buyers)[:, None] == weight.argmax(axis=0)
        promising = (bound < best[0][rows] * (1 - ROUNDING)) & (weight.max(axis=0) > 0)
        sides = (fewest, n - 1), (n, n), (n + 1, most)
        fewest, most = (
            np.hstack([np.where(is_chosen, side[k], end) for side in sides])
            for k, end in enumerate((fewest, most))
        )
        rows, bound = np.tile(rows, 3), np.tile(bound, 3)
        kept = np.flatnonzero(np.tile(promising, 3) & (fewest <= most).all(axis=0))
        kept = kept[np.lexsort((bound[kept], rows[kept]))]
        rank = np.arange(kept.size) - np.searchsorted(rows[kept], rows[kept])
        dropped, kept = (
            kept[mask] for mask in (rank * buyers > _MOST_BRANCHES, rank * buyers <= _MOST_BRANCHES)
        )
        np.minimum.at(left_open, rows[dropped], bound[dropped])
        rows, bound, fewest, most = pick((rows, bound, fewest, most), kept)
        if not rows.size:
            break
    np.minimum.at(left_open, rows, bound)
    return left_open
