"""The machine time that lots take at the worst defect rate, and the price that makes them fit."""

from dataclasses import dataclass

import numpy as np

from lotwise.model.arrays import Floats, Ints, Mask, take
from lotwise.model.cycle import Cycle
from lotwise.model.limits import setup_years
from lotwise.planning.options import Options
from lotwise.planning.planner import plan_items
from lotwise.planning.plans import Plans
from lotwise.plant.items import Items
from lotwise.plant.plant import Plant

_PRICES = 1e-9, 1e12  # Of a machine hour, in mean setup costs an hour.
_HALVINGS = 34


@dataclass(frozen=True)
class Load:
    """The machine time that items need, in years: for a `setup`, and `per_unit` started.

    `lot_per_year` is the most units that a year's demand needs.
    """

    setup: Floats
    per_unit: Floats
    lot_per_year: Floats

    @classmethod
    @np.errstate(all="ignore")
    def of(cls, items: Items, rework_offline: bool = False) -> "Load":
        worst, demand = Cycle.of(items).worst, items["demand"]
        per_unit = (worst.run_time if rework_offline else worst.busy) / demand
        return cls(*np.broadcast_arrays(setup_years(items), per_unit, demand / worst.good))

    @property
    def share(self) -> Floats:
        """The share of the machine's time that an item takes, setups aside."""
        return self.per_unit * self.lot_per_year

    def of_plans(self, plans: Plans) -> Floats:
        """The share of the machine's time that each plan takes, with its setups."""
        return self.share + self.setup * plans.items["days_per_year"] / plans["cycle_days"]


def hour_price_of_items(plant: Plant, options: Options, limit: float) -> Floats:
    """For each item, the price of an hour that fits its machine to the limit, or else to 100%.

    It is NaN where the item keeps its own plan though its machine is beyond the limit.
    """
    items, machine = plant.items, plant.machine_of_item
    prices = hour_prices(items, options, machine, limit)
    if limit < 1 and (is_stuck := np.isnan(prices)).any():
        rows = np.flatnonzero(np.append(is_stuck, False)[machine])
        at_full = hour_prices(items.take(rows), options, machine[rows], 1)
        eased = np.flatnonzero(at_full > 0)
        prices[eased] = at_full[eased]
    return np.append(prices, 0)[machine]


@np.errstate(all="ignore")
def hour_prices(
    items: Items,
    options: Options,
    machine: Ints,
    most: float | Floats,
    rework_offline: bool = False,
) -> Floats:
    """For each machine, the least price on an hour of setup at which its items' lots fit.

    It is NaN where none is enough. Items of the machine -1 take no part.
    """
    count, unpriced = int(machine.max(initial=0)) + 1, plan_items(items, options, lean=True)
    rows: Ints = np.flatnonzero(unpriced.made & (machine >= 0))
    load = take(Load.of(items, rework_offline), rows)
    items, machine = items.take(rows), machine[rows]

    def beyond(machines: Ints, item_loads: Floats) -> Mask:
        return ~(np.bincount(machines, item_loads, count) <= most * (1 + 1e-12))

    def overloaded(prices: Floats, among: Mask) -> Mask:
        picked = np.flatnonzero(among[machine])
        subset = items.take(picked).set(hour_price=prices[machine[picked]])
        item_loads = take(load, picked).of_plans(plan_items(subset, options, lean=True))
        return beyond(machine[picked], item_loads)

    too_full = beyond(machine, load.of_plans(unpriced.take(rows)))
    if not too_full.any():
        return np.zeros(count)
    per_run = unpriced["falling_cost"][rows] * unpriced["cycle_days"][rows] / items["days_per_year"]
    cost = np.bincount(machine, per_run, count)
    hours = np.bincount(machine, np.broadcast_to(items["setup_hours"], rows.size), count)
    low, high = (np.fmax(cost, 1e-9) / np.fmax(hours, 1e-9) * end for end in _PRICES)
    can_fit = too_full & (np.bincount(machine, load.share, count) < most)
    can_fit &= ~overloaded(high, can_fit)
    for _ in range(_HALVINGS if can_fit.any() else 0):
        middle = np.sqrt(low * high)
        too_low = overloaded(middle, can_fit)
        low, high = np.where(too_low, middle, low), np.where(too_low, high, middle)
    return np.where(can_fit, high, np.where(too_full, np.nan, 0))
