"""The single machines that get a schedule, and the hours that other work takes on them.

An item is scheduled on its pacing machine. Its other operations, and all that is made lot for lot,
are given their share of every base period, but no slot.
"""

from dataclasses import dataclass

import numpy as np

from lotwise.model.arrays import Floats, Ints, Mask, take
from lotwise.model.cycle import Cycle
from lotwise.plant.plant import NO_MACHINE, Plant


@dataclass(frozen=True)
class Stations:
    """A plant's machines, of which several alike are each one station.

    `of_item` is the station on which an item is scheduled, or NO_MACHINE. `machine` is each
    station's place among the plant's machines.
    """

    plant: Plant
    names: list[str]
    machine: Ints
    of_item: Ints

    @classmethod
    def of(cls, plant: Plant, is_scheduled: Mask, runs: Floats) -> "Stations":
        """The stations. Among those alike, each item in turn goes to the emptiest one."""
        counts = np.minimum(plant.machine_count, max(plant.items.size, 1)).astype(int)
        firsts, machine = np.cumsum(counts) - counts, plant.machine_of_item
        names = [
            f"{name} #{k + 1}" if count > 1 else name
            for name, count in zip(plant.machines, counts.tolist(), strict=True)
            for k in range(count)
        ]
        of_item = np.where(is_scheduled, np.append(firsts, NO_MACHINE)[machine], NO_MACHINE)
        hours, filled = _slot_hours(plant, _operation_hours(plant, runs)), np.zeros(len(names))
        shared = np.flatnonzero(is_scheduled & (np.append(counts, 1)[machine] > 1))
        for row in shared[np.argsort(-hours[shared], kind="stable")].tolist():
            of_item[row] += filled[of_item[row] : of_item[row] + counts[machine[row]]].argmin()
            filled[of_item[row]] += hours[row]
        return cls(plant, names, np.repeat(np.arange(counts.size), counts), of_item)

    @property
    def hours(self) -> Floats:
        """Each station's working hours in a year."""
        return self.plant.hours_of_one[self.machine]

    @np.errstate(all="ignore")
    def taken(self, runs: Floats) -> Floats:
        """The share of each station's hours that work with no slot takes, at these yearly runs."""
        plant, on = self.plant, self.of_item
        if not plant.structure:
            return np.zeros(len(self.names))
        hours, machine = _operation_hours(plant, runs), plant.operations.machine
        slots = _slot_hours(plant, hours) * (on != NO_MACHINE)
        hours[: plant.items.size] -= slots
        rest = np.bincount(machine + 1, hours, len(plant.machines) + 1)[1:]
        filled = np.bincount(on + 1, slots, len(self.names) + 1)[1:].astype(float)
        alike = np.split(filled, np.flatnonzero(np.diff(self.machine)) + 1)
        shares = [_levelled(hours, more) for hours, more in zip(alike, rest.tolist(), strict=True)]
        return np.asarray(np.nan_to_num(np.concatenate(shares) / self.hours))


def _operation_hours(plant: Plant, runs: Floats) -> Floats:
    """The yearly hours of each operation, the pacing ones first. A refused item has none."""
    operations = plant.operations
    started = plant.items["demand"] / Cycle.of(plant.items).worst.good
    hours = operations.setup_hours * runs[operations.item]
    return np.nan_to_num(hours + operations.unit_hours * take(started, operations.item))


def _slot_hours(plant: Plant, of_operations: Floats) -> Floats:
    """The yearly hours of each item on one of its pacing machines."""
    return of_operations[: plant.items.size] / plant.items["machines_used"]


def _levelled(filled: Floats, more: float) -> Floats:
    """So many `more` hours, shared among stations so that the emptiest get them first.

    >>> _levelled(np.array([90.0, 10.0, 30.0]), 40).tolist()
    [0.0, 30.0, 10.0]
    """
    level = ((np.cumsum(np.sort(filled)) + more) / np.arange(1, filled.size + 1)).min()
    return np.asarray(np.maximum(level - filled, 0))
