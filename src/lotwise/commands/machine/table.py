"""A row for each item fitted to its machine, and a row for each run."""

import math

import numpy as np
import polars as pl

from lotwise.commands.shared.dates import Calendar
from lotwise.commands.shared.results import plan_frame
from lotwise.errors import RefusedError, bad_option
from lotwise.intake.catalogue import Catalogue
from lotwise.machines.bound import bounds, own_items
from lotwise.machines.fitting import METHODS, Fit, Machine, fit_machine
from lotwise.model.arrays import Ints
from lotwise.notices import Notice
from lotwise.planning.fields import MACHINE
from lotwise.planning.planner import plan_items
from lotwise.planning.plans import Plans
from lotwise.workers import workers

MOST_PERIODS = 4096  # In a timetable.
_MANY_ITEMS = 300


@np.errstate(all="ignore")  # Refused rows take part, and are then discarded.
def machine_frames(
    catalogue: Catalogue, method: str, rework_offline: bool, calendar: Calendar
) -> tuple[Plans, pl.DataFrame, pl.DataFrame]:
    """The plans, a row for each of them, and a row for each run until the schedule repeats."""
    if method not in METHODS:
        raise bad_option("method", method, f"choose {' or '.join(METHODS)}.")
    items, options, machines = catalogue.items, catalogue.settings.options, catalogue.machines
    plans = plan_items(own_items(items, rework_offline), options)
    fields = (name for name in (*MACHINE, "may_skip") if "date" not in name)
    plans.numbers |= {name: np.full(items.size, np.nan) for name in fields}
    made = np.flatnonzero(plans.made)
    left_out = np.bincount(machines.places + 1, ~plans.ok)
    used, numbers = np.unique(machines.places[made], return_inverse=True)
    jobs, groups = [], [np.flatnonzero(numbers == k) for k in range(used.size)]
    if made.size:
        least, cycles = bounds(items.take(made), options, numbers, rework_offline)
        for bound, group in zip(least.tolist(), groups, strict=True):
            names, own = (
                catalogue.names.series.gather(made[group]).to_list(),
                items.take(made[group]),
            )
            jobs.append(Machine(names, own, options, bound, cycles[group], method, rework_offline))
    with workers(len(jobs) > 1 and made.size > _MANY_ITEMS) as spread:
        for k, fit in enumerate(spread(_fit_or_reasons, jobs)):
            catalogue.settings.progress("Fitting machines", k + 1, len(jobs))
            rows = made[groups[k]]
            _put(plans, rows, fit, machines[rows[0]], int(left_out[used[k] + 1]))
    plans.blank_refused()
    frame = plan_frame(catalogue.names.series, plans).cast({"may_skip": pl.Boolean})
    frame = frame.insert_column(1, machines.series.fill_null("").alias("machine"))
    setup = np.broadcast_to(items["setup_hours"] / items["hours_per_day"], items.size)
    runs = _runs(frame.with_columns(setup=setup).with_row_index("row").drop_nulls("multiple"))
    if calendar.start:
        firsts = calendar.dates(frame["first_start_day"], np.arange(items.size))
        frame = frame.with_columns(first_start_date=firsts)
        runs = runs.with_columns(date=calendar.dates(runs["start_day"], runs["row"].to_numpy()))
    return plans, frame, runs.select(pl.exclude("row", "may_skip"), "may_skip")


def _fit_or_reasons(machine: Machine) -> Fit | tuple[Notice, ...]:
    try:
        return fit_machine(machine)
    except RefusedError as error:
        return tuple(error.notices)


def _put(plans: Plans, rows: Ints, fit: Fit | tuple[Notice, ...], name: str, left_out: int) -> None:
    if not isinstance(fit, Fit):
        which = Notice("machine", "{value}", column="machine", value=f"machine {name}".strip())
        plans.refusals.refuse(rows, which, *fit)
        return
    plans.put(rows, fit.plans)
    for field, values in fit.numbers.items():
        plans[field][rows] = values
    text = "The schedule keeps no time for {value:# refused item|# refused items} of this machine."
    plans.asides.update(fit.plans.asides.moved(rows))
    if left_out:
        plans.asides.add(rows, Notice("left-out", text, value=left_out))


def repeat_of(multiples: pl.Series) -> int:
    """The periods after which a schedule repeats."""
    return math.lcm(*multiples.unique())


def _runs(plans: pl.DataFrame) -> pl.DataFrame:
    multiple, period = pl.col("multiple"), pl.col("base_period_days")
    begins = pl.col("first_start_day") + pl.col("turn") * multiple * period
    listed = {
        name: min(repeat_of(items["multiple"]), MOST_PERIODS)
        for (name,), items in plans.group_by("machine")
    }
    periods = pl.col("machine").replace_strict(listed, default=0, return_dtype=pl.Int64)
    return (
        plans.select(
            "machine",
            "item",
            "lot_size",
            "row",
            "may_skip",
            "setup",
            "busy_days",
            "first_start_day",
            multiple,
            period,
        )
        .with_columns(turn=pl.int_ranges((periods + multiple - 1) // multiple))
        .explode("turn")
        .select(
            "machine",
            "item",
            "lot_size",
            "multiple",
            period,
            "row",
            "may_skip",
            period=(begins / period + 1e-9).floor().cast(pl.Int64) + 1,
            start_day=begins,
            run_day=begins + pl.col("setup"),
            end_day=begins + pl.col("busy_days"),
        )
        .sort("machine", "start_day")
    )
