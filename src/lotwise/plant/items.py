"""A table of items as arrays: what was given, and what stands in for the rest."""

from dataclasses import dataclass, field, replace
from functools import reduce
from typing import Any

import numpy as np

from lotwise.columns import ARRAYS, DEFECT_RANGE, INSTANT, STAND_INS, STOCKS, alternatives
from lotwise.model.arrays import (
    ALL,
    EMPTY,
    NONE,
    Floats,
    Ints,
    Mask,
    Objects,
    Rows,
    fill,
    present,
    take,
    where,
)
from lotwise.model.breaks import Breaks
from lotwise.model.defects import Moments, covered_range, range_moments, range_quantile
from lotwise.plant.buyers import Buyers
from lotwise.plant.distributions import moments_of
from lotwise.threads import cached

_RATES = ("production_rate", "rework_rate")
_OF_FAILURES = ("availability", "mtbf_hours", "mttr_hours")
_OF_THE_PACE = (*_OF_FAILURES, "machines_used")
_OF_DEFECTS = {"cover", "defect_rate", "first_pass_yield", *DEFECT_RANGE}


@dataclass(frozen=True)
class Items:
    """The inputs of some items. In `given`, NaN is an empty cell.

    Policies are numbers into `policies.NAMES`; a current policy of -1 is the planned one.
    `distribution` holds a History or a FromScipy for the items that have one. `faults` holds, by
    column, a Notice for each cell that could not be read. Both hold None for other items.
    `breaks` are by their column's name. Rules are numbers into LOT_RULES, with -1 for any.
    """

    size: int
    given: dict[str, Floats]
    policy: Ints = field(default_factory=lambda: np.array(0))
    current_policy: Ints = field(default_factory=lambda: np.array(-1))
    distribution: Objects = field(default_factory=lambda: np.array(None))
    faults: dict[str, Objects] = field(default_factory=dict)
    may_idle: bool = False  # Whether a demand of 0 is a fact, as in a table, or a mistake.
    breaks: dict[str, Breaks] = field(default_factory=dict)
    is_incremental: Mask = field(default_factory=lambda: NONE)
    buyers: Buyers | None = None
    is_phantom: Mask = field(default_factory=lambda: NONE)
    lot_rule: Ints = field(default_factory=lambda: np.array(-1))
    current_lot_rule: Ints = field(default_factory=lambda: np.array(0))

    def __getitem__(self, name: str) -> Floats:
        """A column with its defaults filled in. NaN is left where there is none."""
        if name not in self._columns:
            self._columns[name] = self._column(name)
        return self._columns[name]

    @cached
    def _columns(self) -> dict[str, Floats]:
        return {}

    def _column(self, name: str) -> Floats:
        values = self.nominal(name)
        if name in _RATES and not self.given.keys().isdisjoint(_OF_THE_PACE):
            pace = self["availability"] * self["machines_used"]
            return np.where(values == INSTANT, INSTANT, values * pace)
        return values

    @np.errstate(all="ignore")
    def nominal(self, name: str) -> Floats:
        """A column as `items[name]` gives it, but a rate is for one machine that never fails."""
        values = self.given.get(name, EMPTY)
        if name in _OF_FAILURES and not self.given.keys().isdisjoint(_OF_FAILURES):
            values = fill(values, _from_the_other_two(name, self.given))
        default = ARRAYS[name].default
        if STAND_INS.get(name) in self.given:
            return fill(values, self._stood_in(name))
        if name == "unit_cost" and "price_unit" in self.given:
            return fill(values, 0) / self["price_unit"]
        if default is None:
            return values
        return fill(values, self[default] if isinstance(default, str) else default)

    @np.errstate(all="ignore")  # A value that makes no sense is refused by the checks.
    def _stood_in(self, name: str) -> Floats:
        """A column as its stand-in gives it. It is not stored, so that sweeps move it."""
        other, given = self[STAND_INS[name]], self.given
        if name == "holding_cost":
            return other * self["unit_cost"]
        if name == "setup_cost":
            return other * given.get("setup_hours", EMPTY)
        if name == "defect_rate":
            return np.round(1 - other, 14)
        return given.get("days_per_year", EMPTY) * given.get("hours_per_day", EMPTY) * 3600 / other

    def has(self, *names: str) -> Mask:
        """The items that have a value of their own in any of these columns."""
        for name in set(names) - self._filled.keys():
            self._filled[name] = self._has(name)
        return reduce(np.logical_or, (self._filled[name] for name in names))

    @cached
    def _filled(self) -> dict[str, Mask]:
        return {}

    def _has(self, name: str) -> Mask:
        if name not in self.given:
            return self.breaks[name].exist if name in self.breaks else NONE
        is_filled = ~np.isnan(self.given[name])
        return ALL if is_filled.all() else is_filled

    def gives(self, name: str) -> bool:
        """Whether there is such a column, of the items or of their buyers."""
        return name in self.given or bool(self.buyers and name in self.buyers.given)

    def all_have(self, name: str) -> Mask:
        """The items that have this input, or whose buyers all have their own."""
        return self.has(name) | self.buyers.all_have(name) if self.buyers else self.has(name)

    def least(self, name: str) -> Floats:
        """A column's least value among each item's buyers."""
        return self.buyers.least(name, self[name]) if self.buyers else self[name]

    def most(self, name: str) -> Floats:
        """A column's largest value among each item's buyers."""
        return self.buyers.most(name, self[name]) if self.buyers else self[name]

    @property
    def has_buyers(self) -> Mask:
        """A mask of the items that have several buyers."""
        return self.buyers.count > 1 if self.buyers else NONE

    @property
    def has_freight_breaks(self) -> Mask:
        buyers_breaks = self.buyers.freight.exist if self.buyers else NONE
        return self.has("freight_breaks") | (
            buyers_breaks.any(axis=1) if buyers_breaks.ndim else NONE
        )

    @property
    def has_breaks(self) -> Mask:
        return self.has("price_breaks") | self.has_freight_breaks

    @property
    def has_distribution(self) -> Mask:
        return self.distribution.astype(bool)

    @cached
    def unread(self) -> dict[str, Mask]:
        """For each column, a mask of the cells that could not be read."""
        return {name: present(faults) for name, faults in self.faults.items()}

    @property
    def readable(self) -> Mask:
        """A mask of the items whose cells could all be read."""
        return ~reduce(np.logical_or, self.unread.values(), NONE)

    @cached
    def idle(self) -> Mask:
        """The items with no demand. They need no plan, and so no other input."""
        if (
            not (self.may_idle and "demand" in self.given)
            or not (none := self["demand"] == 0).any()
        ):
            return NONE
        return np.asarray(none & ~self.unread[""] if "" in self.faults else none)

    @property
    def owed(self) -> Floats:
        """The units by which each item's stocks are below 0."""
        debts = (np.fmax(-self[name], 0) for name in STOCKS)
        return np.broadcast_to(sum(debts, np.zeros(())), self.size)

    @cached
    def idle_rows(self) -> Ints:
        return where(self.idle, self.size)

    def take(self, rows: Rows) -> "Items":
        """The items in these rows."""
        size = len(range(self.size)[rows] if isinstance(rows, slice) else rows)
        return self._with_moments(replace(take(self, rows), size=size), rows)

    def _with_moments(self, other: "Items", rows: Rows = slice(None)) -> "Items":
        """`other`, given these items' defect moments, which are slow to work out again."""
        if "_moments" in vars(self):
            vars(other)["_moments"] = take(self._moments, rows)
        return other

    def without(self, *names: str) -> "Items":
        """The items without these columns, and without their buyers' own values in them."""
        given = self.given
        if "setup_hours" in names and "hourly_rate" in given:  # What they cost stays.
            given = given | {"setup_cost": self["setup_cost"]}
        items = replace(
            self,
            given={k: v for k, v in given.items() if k not in names},
            breaks={k: v for k, v in self.breaks.items() if k not in names},
            buyers=self.buyers and self.buyers.without(*names),
        )
        return items if _OF_DEFECTS.intersection(names) else self._with_moments(items)

    def set(self, **values: Any) -> "Items":
        """The same items with some columns replaced, for all buyers. None leaves one as it is."""
        new = {name: np.asarray(v, float) for name, v in values.items() if v is not None}
        dropped = [alternative for name in new for alternative in alternatives(name)]
        buyers = self.buyers and self.buyers.without(*new)
        items = replace(self, given=self.without(*dropped).given | new, buyers=buyers)
        if "defect_history" in dropped:
            return replace(items, distribution=np.array(None))
        return items if _OF_DEFECTS.intersection(new) else self._with_moments(items)

    def changed(self, **fields: Any) -> "Items":
        """The items with other values for such fields as leave the defect rates unchanged."""
        return self._with_moments(replace(self, **fields))

    def under(self, policy: Ints | int) -> "Items":
        """The items under another policy."""
        return self.changed(policy=np.asarray(policy))

    def defects(self) -> Moments:
        """The moments of each item's defect rate."""
        return self._moments

    @cached
    @np.errstate(all="ignore")
    def _moments(self) -> Moments:
        cover = self["cover"]
        if cover.min(initial=1) < 1:
            moments = covered_range(*self._defect_range(), cover)
        else:
            moments = range_moments(*self._defect_range())
        known = self.has_distribution
        if not known.any():
            return moments
        table = np.array([np.broadcast_to(part, self.size) for part in vars(moments).values()])
        table[:, known] = moments_of(
            self.distribution[known], np.broadcast_to(cover, self.size)[known]
        )
        return Moments(*table)

    def _defect_range(self) -> tuple[Floats, Floats, Floats]:
        """The low end, the high end and the mode. A fixed rate is both ends."""
        fixed = np.fmax(self["defect_rate"], 0)
        low, high = (np.fmax(self.given.get(end, EMPTY), fixed) for end in DEFECT_RANGE[:2])
        return low, high, self["defect_mode"]

    @property
    def follows(self) -> Mask:
        """A mask of the items that are made lot for lot."""
        return self.has("following_runs")

    @property
    def added_setup(self) -> Floats:
        """What a run costs the plant beyond its own setup: its followers' setups, and hours."""
        charge = fill(self["hours_charge"], self["hour_price"] * self["setup_hours"])
        return charge + self["followers_setup"]

    def has_defects(self) -> Mask:
        if self.has_distribution.any():
            return self.defects().whole_mean > 0
        return (self["defect_max"] > 0) | (self["defect_rate"] > 0)

    def defect_quantile(self, chance: Floats) -> Floats:
        """The defect rates of a single item at these chances, whatever its cover."""
        if (known := self.distribution.item()) is not None:
            return np.asarray(known.quantile(chance))
        return range_quantile(*self._defect_range(), chance)


def _from_the_other_two(name: str, given: dict[str, Floats]) -> Floats:
    """One of availability, mtbf and mttr, by A = mtbf/(mtbf + mttr)."""
    share, between, repair = (given.get(other, EMPTY) for other in _OF_FAILURES)
    if name == "availability":
        return between / (between + repair)
    return repair * share / (1 - share) if name == "mtbf_hours" else between * (1 - share) / share
