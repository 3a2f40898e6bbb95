"""A catalogue's plans as a list of changes, with the advice on each in words."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import polars as pl

from lotwise.columns import LOT_FOR_LOT
from lotwise.commands.shared.planned import plans_for
from lotwise.commands.shared.structure import levels_of, rules_of
from lotwise.intake.catalogue import Catalogue
from lotwise.model.arrays import Floats
from lotwise.model.policies import NAMES
from lotwise.planning.advice import ACTIONS, CHANGE, KEEP, NEW, advise, changeable_cost
from lotwise.planning.binding import bit_of
from lotwise.planning.loads import MachineLoads
from lotwise.planning.planner import plan_items
from lotwise.planning.plans import Plans
from lotwise.safety import plans_as_asked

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
    """A catalogue's plans, with the advice on each and the machines' loads."""

    catalogue: Catalogue
    plans: Plans

    @cached_property
    def loads(self) -> MachineLoads | None:
        """The machines' loads, or None if there are no machines to speak of."""
        catalogue, options = self.catalogue, self.plans.options
        if (
            "machine" not in catalogue.table
            and not catalogue.has_routings
            and options.max_load is None
        ):
            return None
        if catalogue.whole is None:
            unlimited = self.without_limit.plans
            return MachineLoads.of(catalogue.plant, self.plans, unlimited, slice(None))
        whole, asked = catalogue.whole
        unlimited = plan_items(whole.items_without_limit, options, lean=True)
        plans = plan_items(whole.items_to_plan, options, lean=True)
        plans.items = whole.items_to_plan  # A lean table has dropped today's lots.
        return MachineLoads.of(whole.plant, plans, unlimited, asked)

    @cached_property
    def without_limit(self) -> "Changes":
        """The changes as they would be if the machines had no max_load."""
        if self.plans.options.max_load is None:
            return self
        catalogue, options = self.catalogue, replace(self.plans.options, max_load=None)
        items, progress = catalogue.items_without_limit, catalogue.settings.progress
        plans = plans_as_asked(items, options, progress, measure=False)
        return Changes(catalogue, plans)

    @cached_property
    def frame(self) -> pl.DataFrame:
        """A row for each item, the largest saving first. `row` is its place in the catalogue."""
        catalogue, plans = self.catalogue, self.plans
        numbers = {name: plans.numbers.get(name, np.nan) for name in _NUMBERS}
        numbers |= {"current_lot": plans.items["current_lot"], "changeable": self.changeable}
        advice = advise(plans, self.changeable, self.loads)
        actions = pl.Series(advice.actions, dtype=pl.Enum(ACTIONS)).gather(advice.rule)
        reasons = self._in_full(pl.Series(advice.reasons).gather(advice.rule), actions)
        frame = pl.DataFrame(
            {
                "item": catalogue.names.series,
                "code": catalogue.codes.series,
                **{name: catalogue.table.text(name).series for name in ("plant", "description")},
                "machine": catalogue.machines.series,
                "policy": pl.Series(NAMES).gather(plans.policy),
                **{k: np.broadcast_to(values, plans.items.size) for k, values in numbers.items()},
                "action": actions,
                "reason": reasons,
            },
            nan_to_null=True,
        )
        place = {"lot_rule": pl.lit(None, pl.String), "level": pl.lit(None, pl.Int64)}
        if catalogue.has_bill:
            place = {"lot_rule": pl.lit(rules_of(plans)), "level": pl.lit(levels_of(catalogue))}
        frame = frame.with_columns(**place)
        order = ["action", "saving", "changeable"]
        return frame.with_row_index("row").sort(
            order, descending=[False, True, True], nulls_last=True, maintain_order=True
        )

    def having(self, *actions: str) -> pl.DataFrame:
        """The rows of `frame` whose advice is one of these actions."""
        return self.frame.filter(pl.col("action").is_in(actions))

    @cached_property
    def planned(self) -> pl.DataFrame:
        """The rows of `frame` that have a lot."""
        return self.having(CHANGE, NEW, KEEP)

    @cached_property
    def has_savings(self) -> bool:
        return bool(np.isfinite(self.plans.numbers.get("saving", np.nan)).any())

    @cached_property
    def changeable(self) -> Floats:
        """The yearly cost of each plan's setups, deliveries and stock."""
        has_workings = "falling_cost" in self.plans.numbers
        return changeable_cost(self.plans if has_workings else plans_for(self.catalogue))

    def _in_full(self, reasons: pl.Series, actions: pl.Series) -> pl.Series:
        """The reasons, with the first limit that holds a new lot, and with each refusal's words."""
        plans, held = self.plans, pl.Series(["", *(f", {words}" for words in _HELD_BY.values())])
        bound = [plans.limited_by & bit_of(name) > 0 for name in _HELD_BY]
        limit = np.select(bound, range(1, len(held))) * (actions != KEEP).to_numpy()
        reasons = reasons + held.gather(limit)
        rows, remarks = plans.refusals.reasons.worded(plans.options.front)
        return reasons.scatter(rows, pl.Series(remarks, dtype=pl.String))


def mean_lots_rounded() -> pl.Expr:
    """The lots of `Changes.frame` for showing, with no false precision in a follower's mean."""
    lots = pl.col("lot_size", "current_lot")
    short = pl.when(lots >= 100).then(lots.round()).otherwise(lots.round_sig_figs(3))
    return pl.when(pl.col("lot_rule") == LOT_FOR_LOT).then(short).otherwise(lots)
