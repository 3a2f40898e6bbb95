"""What a planner does with each plan: change the lot and why, or keep it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import polars as pl

from lotwise.commands.shared.planned import plans_for
from lotwise.intake.catalogue import Catalogue
from lotwise.model.arrays import Floats, Mask
from lotwise.model.policies import NAMES
from lotwise.planning.binding import bit_of
from lotwise.planning.hours import Load
from lotwise.planning.loads import MachineLoads, plans_without_limit
from lotwise.planning.plans import Plans
from lotwise.planning.remarks import Remark
from lotwise.planning.variants import priced_for

NEAR = 0.01  # Of the cost that a plan can change.
# In the order of the list. A "new" lot has none of today to be held against.
ACTIONS = CHANGE, NEW, KEEP, REFUSED, IDLE = "change", "new", "keep", "refused", "idle"
_HELD_BY = {
    "min_lot": "at the least lot",
    "max_lot": "at the largest lot",
    "max_shipment": "in full trucks",
    "max_cycle_days": "at the longest cycle",
    "max_deliveries": "at the most deliveries",
    "setup_hours": "with room for the setup",
    "freight_breaks": "at a freight break",
}
_NUMBERS = ("lot_size", "deliveries", "cycle_days", "total_cost", "saving", "safety_stock")


@dataclass(frozen=True)
class Changes:
    catalogue: Catalogue
    plans: Plans

    @cached_property
    def loads(self) -> MachineLoads | None:
        return MachineLoads.of(self.catalogue, self.plans, self.without_limit.plans)

    @cached_property
    def without_limit(self) -> "Changes":
        """The changes as they would be if the machines had no max_load."""
        if self.plans.options.max_load is None:
            return self
        return Changes(self.catalogue, plans_without_limit(self.catalogue))

    @cached_property
    def frame(self) -> pl.DataFrame:
        """A row for each item, the largest saving first. `row` is its place in the catalogue."""
        catalogue, plans = self.catalogue, self.plans
        numbers = {name: plans.numbers.get(name, np.nan) for name in _NUMBERS}
        numbers |= {"current_lot": plans.items["current_lot"], "changeable": self.changeable}
        actions, reasons = self._advice()
        frame = pl.DataFrame(
            {
                "item": catalogue.names.series,
                "code": catalogue.codes.series,
                **{k: catalogue.table.text(k).series for k in ("plant", "description")},
                "machine": catalogue.machines.series,
                "policy": pl.Series(NAMES).gather(plans.policy),
                **{k: np.broadcast_to(each, plans.items.size) for k, each in numbers.items()},
                "action": actions,
                "reason": reasons,
            },
            nan_to_null=True,
        )
        order = ["action", "saving", "changeable"]
        return frame.with_row_index("row").sort(
            order, descending=[False, True, True], nulls_last=True, maintain_order=True
        )

    def having(self, *actions: str) -> pl.DataFrame:
        return self.frame.filter(pl.col("action").is_in(actions))

    @cached_property
    def planned(self) -> pl.DataFrame:
        return self.having(CHANGE, NEW, KEEP)

    @cached_property
    def has_savings(self) -> bool:
        return bool(np.isfinite(self._saving).any())

    @cached_property
    def changeable(self) -> Floats:
        """The yearly cost of each plan's setups, deliveries and stock."""
        plans = self.plans if "falling_cost" in self.plans.numbers else plans_for(self.catalogue)
        cost = plans["falling_cost"] + plans["rising_cost"]
        return cost + plans["cost_safety_stock"] if plans.options.fill_rate is not None else cost

    @property
    def _saving(self) -> Floats:
        return self.plans.numbers.get("saving", np.full(self.plans.items.size, np.nan))

    @np.errstate(all="ignore")  # Refused rows take part.
    def _advice(self) -> tuple[pl.Series, pl.Series]:
        plans, items, saving = self.plans, self.plans.items, self._saving
        lot, today, near = plans["lot_size"], items["current_lot"], NEAR * self.changeable
        is_broken = plans.remarks & Remark.CURRENT_BREAKS.value > 0
        is_near = (saving <= near) & ~is_broken
        is_needed = self._needed_for_hours(is_near)
        is_cheaper = priced_for(items, lot)["unit_cost"] < priced_for(items, today)["unit_cost"]
        is_larger, is_smaller = lot > today * (1 + 1e-9), lot < today * (1 - 1e-9)
        sent = np.nan_to_num(plans["deliveries"] - self._todays_deliveries())
        cases = [
            (~plans.ok, REFUSED, ""),
            (~plans.made, IDLE, "no demand"),
            (~items.has("current_lot"), NEW, "no lot today"),
            (np.isnan(saving), NEW, "today's plan cannot be costed"),
            (is_needed, CHANGE, "frees machine hours"),
            (is_near & (saving < -near), KEEP, "keep: today's plan costs less"),
            (is_near, KEEP, f"keep: within {NEAR:.0%} of the best"),
            (saving <= near, CHANGE, "today's plan breaks a limit"),
            (is_cheaper, CHANGE, "a lower price"),
            (is_larger & (items["setup_cost"] > 0), CHANGE, "fewer setups"),
            (is_larger, CHANGE, "larger deliveries"),
            (is_smaller, CHANGE, "less stock"),
            (sent > 0, CHANGE, "more deliveries"),
            (sent < 0, CHANGE, "fewer deliveries"),
            (plans.ok, CHANGE, "another way to deliver"),
        ]
        masks, actions, reasons = zip(*cases, strict=True)
        first = np.select(masks, range(len(cases)))
        action = pl.Series(actions, dtype=pl.Enum(ACTIONS)).gather(first)
        return action, self._in_full(pl.Series(reasons).gather(first), action)

    def _todays_deliveries(self) -> Floats:
        each = self.plans.numbers.get("each_current_deliveries")
        return self.plans.items["current_deliveries"] if each is None else np.nansum(each, axis=1)

    def _in_full(self, reasons: pl.Series, actions: pl.Series) -> pl.Series:
        """With the first limit that holds a new lot, and with each refusal's own words."""
        plans, held = self.plans, pl.Series(["", *(f", {words}" for words in _HELD_BY.values())])
        bound = [plans.limited_by & bit_of(name) > 0 for name in _HELD_BY]
        limit = np.select(bound, range(1, len(held))) * (actions != KEEP).to_numpy()
        reasons = reasons + held.gather(limit)
        rows, said = plans.refusals.reasons.worded(plans.options.front)
        return reasons.scatter(rows, pl.Series(said, dtype=pl.String))

    def _needed_for_hours(self, is_near: Mask) -> Mask:
        """Lots that could stay for their cost, but would overload a machine."""
        if not self.loads:
            return np.zeros_like(is_near)
        plans, machine, limit = self.plans, self.loads.of_item, (self.loads.limit or 1) + 1e-9
        load, planned = Load.of(plans.items), np.append(self.loads.loads.planned, np.inf)
        setups = load.of_plans(plans) - load.share
        more = np.where(is_near, setups * (plans["lot_size"] / plans.items["current_lot"] - 1), 0)
        kept = planned + np.bincount(machine % planned.size, more, planned.size)
        return np.asarray(((planned <= limit) & (kept > limit))[machine] & (more > 0))
