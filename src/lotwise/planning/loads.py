"""Whether the machines can cope with the plans, and what it costs to make them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lotwise.model.arrays import Floats, Ints, Rows, fill, take
from lotwise.model.cycle import Cycle
from lotwise.model.limits import Limits
from lotwise.notices import Notice
from lotwise.planning.plans import Plans
from lotwise.plant.plant import NO_MACHINE, Plant

MORE_HOURS, EASIER_LIMITS, LARGER_LOTS = "more hours", "easier limits", "larger lots"


@dataclass(frozen=True)
class Loads:
    """The load of each machine, as a share of its `hours` in a year.

    It is given for the `planned` lots, the largest that the limits allow (`least`), the `runs`
    alone, and `today`'s lots. An item with no lot today counts with its new one.
    """

    planned: Floats
    least: Floats
    runs: Floats
    today: Floats
    hours: Floats

    @classmethod
    @np.errstate(all="ignore")
    def of(cls, plant: Plant, plans: Plans) -> "Loads":
        items, operations, cycle = plans.items, plant.operations, Cycle.of(plans.items)
        counts = plans.made[operations.item] & (operations.machine != NO_MACHINE)

        def share(hours: Floats, times_a_year: Floats) -> Floats:
            needed = hours * take(times_a_year, operations.item)
            total = np.bincount(operations.machine[counts], needed[counts], len(plant.machines))
            return np.nan_to_num(total / plant.hours_a_year)

        lot, runs_a_year = plans["lot_size"], items["days_per_year"] / plans["cycle_days"]
        running = share(operations.unit_hours, items["demand"] / cycle.worst.good)
        largest = Limits.of(items, cycle, plans.options.fractional).high
        planned, least, today = (
            running + share(operations.setup_hours, runs_a_year * lot / other)
            for other in (lot, largest, fill(items["current_lot"], lot))
        )
        has_today = share(np.ones(counts.size), 1.0 * items.has("current_lot")) > 0
        return cls(planned, least, running, np.where(has_today, today, np.nan), plant.hours_a_year)


@dataclass(frozen=True)
class Fitting:
    """What it costs to fit each machine's lots to the load limit.

    That is the added yearly `cost`, beside the cost of setups, deliveries and stock
    `without_limit`, and the `longest_years` that a lot so moved lasts.
    """

    cost: Floats
    without_limit: Floats
    longest_years: Floats

    @classmethod
    def of(cls, plans: Plans, unlimited: Plans, machine: Ints, count: int) -> "Fitting":
        rows = np.flatnonzero(plans.made & unlimited.made & (machine >= 0))
        added = plans["total_cost"] - unlimited["total_cost"]
        changeable = unlimited["falling_cost"] + unlimited["rising_cost"]
        years = plans["cycle_days"] / plans.items["days_per_year"]
        is_moved, longest = plans["lot_size"] != unlimited["lot_size"], np.zeros(count)
        np.maximum.at(longest, machine[rows], (years * is_moved)[rows])
        cost, before = (
            np.bincount(machine[rows], values[rows], count) for values in (added, changeable)
        )
        return cls(cost.astype(float), before.astype(float), longest)


@dataclass(frozen=True)
class MachineLoads:
    """The machines with their loads. `of_item` is each item's machine, or -1."""

    names: list[str]
    of_item: Ints
    loads: Loads
    limit: float | None
    fitting: Fitting | None  # Under a limit.
    notices: list[Notice]

    @classmethod
    def of(cls, plant: Plant, plans: Plans, unlimited: Plans, asked: Rows) -> "MachineLoads":
        """The loads, from all items' plans with and without max_load. `asked` rows are shown."""
        names, machine, limit = list(plant.machines), plant.machine_of_item, plans.options.max_load
        fitting = Fitting.of(plans, unlimited, machine, len(names)) if limit else None
        return cls(names, machine[asked], Loads.of(plant, plans), limit, fitting, plant.notices())

    @cached_property
    def hours_short(self) -> Floats:
        """The hours that each machine lacks in a year."""
        beyond = self.loads.planned - (self.limit or 1)
        return np.where(beyond > 1e-9, beyond * self.loads.hours, 0)

    @cached_property
    def fullest_first(self) -> list[int]:
        """The machines of the items that were asked for, the fullest first."""
        used = np.unique(self.of_item[self.of_item >= 0])
        return [int(k) for k in used[np.argsort(-self.loads.planned[used], kind="stable")]]

    @cached_property
    def overloaded(self) -> list[int]:
        """The machines beyond the limit, or with no limit beyond all their hours."""
        return [machine for machine in self.fullest_first if self.hours_short[machine]]

    def remedy(self, machine: int) -> str:
        """What would mend an overloaded machine: MORE_HOURS, EASIER_LIMITS or LARGER_LOTS."""
        if self.loads.runs[machine] >= (self.limit or 1) - 1e-12:
            return MORE_HOURS
        return EASIER_LIMITS if self.limit or self.loads.least[machine] > 1 else LARGER_LOTS

    @cached_property
    def excessive(self) -> list[int]:
        """The machines on which fitting more than doubles the lots' cost, the dearest first."""
        if not (fitting := self.fitting):
            return []
        by_cost = sorted(self.fullest_first, key=lambda machine: -fitting.cost[machine])
        return [
            machine for machine in by_cost if fitting.cost[machine] > fitting.without_limit[machine]
        ]

    def fields(self, plans: Plans) -> dict[str, Floats]:
        """The result fields, with an entry for each item."""
        fields = {"machine_load": self.loads.planned, "machine_hours_short": self.hours_short}
        if "current_lot" in plans.items.given:
            fields["current_machine_load"] = self.loads.today
        fields = {name: np.append(values, np.nan)[self.of_item] for name, values in fields.items()}
        return fields | ({"hour_price": plans.items.given["hour_price"]} if self.limit else {})
