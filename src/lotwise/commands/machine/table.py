"""A row for each item fitted to its machine, and a row for each run."""

import math

import numpy as np
import polars as pl

from lotwise.commands.shared.dates import dates_column
from lotwise.commands.shared.results import plan_frame
from lotwise.intake.catalogue import Catalogue
from lotwise.intake.table import Texts
from lotwise.machines.scheduling import Schedule
from lotwise.plant.calendar import Calendar

MOST_PERIODS = 4096  # In a timetable.


@np.errstate(all="ignore")  # Refused rows take part.
def machine_frames(
    catalogue: Catalogue, schedule: Schedule, calendar: Calendar
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """A row for each item, and a row for each run until the schedule repeats."""
    plant, items, plans = catalogue.plant, catalogue.items, schedule.plans
    stations = Texts(schedule.stations.names, schedule.stations.of_item).series
    machines = stations.fill_null(catalogue.machines.series).fill_null("")
    frame = plan_frame(catalogue.names.series, plans).cast({"may_skip": pl.Boolean})
    frame = frame.insert_column(1, machines.alias("machine"))
    setup = np.broadcast_to(items["setup_hours"] / items["hours_per_day"], items.size)
    runs = _runs(frame.with_columns(setup=setup).with_row_index("row").drop_nulls("multiple"))
    if calendar.start:
        firsts = dates_column(calendar, frame["first_start_day"], plant.days_per_year)
        frame = frame.with_columns(first_start_date=firsts)
        years = plant.days_per_year[runs["row"].to_numpy()]
        runs = runs.with_columns(date=dates_column(calendar, runs["start_day"], years))
    return frame, runs.select(pl.exclude("row", "may_skip"), "may_skip")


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
