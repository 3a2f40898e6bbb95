"""Whether the machines can cope with the plans, and what it costs to make them."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from lotwise.columns import INSTANT
from lotwise.model.arrays import Floats, Ints, Rows, fill, take
from lotwise.model.cycle import Cycle
from lotwise.model.limits import Limits
from lotwise.notices import Notice
from lotwise.planning.plans import Plans
from lotwise.plant.items import Items
from lotwise.plant.plant import NO_MACHINE, Operations, Plant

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

        runs = plans.runs_per_year
        running = share(operations.unit_hours, items["demand"] / cycle.worst.good)
        largest = Limits.of(items, cycle, plans.options.fractional).high
        planned, least, today = (
            running + share(operations.setup_hours, setups)
            for setups in (runs, runs * plans["lot_size"] / largest, todays_runs(plans))
        )
        has_today = share(np.ones(counts.size), 1.0 * items.has("current_lot")) > 0
        return cls(planned, least, running, np.where(has_today, today, np.nan), plant.hours_a_year)


@np.errstate(all="ignore")
def todays_runs(plans: Plans) -> Floats:
    """Each item's setups in a year today, or else under its plan."""
    items, runs = plans.items, plans.runs_per_year
    return fill(fill(items["current_runs"], runs * plans["lot_size"] / items["current_lot"]), runs)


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
        # What has no machine, such as a bought part, moves with its parents. All share that.
        elsewhere = added[plans.made & unlimited.made & (machine < 0)].sum()
        weights = np.abs(cost) / max(np.abs(cost).sum(), 1e-300)
        return cls(cost + elsewhere * weights, before.astype(float), longest)


def _prices(items: Items, machine: Ints, count: int) -> Floats:
    """The price of an hour on each machine that paces some item."""
    prices = np.full(count + 1, np.nan)
    prices[machine] = items.given.get("hour_price", np.nan)
    return prices[:-1]


@dataclass(frozen=True)
class MachineLoads:
    """The machines with their loads.

    `of_item` is each item's pacing machine or -1, and `operations` are those of the items shown.
    The loads lack the work of `left_out` items, and more if the plant `is_partial`.
    """

    names: list[str]
    of_item: Ints
    loads: Loads
    limit: float | None
    fitting: Fitting | None  # Under a limit.
    notices: list[Notice]
    operations: Operations
    prices: Floats
    left_out: int = 0
    is_partial: bool = False

    @classmethod
    def of(cls, plant: Plant, plans: Plans, unlimited: Plans, asked: Rows) -> "MachineLoads":
        """The loads, from all items' plans with and without max_load. `asked` rows are shown."""
        names, machine, limit = list(plant.machines), plant.machine_of_item, plans.options.max_load
        fitting = Fitting.of(plans, unlimited, machine, len(names)) if limit else None
        place = np.full(plant.items.size, -1)
        place[asked] = np.arange(place[asked].size)
        operations = replace(plant.operations, item=place[plant.operations.item])
        shown = take(operations, (operations.item >= 0) & (operations.machine != NO_MACHINE))
        structure, is_made = plant.structure, plant.items["production_rate"] != INSTANT
        # With a structure, a made item that has no machine has an operation that is not known.
        is_unknown = ~plans.ok if not structure else ~plans.ok | (plans.made & (machine < 0))
        left_out = int((is_unknown & ((machine >= 0) | (is_made & bool(structure)))).sum())
        is_partial = bool(structure and not structure.is_whole)
        prices = _prices(plans.items, machine, len(names))
        loads, notices = Loads.of(plant, plans), plant.notices()
        return cls(
            names,
            machine[asked],
            loads,
            limit,
            fitting,
            notices,
            shown,
            prices,
            left_out,
            is_partial,
        )

    @cached_property
    def hours_short(self) -> Floats:
        """The hours that each machine lacks in a year."""
        beyond = self.loads.planned - (self.limit or 1)
        return np.where(beyond > 1e-9, beyond * self.loads.hours, 0)

    @cached_property
    def fullest_first(self) -> list[int]:
        """The machines of the items that were asked for, the fullest first."""
        used = np.unique(self.operations.machine)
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

    def by_machine(self, plans: Plans) -> dict[str, Floats]:
        """The result fields, with an entry for each machine."""
        fields = {"machine_load": self.loads.planned, "machine_hours_short": self.hours_short}
        if "current_lot" in plans.items.given:
            fields["current_machine_load"] = self.loads.today
        return fields

    def fields(self, plans: Plans) -> dict[str, Floats]:
        """The result fields, with an entry for each item."""
        by_machine = self.by_machine(plans).items()
        fields = {name: np.append(values, np.nan)[self.of_item] for name, values in by_machine}
        return fields | ({"hour_price": plans.items.given["hour_price"]} if self.limit else {})
