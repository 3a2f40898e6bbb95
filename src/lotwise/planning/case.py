"""One item with its plan: what timetables, simulations and views start from."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from lotwise.errors import RefusedError
from lotwise.model.arrays import Floats, Ints, take
from lotwise.model.cycle import Cycle
from lotwise.model.policies import NAMES, POLICIES, Policy
from lotwise.model.timetable import Timetable
from lotwise.notices import Notice, worded
from lotwise.planning.options import Options
from lotwise.planning.planner import plan_items
from lotwise.planning.plans import Plans
from lotwise.planning.refusals import refusal
from lotwise.planning.serving import as_one_buyer, buyer_shares, own_values
from lotwise.planning.tasks import is_apart
from lotwise.planning.timetables import Numbers, not_covered, shares_of, timetable_of
from lotwise.planning.variants import priced_for
from lotwise.plant.items import Items


@dataclass(frozen=True, eq=False)
class Case:
    """One item with its plan.

    `case["lot_size"]` is a result, and `case.input("demand")` an input.
    """

    name: str
    items: Items
    options: Options
    result: dict[str, Any]

    @classmethod
    def plan(cls, name: str, items: Items, options: Options) -> "Case":
        """Plan a table of one item."""
        return cls.of(name, plan_items(items, options), 0)

    @classmethod
    def of(cls, name: str, plans: Plans, row: int) -> "Case":
        """One row of a table of plans."""
        return cls(name, plans.items.take(slice(row, row + 1)), plans.options, plans.row(row))

    def __getitem__(self, field: str) -> Any:
        return self.result[field]

    def input(self, column: str) -> float:
        """An input's value, at the price that the lot pays and with several buyers as one."""
        return float(self._as_one[column].item())

    @cached_property
    def _priced(self) -> Items:
        return priced_for(self.items, np.array(self["lot_size"])) if self.made else self.items

    @cached_property
    def _as_one(self) -> Items:
        return as_one_buyer(self._priced)

    @property
    def buyers(self) -> list[str]:
        """The names of those who get deliveries, if they are several."""
        buyers = self.items.buyers
        if not (buyers and self["deliveries"] and buyers.count[0] > 1):
            return []
        return buyers.named(0)[: buyers.count[0]]

    @property
    def is_apart(self) -> bool:
        """Whether each of several buyers has its own number of deliveries."""
        return bool(is_apart(self.items, self.policy))

    @cached_property
    def buyer_shares(self) -> Floats:
        """Each buyer's share of the demand."""
        return buyer_shares(self.items)[0, : len(self.buyers)] if self.buyers else np.ones(1)

    def input_by_buyer(self, column: str) -> Floats:
        """An input's value for each buyer."""
        if not self.buyers:
            return np.array([self.input(column)])
        return own_values(self._priced, column)[0, : len(self.buyers)]

    @property
    def each_deliveries(self) -> Ints:
        """The number of deliveries to each buyer."""
        counts = self["each_deliveries"][: len(self.buyers)] if self.buyers else self["deliveries"]
        return np.array(counts, int, ndmin=1)

    @property
    def each_backlog(self) -> Floats:
        """Each buyer's largest backlog, in units."""
        if self.buyers:
            return np.asarray(self["each_backlog"][: len(self.buyers)])
        return np.array([self.result.get("planned_backlog") or 0.0])

    @property
    def ok(self) -> bool:
        return bool(self["status"] == "ok")

    @property
    def made(self) -> bool:
        """Whether there is a lot: the item is neither refused nor idle."""
        return bool(self["lot_size"])

    @property
    def has_cycles(self) -> bool:
        """Whether it has a lot of its own, which does not follow the runs of parents."""
        return self.made and not self.items.follows.any()

    def or_raise(self) -> "Case":
        """This case, or a RefusedError if it has no lot of its own."""
        if self.made and not self.has_cycles:
            text = '"{value}" has no cycles of its own:'
            raise RefusedError(Notice("lot-for-lot", text, value=self.name), *self["notices"])
        if not self.made:
            raise RefusedError(refusal(self.name), *self["notices"])
        return self

    def replan(self, items: Items | None = None, **options: Any) -> "Case":
        """The case planned again, with other inputs or options."""
        return Case.plan(self.name, items or self.items, replace(self.options, **options))

    def refused(self, reason: Notice) -> "Case":
        """The case as it is when refused for this reason."""
        return self.replan(replace(self.items, faults={"": np.array(reason)}))

    def with_result(self, numbers: Mapping[str, Any]) -> "Case":
        """The same item and policy, with another lot or other deliveries."""
        other = replace(self, result=self.result | dict(numbers))
        vars(other)["cycle"] = self.cycle
        return other

    def remarked(self, *more: Notice) -> "Case":
        """The case with more notices in its message."""
        notices = (*self["notices"], *more)
        fields = {"notices": notices, "message": worded(notices, self.options.front)}
        return replace(self, result=self.result | fields)

    @property
    def code(self) -> int:
        """The policy's place in POLICIES."""
        return NAMES.index(self["policy"])

    @property
    def policy(self) -> Policy:
        return POLICIES[self.code]

    @cached_property
    def cycle(self) -> Cycle:
        return Cycle.of(self.items)

    @property
    def opening(self) -> float:
        """The opening stock o, as a share of the lot."""
        return float(self["opening_share"])

    @property
    def changeable_cost(self) -> float:
        """The part of the yearly cost that the lot and the deliveries can change."""
        return float(self["falling_cost"] + self["rising_cost"])

    @cached_property
    def shares(self) -> Floats:
        """Each delivery's share of the good output."""
        return np.asarray(shares_of(self.code, self.cycle, self._numbers)[0])

    @property
    def _numbers(self) -> Numbers:
        numbers = self.result.items()
        return {name: np.array([v]) for name, v in numbers if isinstance(v, float | np.ndarray)}

    def timetable(self, defect_rate: float | None = None) -> Timetable:
        """The cycle of a run with this defect rate, or with the mean one."""
        high, fractional = self.cycle.defects.high.item(), self.options.fractional
        if defect_rate is not None and not 0 <= defect_rate <= high:
            raise RefusedError(refusal(self.name), not_covered(defect_rate, high))
        table = timetable_of(self.code, self.items, self._numbers, defect_rate, fractional)
        return take(table, np.array(0))

    def lot_range(self, extra: float = 0.01) -> tuple[float, float]:
        """The lots that add at most this share to the changeable cost, limits aside."""
        budget = (1 + extra) * self.changeable_cost
        root = np.sqrt(budget**2 - 4 * self["falling_cost"] * self["rising_cost"])
        scale = self["lot_size"] / (2 * self["rising_cost"])
        return float((budget - root) * scale), float((budget + root) * scale)


def cases(names: Iterable[str], plans: Plans) -> Iterator[Case]:
    """A Case for each of the first rows of the plans, as many as there are names."""
    return (Case.of(name, plans, row) for row, name in enumerate(names))
