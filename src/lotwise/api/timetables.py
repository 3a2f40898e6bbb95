"""The result tables of `schedule` and `machine`."""

import datetime
from typing import Any

import numpy as np
import polars as pl

from lotwise.analysis.machine.fitting import METHODS, fit_machine
from lotwise.api.job import Job
from lotwise.api.results import plan_frame, with_inputs
from lotwise.errors import InputError, RefusedError
from lotwise.files.size import MOST_ROWS, within
from lotwise.model.timetable import DELIVER
from lotwise.notices import Notice
from lotwise.planning.case import Case
from lotwise.planning.fields import MACHINE
from lotwise.planning.planner import plan_items

Start = datetime.date | str | None
_EVENTS = {
    "item": pl.String, "cycle": pl.Int64, "day": pl.Float64, "event": pl.String,
    "quantity": pl.Float64, "vendor_stock": pl.Float64, "buyer_stock": pl.Float64,
    "arrival_day": pl.Float64, "status": pl.String, "message": pl.String, "year": pl.Float64,
}  # fmt: skip


def schedule_frame(
    job: Job, at_defect_rate: float | None, start: Start, cycles: int
) -> pl.DataFrame:
    if not isinstance(cycles, int | np.integer) or cycles < 1:
        raise InputError(f"cycles is {cycles!r}: choose a whole number of 1 or more.")
    first = _date(start)
    within(int(np.nansum(job.decided["deliveries"] + 3)) * cycles, MOST_ROWS, "events")
    parts = []
    for row, case in enumerate(job.cases()):
        job.request.progress("Scheduling", row, job.items.size)
        parts.append(events_of(case, at_defect_rate, cycles))
    frame = pl.concat(parts)
    if first:
        frame.insert_column(3, _dates(first, frame["day"], frame["year"]).alias("date"))
    return frame.drop("year", *["arrival_day"] * (not (job.items["transit_days"] > 0).any()))


def events_of(case: Case, at_defect_rate: float | None = None, cycles: int = 1) -> pl.DataFrame:
    columns: dict[str, Any] = dict.fromkeys(_EVENTS) | {"item": [case.name], "status": "error"}
    try:
        table = case.or_raise().timetable(at_defect_rate)
    except RefusedError as error:
        return pl.DataFrame(columns | {"message": error.worded(case.options.front)}, _EVENTS)
    cycle = np.repeat(np.arange(cycles), len(table.event))
    day = np.tile(table.day, cycles) + cycle * table.days
    sent = np.tile(np.array(table.event) == DELIVER, cycles)
    columns |= {
        name: np.tile(getattr(table, name), cycles)
        for name in ("quantity", "vendor_stock", "buyer_stock")
    } | {
        "item": case.name,
        "cycle": cycle + 1,
        "day": day,
        "event": table.event * cycles,
        "arrival_day": np.where(sent, day + case.input("transit_days"), np.nan),
        "status": "ok",
        "message": case["message"],
        "year": case.input("days_per_year"),
    }
    return pl.DataFrame(columns, _EVENTS, nan_to_null=True)


def _date(start: Start) -> datetime.date | None:
    if start is None or isinstance(start, datetime.date):
        return start.date() if isinstance(start, datetime.datetime) else start
    try:
        return datetime.date.fromisoformat(start)
    except (TypeError, ValueError):
        raise InputError(f"start is {start!r}: give a date as YYYY-MM-DD.") from None


def _dates(first: datetime.date, day: pl.Series, days_per_year: pl.Series) -> pl.Series:
    """Working days are spread evenly over the calendar."""
    offset = (day * (365 / days_per_year).clip(lower_bound=1) + 1e-9).floor()
    if (offset > (datetime.date.max - first).days).any():
        raise InputError("The timetable runs past the year 9999: choose fewer --cycles.")
    return (offset.cast(pl.Int32) + (first - datetime.date(1970, 1, 1)).days).cast(pl.Date)


@np.errstate(all="ignore")  # Refused rows take part, and are then discarded.
def machine_frames(
    job: Job, method: str = "power-of-two", rework_offline: bool = False, start: Start = None
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """A row for each item, and a row for each run until the schedule repeats."""
    job.request.forbid("machine", "fill_rate", "lot_size", "deliveries", "as_published")
    if method not in METHODS:
        raise InputError(f"method is {method!r}: choose {' or '.join(METHODS)}.")
    first, items = _date(start), job.items
    plans = plan_items(items, job.options)
    plans.numbers |= {name: np.full(items.size, np.nan) for name in MACHINE if "date" not in name}
    machines = job.catalogue.table.text("machine").series
    machines = machines.fill_null("").alias("machine")
    _note_assumptions(job, machines)
    groups = machines.to_frame().with_row_index().group_by("machine", maintain_order=True).all()
    for done, (name, members) in enumerate(groups.iter_rows()):
        job.request.progress("Fitting machines", done, groups.height)
        rows = np.array(members)[plans.ok[members]]
        if not rows.size:
            continue
        try:
            fit = fit_machine(
                job.names.gather(rows).to_list(),
                items.take(rows),
                job.options,
                method,
                rework_offline,
            )
        except RefusedError as error:
            which = Notice("machine", "{value}", column="machine", value=f"machine {name}".strip())
            plans.refusals.adopt(dict.fromkeys(range(rows.size), (which, *error.notices)), rows)
            continue
        plans.put(rows, fit.plans)
        for field, values in fit.numbers.items():
            plans[field][rows] = values
        left_out = len(members) - rows.size
        text = "The schedule keeps no time for {value:,} refused item(s) of this machine."
        notices = (Notice("left-out", text, value=left_out),) * bool(left_out)
        for k, row in enumerate(rows.tolist()):
            plans.asides[row] = fit.plans.asides.get(k, ()) + notices
    plans.blank_refused()
    frame = plan_frame(job.names, plans).insert_column(1, machines)
    year = pl.Series("year", np.broadcast_to(items["days_per_year"], items.size), pl.Float64)
    setup = np.broadcast_to(items["setup_hours"] / items["hours_per_day"], items.size)
    runs = _runs(frame.with_columns(year, setup=setup).filter(status="ok"))
    if first:
        frame = frame.with_columns(first_start_date=_dates(first, frame["first_start_day"], year))
        runs = runs.with_columns(date=_dates(first, runs["start_day"], runs["year"]))
    return with_inputs(frame, job.catalogue), runs.drop("year")


def _note_assumptions(job: Job, machines: pl.Series) -> None:
    items = job.items
    if not items.has("setup_hours").all():
        job.notes.append("Defaults used: setup_hours = 0.")
    if ((items["setup_hours"] > 0) & ~items.has("hours_per_day")).any():
        job.notes.append(
            "Warning: the machine is taken to work 24 hours a day. If not, give --hours-per-day."
        )
    if (machines == "").any():
        job.notes.append("Items that name no machine share one.")


def _runs(plans: pl.DataFrame) -> pl.DataFrame:
    multiple, period = pl.col("multiple"), pl.col("base_period_days")
    begins = pl.col("first_start_day") + pl.col("turn") * multiple * period
    return (
        plans.with_columns(turn=pl.int_ranges(multiple.max().over("machine") // multiple))
        .explode("turn")
        .select(
            "machine",
            "item",
            "lot_size",
            "multiple",
            period,
            "year",
            period=(begins / period + 1e-9).floor().cast(pl.Int64) + 1,
            start_day=begins,
            run_day=begins + pl.col("setup"),
            end_day=begins + pl.col("busy_days"),
        )
        .sort("machine", "start_day")
    )
