"""Whether the machines can cope with the plans, and what it costs to make them."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from lotwise.intake.catalogue import Catalogue
from lotwise.model.arrays import Floats, Ints, Mask
from lotwise.notices import Notice, warning
from lotwise.planning.hours import Loads, nearest_hour_prices
from lotwise.planning.planner import plan_items
from lotwise.planning.plans import Plans
from lotwise.plant.items import Items
from lotwise.safety import plans_as_asked


def machines_of(catalogue: Catalogue) -> tuple[list[str], Ints]:
    """Their names, and each item's or -1. Under max_load, items that all name none share one."""
    machines = catalogue.machines
    if machines.empty.all() and catalogue.settings.options.max_load:
        return [""], np.zeros(catalogue.items.size, int)
    return list(machines.values), machines.places


def priced_items(catalogue: Catalogue) -> Items:
    """The items with the price of their machine's hours, under max_load. NaN where none helps."""
    options = catalogue.settings.options
    if options.max_load is None:
        return catalogue.items
    whole, rows = catalogue.whole or (catalogue, slice(None))
    machine = machines_of(whole)[1]
    prices = nearest_hour_prices(whole.items, options, machine, options.max_load)
    return catalogue.items.set(hour_price=np.append(prices, 0)[machine][rows])


def plans_without_limit(catalogue: Catalogue) -> Plans:
    """The plans that the items would have if max_load were not given."""
    options = replace(catalogue.settings.options, max_load=None)
    return plans_as_asked(catalogue.items, options, catalogue.settings.progress, measure=False)


@dataclass(frozen=True)
class Fitting:
    """For each machine: the yearly `cost` of fitting its lots to the limit, the cost of setups,
    deliveries and stock `without_limit`, and the `longest_years` that a lot so moved lasts.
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
        cost, before = (np.bincount(machine[rows], k[rows], count) for k in (added, changeable))
        return cls(cost.astype(float), before.astype(float), longest)

    @property
    def is_excessive(self) -> Mask:
        """The machines whose setups, deliveries and stock cost more than twice as much for it."""
        return self.cost > self.without_limit


@dataclass(frozen=True)
class MachineLoads:
    """An entry for each machine. `of_item` is each item's machine, or -1."""

    names: list[str]
    of_item: Ints
    loads: Loads
    limit: float | None
    fitting: Fitting | None  # Under a limit.

    @classmethod
    def of(cls, catalogue: Catalogue, plans: Plans, unlimited: Plans) -> "MachineLoads | None":
        """`unlimited` are the same items' plans without max_load."""
        options = catalogue.settings.options
        if "machine" not in catalogue.table and options.max_load is None:
            return None
        whole, rows = catalogue.whole or (catalogue, slice(None))
        if whole is not catalogue:
            plans = plan_items(priced_items(whole), options, lean=True)
            plans.items = whole.items
            unlimited = plan_items(whole.items, options, lean=True) if options.max_load else plans
        names, machine = machines_of(whole)
        loads = Loads.of(plans, machine, len(names))
        fitting = Fitting.of(plans, unlimited, machine, len(names)) if options.max_load else None
        return cls(names, machine[rows], loads, options.max_load, fitting)

    @cached_property
    def hours_short(self) -> Floats:
        beyond = self.loads.planned - (self.limit or 1)
        return np.where(beyond > 1e-9, beyond * self.loads.hours, 0)

    @cached_property
    def fullest_first(self) -> list[int]:
        """The machines of the items that were asked for."""
        used = np.unique(self.of_item[self.of_item >= 0])
        return [int(k) for k in used[np.argsort(-self.loads.planned[used], kind="stable")]]

    @cached_property
    def overloaded(self) -> list[int]:
        """The machines beyond the limit, or with no limit beyond all their hours."""
        return [machine for machine in self.fullest_first if self.hours_short[machine]]

    def fields(self, plans: Plans) -> dict[str, Floats]:
        """The result fields, with an entry for each item."""
        found = {"machine_load": self.loads.planned, "machine_hours_short": self.hours_short}
        if "current_lot" in plans.items.given:
            found["current_machine_load"] = self.loads.today
        found = {name: np.append(values, np.nan)[self.of_item] for name, values in found.items()}
        return found | ({"hour_price": plans.items.given["hour_price"]} if self.limit else {})


def round_the_clock(items: Items, matters: Mask) -> list[Notice]:
    """A warning if an item for which it `matters` has no working hours."""
    if not (matters & ~items.has("hours_per_day")).any():
        return []
    text, remedy = "the machine is taken to work 24 hours a day.", "If not, give {@hours_per_day}."
    return [warning("24-hours", text, remedy)]
