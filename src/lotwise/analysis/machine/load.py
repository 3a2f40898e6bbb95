"""The machine time that runs take, at the worst defect rate."""

from dataclasses import dataclass

import numpy as np

from lotwise.model.arrays import Floats, Ints
from lotwise.model.cycle import Cycle
from lotwise.planning.items import Items
from lotwise.planning.plans import Plans


@dataclass(frozen=True)
class Load:
    """In years: a setup, and each unit started. `lot_per_year` is the most that demand needs."""

    setup: Floats
    per_unit: Floats
    lot_per_year: Floats

    @classmethod
    def of(cls, items: Items, rework_offline: bool = False) -> "Load":
        worst, demand = Cycle.of(items).worst, items["demand"]
        setup = items["setup_hours"] / items["hours_per_day"] / items["days_per_year"]
        per_unit = (worst.run_time if rework_offline else worst.busy) / demand
        return cls(*np.broadcast_arrays(setup, per_unit, demand / worst.good))

    @property
    def share(self) -> Floats:
        """The share of the machine's time that an item takes, setups aside."""
        return self.per_unit * self.lot_per_year


def planned_loads(plans: Plans, machine: Ints) -> Floats:
    """Each machine's load if every item keeps its own plan."""
    with np.errstate(all="ignore"):
        load = Load.of(plans.items)
        each = load.share + load.setup * plans.items["days_per_year"] / plans["cycle_days"]
    return np.bincount(machine, np.where(plans.made, each, 0)).astype(float)
