"""A row for each item fitted to its machine, and a row for each run."""

import math

import numpy as np
import polars as pl

from lotwise.commands.shared.dates import dates_column
from lotwise.commands.shared.results import plan_frame
from lotwise.intake.catalogue import Catalogue
from lotwise.machines.scheduling import scheduled_plans
from lotwise.planning.plans import Plans
from lotwise.plant.calendar import Calendar

MOST_PERIODS = 4096  # In a timetable.


@np.errstate(all="ignore")  # Refused rows take part.
def machine_frames(
    catalogue: Catalogue, method: str, rework_offline: bool, calendar: Calendar
) -> tuple[Plans, pl.DataFrame, pl.DataFrame]:
    """The plans, a row for each of them, and a row for each run until the schedule repeats."""
    plant, settings = catalogue.plant, catalogue.settings
    items, machines = catalogue.items, catalogue.machines
    plans = scheduled_plans(
        plant.with_shared_machine(), catalogue.names.series.to_list(), settings.options, method,
        rework_offline, settings.progress,
    )  # fmt: skip
    frame = plan_frame(catalogue.names.series, plans).cast({"may_skip": pl.Boolean})
    frame = frame.insert_column(1, machines.series.fill_null("").alias("machine"))
    setup = np.broadcast_to(items["setup_hours"] / items["hours_per_day"], items.size)
    runs = _runs(frame.with_columns(setup=setup).with_row_index("row").drop_nulls("multiple"))
    if calendar.start:
        firsts = dates_column(calendar, frame["first_start_day"], plant.days_per_year)
        frame = frame.with_columns(first_start_date=firsts)
        years = plant.days_per_year[runs["row"].to_numpy()]
        runs = runs.with_columns(date=dates_column(calendar, runs["start_day"], years))
    return plans, frame, runs.select(pl.exclude("row", "may_skip"), "may_skip")


def repeat_of(multiples: pl.Series) -> int:
    """The number of periods after which a schedule repeats."""
    return math.lcm(*multiples.unique())


def _runs(plans: pl.DataFrame) -> pl.DataFrame:
    """A row for each run until its machine's schedule repeats."""
    multiple, period = pl.col("multiple"), pl.col("base_period_days")
    begins = pl.col("first_start_day") + pl.col("turn") * multiple * period
    listed = {
        name: min(repeat_of(items["multiple"]), MOST_PERIODS)
        for (name,), items in plans.group_by("machine")
    }
    periods = pl.col("machine").replace_strict(listed, default=0, return_dtype=pl.Int64)
    turns = pl.int_ranges((periods + multiple - 1) // multiple)
    runs = plans.with_columns(turn=turns).explode("turn")
    return runs.select(
        pl.col("machine", "item", "lot_size", "multiple", "base_period_days", "row", "may_skip"),
        period=(begins / period + 1e-9).floor().cast(pl.Int64) + 1,
        start_day=begins,
        run_day=begins + pl.col("setup"),
        end_day=begins + pl.col("busy_days"),
    ).sort("machine", "start_day")
