"""A repeating schedule for every machine of a plant."""

import numpy as np

from lotwise.errors import RefusedError, bad_option
from lotwise.machines.bound import bounds, items_to_schedule
from lotwise.machines.fitting import METHODS, Fit, Machine, fit_machine
from lotwise.model.arrays import Ints
from lotwise.notices import Notice
from lotwise.planning.fields import MACHINE
from lotwise.planning.options import Options
from lotwise.planning.planner import plan_items
from lotwise.planning.plans import Plans
from lotwise.plant.plant import Plant
from lotwise.progress import Progress
from lotwise.workers import workers

_MANY_ITEMS = 300  # For fewer, other processes take longer to start than they save.


@np.errstate(all="ignore")  # Refused rows take part, and are then discarded.
def scheduled_plans(
    plant: Plant,
    names: list[str],
    options: Options,
    method: str,
    rework_offline: bool,
    progress: Progress,
) -> Plans:
    """Each item's plan within its machine's schedule. Every item must have a machine."""
    if method not in METHODS:
        raise bad_option("method", method, f"choose {' or '.join(METHODS)}.")
    plans = plan_items(items_to_schedule(plant.items, rework_offline), options)
    fields = (name for name in (*MACHINE, "may_skip") if "date" not in name)
    plans.numbers |= {name: np.full(plant.items.size, np.nan) for name in fields}
    if not (made := np.flatnonzero(plans.made)).size:
        return plans
    refused = np.bincount(plant.machine_of_item, ~plans.ok)
    least, cycles = bounds(plant, made, options, rework_offline)
    machine_of = plant.machine_of_item[made]
    groups = {machine: np.flatnonzero(machine_of == machine) for machine in np.unique(machine_of)}
    jobs = [
        Machine(
            [names[row] for row in made[group]], plant.items.take(made[group]), options,
            plant.hours_a_year[machine], least[machine], cycles[group], method, rework_offline,
        )
        for machine, group in groups.items()
    ]  # fmt: skip
    with workers(len(jobs) > 1 and made.size > _MANY_ITEMS) as parallel_map:
        fits = zip(groups, parallel_map(_fit_or_reasons, jobs), strict=True)
        for done, (machine, fit) in enumerate(fits, 1):
            progress("Fitting machines", done, len(jobs))
            _put(plans, made[groups[machine]], fit, plant.machines[machine], int(refused[machine]))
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
