"""One item with its plan: what timetables, simulations and views start from."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from lotwise.errors import RefusedError
from lotwise.model.arrays import Floats, Ints, take
from lotwise.model.cycle import Cycle
from lotwise.model.policies import NAMES, POLICIES, RAMP_UP, Policy
from lotwise.model.ramp.shares import ramp_shares
from lotwise.model.timetable import Timetable, timetable
from lotwise.notices import Notice, worded
from lotwise.planning.items import Items, Options
from lotwise.planning.planner import plan_items
from lotwise.planning.plans import Plans
from lotwise.planning.refusals import refusal


@dataclass(frozen=True, eq=False)
class Case:
    """`case["lot_size"]` is a result, and `case.input("demand")` an input."""

    name: str
    items: Items
    options: Options
    result: dict[str, Any]

    @classmethod
    def plan(cls, name: str, items: Items, options: Options) -> "Case":
        return cls.of(name, plan_items(items, options), 0)

    @classmethod
    def of(cls, name: str, plans: Plans, row: int) -> "Case":
        return cls(name, plans.items.take(slice(row, row + 1)), plans.options, plans.row(row))

    def __getitem__(self, field: str) -> Any:
        return self.result[field]

    def input(self, column: str) -> float:
        return float(self.items[column].item())

    @property
    def ok(self) -> bool:
        return bool(self["status"] == "ok")

    @property
    def made(self) -> bool:
        """Whether there is a lot: the item is neither refused nor idle."""
        return bool(self["lot_size"])

    def or_raise(self) -> "Case":
        if not self.made:
            raise RefusedError(refusal(self.name), *self["notices"])
        return self

    def replan(self, items: Items | None = None, **options: Any) -> "Case":
        return Case.plan(self.name, items or self.items, replace(self.options, **options))

    def refused(self, reason: Notice) -> "Case":
        return self.replan(replace(self.items, faults={"": np.array(reason)}))

    def remarked(self, notice: Notice) -> "Case":
        notices = (notice, *self["notices"])
        said = {"notices": notices, "message": worded(notices, self.options.front)}
        return replace(self, result=self.result | said)

    @property
    def code(self) -> int:
        return NAMES.index(self["policy"])

    @property
    def policy(self) -> Policy:
        return POLICIES[self.code]

    @cached_property
    def cycle(self) -> Cycle:
        return Cycle.of(self.items)

    @property
    def opening(self) -> float:
        """o, the opening stock as a share of the lot."""
        return float(self["opening_share"])

    @property
    def changeable_cost(self) -> float:
        """The part of the yearly cost that the lot and the deliveries can change."""
        return float(self["falling_cost"] + self["rising_cost"])

    @cached_property
    def shares(self) -> Floats:
        """The deliveries' shares of the good output under ramp-up, and equal ones otherwise."""
        count = int(self["deliveries"])
        if self.code != RAMP_UP:
            return np.full(count, 1 / max(count, 1))
        level = self["largest_share"] / self.cycle.best.good
        return ramp_shares(self.cycle.worst, count, np.array([self.opening]), level)[0]  # type: ignore[no-any-return]

    def timetable(self, defect_rate: float | None = None) -> Timetable:
        """The cycle of a run with this defect rate, or with the mean one."""
        mean, high = self.cycle.defects.mean.item(), self.cycle.defects.high.item()
        x = mean if defect_rate is None else defect_rate
        if defect_rate is not None and not 0 <= x <= high:
            reason = Notice(
                "not-covered", "the defect rate {value:g} is not one that the plan covers:",
                "choose {@at_defect_rate} from 0 to {high:g}, or raise defect_max.",
                value=x, high=high,
            )  # fmt: skip
            raise RefusedError(refusal(self.name), reason)
        lot, run = self["lot_size"], self.cycle.at(np.array([x]))
        deliveries = self.policy.deliveries(run, self.opening, self.shares)
        whole = lot.is_integer() and not self.options.fractional
        return timetable(self.items, run, lot, self["opening_stock"], deliveries, whole)

    def lot_range(self, extra: float = 0.01) -> tuple[float, float]:
        """The lots that add at most this share to the changeable cost, limits aside."""
        budget = (1 + extra) * self.changeable_cost
        root = np.sqrt(budget**2 - 4 * self["falling_cost"] * self["rising_cost"])
        scale = self["lot_size"] / (2 * self["rising_cost"])
        return float((budget - root) * scale), float((budget + root) * scale)


def cases(names: Iterable[str], plans: Plans) -> Iterator[Case]:
    return (Case.of(name, plans, row) for row, name in enumerate(names))


def table_shares(plans: Plans) -> Iterator[tuple[Ints, Floats]]:
    """The rows planned as ramp-up and their shares, a number of deliveries at a time."""
    ramped = np.flatnonzero(plans.made & (plans.policy == RAMP_UP))
    cycle = Cycle.of(plans.items.take(ramped))
    counts = plans["deliveries"][ramped]
    for count in np.unique(counts):
        picked = np.flatnonzero(counts == count)
        rows, part = ramped[picked], take(cycle, picked)
        opening = plans["opening_share"][rows]
        level = plans["largest_share"][rows] / part.best.good
        yield rows, ramp_shares(part.worst, int(count), opening, level)
