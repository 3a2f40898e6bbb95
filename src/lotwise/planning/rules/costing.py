"""What a choice of rules costs the plant.

Each run of an item pays for the setups of the components that follow it, and of those that follow
them. So the cost is a sum over the items with fixed lots, each at its dearer setup, and a constant
for each follower. Arrays have a row for each item and a column for each choice.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from lotwise.columns import FIXED, LOT_FOR_LOT, LOT_RULES
from lotwise.model.arrays import ROUNDING, Floats, Ints, Mask, fill, take
from lotwise.model.cycle import Cycle
from lotwise.model.limits import Limits
from lotwise.planning.options import Options
from lotwise.planning.planner import plan_items
from lotwise.plant.bill import Bill
from lotwise.plant.items import Items


@dataclass(frozen=True)
class Fixed:
    """Items' best fixed lots, when each run also pays a `followers_setup`.

    `cost` has those setups in it. `per_run` is all that one run costs, with its deliveries.
    """

    followers_setup: Floats
    cost: Floats
    lot: Floats
    runs: Floats
    per_run: Floats


@dataclass(frozen=True)
class Outcome:
    """Some choices of rules, with each item's `runs` in a year and its part of the `cost`.

    An item that `misfits` follows, though a parent draws more or less than its lot may be.
    """

    follows: Mask
    fixed: Fixed
    runs: Floats
    cost: Floats
    misfits: Mask

    @property
    def followers_setup(self) -> Floats:
        return self.fixed.followers_setup

    @property
    def lot(self) -> Floats:
        return self.fixed.lot


@dataclass(frozen=True)
class Terms:
    """What holds for each item under any choice.

    One that `may_follow` has the `following_cost` besides its setups, and one that `must_follow`
    has that as its lot_rule. A follower's lots must lie from `least` to `most`, in good units. A
    fixed lot cannot grow beyond `largest`.
    """

    may_follow: Mask
    must_follow: Mask
    following_cost: Floats
    least: Floats
    most: Floats
    largest: Floats


@dataclass(frozen=True)
class Costing:
    """The items of a plant or of some of its families, with the lines that carry demand."""

    items: Items
    bill: Bill
    options: Options
    terms: Terms

    @classmethod
    def of(cls, items: Items, bill: Bill, options: Options) -> "Costing":
        items, options = items.without("current_lot"), replace(options, fill_rate=None)
        items.defects()  # Worked out once, for all the trials.
        bill = bill.keep(~np.broadcast_to(items.idle, items.size)[bill.parent])
        is_made = plan_items(items, options, lean=True).made
        following = plan_items(items.set(following_runs=1), options, lean=True)
        cost = following["total_cost"] - following["cost_setup"]
        # The runs of a parent that is refused are not known.
        has_parents = bill.is_component & ~bill.keep(~is_made[bill.parent]).is_component
        can_follow = has_parents & is_made & following.made & ~items.has("lot_size")
        is_told = items.lot_rule == LOT_RULES.index(LOT_FOR_LOT)
        stays = (items["own_demand"] > 0) | items.has("price_breaks")
        stays = stays | (items.lot_rule == LOT_RULES.index(FIXED))
        cycle = Cycle.of(items)
        terms = np.broadcast_arrays(
            can_follow & (is_told | ~stays),
            can_follow & is_told,
            np.nan_to_num(cost),
            fill(items["min_lot"], 0) * cycle.mean_good,
            fill(items["max_lot"], np.inf) * cycle.mean_good,
            Limits.of(items, cycle, options.fractional).high,
        )
        return cls(items, bill, options, Terms(*terms))

    @property
    def is_free(self) -> Mask:
        """The items whose rule is to be chosen."""
        return np.asarray(self.terms.may_follow & ~self.terms.must_follow)

    @property
    def setup(self) -> Floats:
        """The cost of each item's own setup, with its hours at their price."""
        own = self.items["setup_cost"] + fill(self.items["hours_charge"], 0)
        return np.broadcast_to(np.nan_to_num(own), self.items.size)

    def among(self, rows: Ints) -> "Costing":
        """The costing of whole families."""
        return Costing(
            self.items.take(rows), self.bill.among(rows), self.options, take(self.terms, rows)
        )

    def charged(self, hours_charge: Floats) -> "Costing":
        """The costing with this charge on the hours of each item's setups."""
        return replace(self, items=self.items.set(hours_charge=hours_charge))

    def outcome(self, follows: Mask, known: Sequence[Fixed] = ()) -> Outcome:
        """What these choices come to. Lots that are `known` already are not planned again."""
        added = np.zeros(follows.shape)
        setup = self.setup[:, None]
        for stage in self.bill.upwards:
            below = self.bill.component[stage.lines]
            paid = follows[below] * (setup[below] + added[below])
            added[stage.items] = stage.over_lines(np.add, paid)
        # Of a single choice, the sweeps also ask what each follower would cost with a fixed lot.
        fixed = self._fixed(added, ~follows | (follows.shape[1] == 1), known)
        runs = self.bill.runs(follows, fixed.runs)
        cost = np.where(follows, self.terms.following_cost[:, None], fixed.cost)
        return Outcome(follows, fixed, runs, cost, follows & ~self.draws_fit(follows, fixed.lot))

    def draws_fit(self, follows: Mask, lot: Floats) -> Mask:
        """Whether all that each item's parents draw at once lies within its limits on a lot."""
        fits, terms = np.ones(follows.shape, bool), self.terms
        if not (terms.may_follow & ((terms.least > 0) | (terms.most < np.inf))).any():
            return fits
        good = np.broadcast_to(Cycle.of(self.items).mean_good, self.items.size)[:, None]
        smallest, largest = lot.copy(), lot.copy()
        for stage in self.bill.downwards:
            rows, parents = stage.items, self.bill.parent[stage.lines]
            quantity = self.bill.quantity[stage.lines, None]
            low = stage.over_lines(np.minimum, smallest[parents] * quantity)
            high = stage.over_lines(np.maximum, largest[parents] * quantity)
            fits[rows] = low >= terms.least[rows, None] * (1 - ROUNDING)
            fits[rows] &= high <= terms.most[rows, None] * (1 + ROUNDING)
            smallest[rows] = np.where(follows[rows], low / good[rows], lot[rows])
            largest[rows] = np.where(follows[rows], high / good[rows], lot[rows])
        return fits

    def _fixed(self, added: Floats, is_wanted: Mask, known: Sequence[Fixed]) -> Fixed:
        """The best fixed lots. Each item is planned once for each setup that it has."""
        fixed = Fixed(added, *np.zeros((4, *added.shape)))
        for other in known:
            is_same = is_wanted & (added == other.followers_setup)
            is_wanted = is_wanted & ~is_same
            for values, theirs in zip(vars(fixed).values(), vars(other).values(), strict=True):
                np.copyto(values, theirs, where=is_same)
        rows, choices = np.nonzero(is_wanted)
        if not rows.size:
            return fixed
        pairs, place = np.unique(rows + 1j * added[rows, choices], return_inverse=True)
        items = self.items.take(pairs.real.astype(int)).set(followers_setup=pairs.imag)
        plans = plan_items(items, self.options, lean=True)
        runs, extra = plans.runs_per_year, items.added_setup
        results = (
            (fixed.cost, plans["total_cost"] + extra * runs),
            (fixed.lot, plans["lot_size"]),
            (fixed.runs, runs),
            (fixed.per_run, plans["falling_cost"] / runs + extra),
        )
        for values, planned in results:
            values[rows, choices] = np.nan_to_num(planned)[place]
        return fixed
