"""A plant: items, machines, the operations that make the one on the other, and a calendar.

An item's own columns machine, setup_hours and production_rate are a routing of one operation.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from lotwise.model.arrays import ONE, Floats, Ints, Mask, take
from lotwise.model.cycle import Cycle
from lotwise.notices import Notice, warning
from lotwise.plant.calendar import Calendar
from lotwise.plant.horizon import Horizon
from lotwise.plant.items import Items

NO_MACHINE = -1


@dataclass(frozen=True)
class Operations:
    """The steps that make the items, each with the numbers of its `item` and its `machine`.

    `setup_hours` are for a run, and `unit_hours` for each unit that is started, with its rework at
    the worst covered defect rate. Both are in the hours that the machine has.
    """

    item: Ints
    machine: Ints
    setup_hours: Floats
    unit_hours: Floats


@dataclass(frozen=True)
class Plant:
    """The items with their machines and calendar.

    `machines` are names, and `machine_of_item` has each item's place in them, or NO_MACHINE.
    """

    items: Items
    machines: Sequence[str]
    machine_of_item: Ints
    calendar: Calendar = field(default_factory=Calendar)

    def with_shared_machine(self) -> "Plant":
        """The plant with one more machine, which has no name, for the items that name none."""
        has_none = self.machine_of_item == NO_MACHINE
        machine = np.where(has_none, len(self.machines), self.machine_of_item)
        return replace(self, machines=[*self.machines, ""], machine_of_item=machine)

    @cached_property
    @np.errstate(all="ignore")  # Items that will be refused take part.
    def operations(self) -> Operations:
        """One operation for each item, in the items' order."""
        items, year = self.items, self._hours_of_items_year
        one_a_year = items.changed(given=items.given | {"demand": ONE})
        return Operations(
            np.arange(items.size),
            self.machine_of_item,
            items["setup_hours"] * (year / self._own_hours),
            Cycle.of(one_a_year).worst.busy * year,
        )

    @cached_property
    def hours_a_year(self) -> Floats:
        """Each machine's working hours in a year."""
        return self._of_machines(self._own_hours)

    def hours_in(self, horizon: Horizon) -> Floats:
        """The working hours for each period and item: those of its machine, or else its own."""
        of_items = (
            self.calendar.working_days(horizon, self.days_per_year) * self.items["hours_per_day"]
        )
        return np.array([self._of_items(self._of_machines(hours), hours) for hours in of_items])

    @property
    def days_per_year(self) -> Floats:
        """Each item's working days in a year, or NaN where the figure makes no sense."""
        days = np.broadcast_to(self.items["days_per_year"], self.items.size)
        return np.where((days > 0) & (days <= 366), days, np.nan)

    def notices(self) -> list[Notice]:
        """A warning if the items of some machine disagree on its hours."""
        least, most = self._range_on_machines(self._own_hours)
        if not (unsettled := np.flatnonzero(least < most)).size:
            return []
        first = int(unsettled[0])
        return [
            warning(
                "two-calendars",
                "the items of {count:machine|the machines} {items} disagree on the working hours, "
                "from {least:#} to {most:#} a year{count:| on the first}. A machine is taken to "
                "have the mean, and each item to need the same share of it as of its own hours.",
                "Give all its items the same hours_per_day and days_per_year.",
                items=[self.machines[machine] or "(no name)" for machine in unsettled.tolist()],
                column="hours_per_day", count=unsettled.size, least=least[first], most=most[first],
            )
        ]  # fmt: skip

    @cached_property
    def _own_hours(self) -> Floats:
        """The working hours in a year, as each item's own columns give them."""
        return np.asarray(self.days_per_year * self.items["hours_per_day"])

    @cached_property
    def _hours_of_items_year(self) -> Floats:
        return self._of_items(self.hours_a_year, self._own_hours)

    @cached_property
    def _describing(self) -> Ints:
        """The items whose columns describe a machine: it makes them, and their hours make sense."""
        hours = self.items["hours_per_day"]
        is_valid: Mask = (self._own_hours > 0) & (hours <= 24) & ~self.items.idle
        return np.flatnonzero(is_valid & (self.machine_of_item != NO_MACHINE))

    def _range_on_machines(self, values: Floats) -> tuple[Floats, Floats]:
        least, most = np.full((2, len(self.machines)), np.nan)
        machine, of_items = take((self.machine_of_item, values), self._describing)
        np.fmin.at(least, machine, of_items)
        np.fmax.at(most, machine, of_items)
        return least, most

    @np.errstate(invalid="ignore")
    def _of_machines(self, values: Floats) -> Floats:
        """For each machine, the value that its items agree on, or else their mean."""
        machine, of_items = take((self.machine_of_item, values), self._describing)
        count = len(self.machines)
        mean = np.bincount(machine, of_items, count) / np.bincount(machine, minlength=count)
        least, most = self._range_on_machines(values)
        return np.where(least == most, least, mean)

    def _of_items(self, by_machine: Floats, of_items: Floats) -> Floats:
        """For each item, its machine's value, or its `own` where no machine has one."""
        values = np.append(by_machine, np.nan)[self.machine_of_item]
        return np.where(np.isnan(values), of_items, values)


def round_the_clock(items: Items, matters: Mask) -> list[Notice]:
    """A warning if an item for which it `matters` has no working hours."""
    if not (matters & ~items.has("hours_per_day")).any():
        return []
    text, remedy = "the machine is taken to work 24 hours a day.", "If not, give {@hours_per_day}."
    return [warning("24-hours", text, remedy)]
