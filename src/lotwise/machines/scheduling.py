"""A repeating schedule for every machine of a plant."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from lotwise.errors import RefusedError, bad_option
from lotwise.machines.bound import bounds, items_to_schedule
from lotwise.machines.fitting import METHODS, Fit, Machine, fit_machine
from lotwise.machines.stations import Stations
from lotwise.model.arrays import Floats, Ints, Mask, fill
from lotwise.notices import Notice
from lotwise.planning.fields import MACHINE
from lotwise.planning.options import Options
from lotwise.planning.planner import plan_items
from lotwise.planning.plans import Plans
from lotwise.planning.rules import with_rules
from lotwise.plant.items import Items
from lotwise.plant.plant import NO_MACHINE, Plant
from lotwise.progress import Progress
from lotwise.workers import workers

_MANY_ITEMS = 300  # For fewer, other processes take longer to start than they save.
_ROUNDS = 3  # A schedule changes its items' runs, and so the hours that they take elsewhere.


@dataclass(frozen=True)
class Schedule:
    """The plans on their stations, and the share of each station that other work has `taken`."""

    plans: Plans
    stations: Stations
    taken: Floats

    @property
    def loads(self) -> Floats:
        """The share of each station's hours that all its work takes."""
        loads = np.append(self.taken, np.nan)
        np.fmax.at(loads, self.stations.of_item, self.plans["machine_load"])
        return loads[:-1]


@np.errstate(all="ignore")  # Refused rows take part, and are then discarded.
def schedule_of(
    plant: Plant,
    is_on_a_machine: Mask,
    names: list[str],
    options: Options,
    method: str,
    rework_offline: bool,
    progress: Progress,
) -> Schedule:
    """Each item's plan within its machine's schedule, with its followers' to match."""
    if method not in METHODS:
        raise bad_option("method", method, f"choose {' or '.join(METHODS)}.")
    limit = options.max_load or 1
    items = _with_followers(plant, replace(options, max_load=limit))
    runs = plan_items(items, options, lean=True).runs_per_year
    stations = Stations.of(plant, is_on_a_machine & ~items.follows, runs)
    fitted = partial(_fitted, items, stations, names, options, method, rework_offline, progress)
    kept = stations.taken(runs)
    for _ in range(_ROUNDS):
        plans = fitted(limit - kept)
        _follow(plans, plant)
        taken = stations.taken(plans.runs_per_year)
        plans["machine_load"][:] += np.append(taken, 0)[stations.of_item]
        if not plant.structure or not (plans["machine_load"] > limit + 1e-9).any():
            break
        kept = np.maximum(kept, taken)
    return Schedule(plans, stations, taken)


def _with_followers(plant: Plant, options: Options) -> Items:
    """The items with their rules. A run also weighs the hours that it takes on other machines."""
    if not plant.structure:
        return plant.items
    items = with_rules(plant, options)
    elsewhere = items.added_setup - fill(items["hour_price"], 0) * plant.pacing.setup_hours
    return items.without("hour_price", "hours_charge").set(followers_setup=np.fmax(elsewhere, 0))


def _follow(plans: Plans, plant: Plant) -> None:
    """Plan the followers again, for their parents' runs in the schedule."""
    follows = np.broadcast_to(plans.items.follows, plans.items.size)
    if not (plant.structure and (rows := np.flatnonzero(follows & plans.ok)).size):
        return
    before = plans.items["following_runs"]
    runs = plant.structure.bill.runs(follows, plans.runs_per_year)
    plans.items = plans.items.set(following_runs=np.where(follows, fill(runs, before), np.nan))
    plans.put(rows, plan_items(plans.items.take(rows), plans.options))


def _fitted(
    items: Items, stations: Stations, names: list[str], options: Options, method: str,
    rework_offline: bool, progress: Progress, room: Floats,
) -> Plans:  # fmt: skip
    """The plans, where each station's schedule may fill this share of its hours."""
    plans = plan_items(items_to_schedule(items, rework_offline), options)
    fields = (name for name in (*MACHINE, "may_skip") if "date" not in name)
    plans.numbers |= {name: np.full(items.size, np.nan) for name in fields}
    if not (made := np.flatnonzero(plans.made & (stations.of_item != NO_MACHINE))).size:
        return plans
    refused = np.bincount(stations.of_item + 1, ~plans.ok)[1:]
    singly = Plant(items, stations.names, stations.of_item)
    least, cycles = bounds(singly, made, options, room, rework_offline)
    station_of = stations.of_item[made]
    groups = {station: np.flatnonzero(station_of == station) for station in np.unique(station_of)}
    jobs = [
        Machine(
            [names[row] for row in made[group]], items.take(made[group]), options,
            stations.hours[station], room[station], least[station], cycles[group], method,
            rework_offline,
        )
        for station, group in groups.items()
    ]  # fmt: skip
    with workers(len(jobs) > 1 and made.size > _MANY_ITEMS) as parallel_map:
        fits = zip(groups, parallel_map(_fit_or_reasons, jobs), strict=True)
        for done, (station, fit) in enumerate(fits, 1):
            progress("Fitting machines", done, len(jobs))
            _put(plans, made[groups[station]], fit, stations.names[station], int(refused[station]))
    plans.blank_refused()
    return plans


def _fit_or_reasons(machine: Machine) -> Fit | tuple[Notice, ...]:
    try:
        return fit_machine(machine)
    except RefusedError as error:
        return tuple(error.notices)


def _put(plans: Plans, rows: Ints, fit: Fit | tuple[Notice, ...], name: str, left_out: int) -> None:
    """Enter one machine's schedule in the plans, or refuse its items."""
    if not isinstance(fit, Fit):
        which = Notice("machine", "{value}", column="machine", value=f"machine {name}".strip())
        plans.refusals.refuse(rows, which, *fit)
        return
    plans.put(rows, fit.plans)
    for field, values in fit.numbers.items():
        plans[field][rows] = values
    text = "The schedule keeps no time for {value:# refused item|# refused items} of this machine."
    plans.row_notices.update(fit.plans.row_notices.moved(rows))
    if left_out:
        plans.row_notices.add(rows, Notice("left-out", text, value=left_out))
