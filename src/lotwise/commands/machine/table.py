"""A row for each item fitted to its machine, and a row for each run."""

import numpy as np
import polars as pl

from lotwise.analysis.machine.fitting import METHODS, fit_machine
from lotwise.commands.shared.dates import Calendar
from lotwise.commands.shared.results import plan_frame
from lotwise.errors import InputError, RefusedError
from lotwise.intake.catalogue import Catalogue
from lotwise.notices import Notice
from lotwise.planning.fields import MACHINE
from lotwise.planning.planner import plan_items


@np.errstate(all="ignore")  # Refused rows take part, and are then discarded.
def machine_frames(
    catalogue: Catalogue, method: str, rework_offline: bool, calendar: Calendar
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """A row for each item, and a row for each run until the schedule repeats."""
    if method not in METHODS:
        raise InputError(f"method is {method!r}: choose {' or '.join(METHODS)}.")
    items = catalogue.items
    plans = plan_items(items, catalogue.settings.options)
    plans.numbers |= {name: np.full(items.size, np.nan) for name in MACHINE if "date" not in name}
    refused = ~plans.ok
    machines = catalogue.machines.series
    machines = machines.fill_null("").alias("machine")
    groups = machines.to_frame().with_row_index().group_by("machine", maintain_order=True).all()
    for done, (name, members) in enumerate(groups.iter_rows()):
        catalogue.settings.progress("Fitting machines", done, groups.height)
        rows = np.array(members)[plans.made[members]]
        if not rows.size:
            continue
        try:
            fit = fit_machine(
                catalogue.names.series.gather(rows).to_list(),
                items.take(rows),
                catalogue.settings.options,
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
        left_out = int(refused[members].sum())
        text = "The schedule keeps no time for {value:,} refused item(s) of this machine."
        notices = (Notice("left-out", text, value=left_out),) * bool(left_out)
        for k, row in enumerate(rows.tolist()):
            plans.asides[row] = fit.plans.asides.get(k, ()) + notices
    plans.blank_refused()
    frame = plan_frame(catalogue.names.series, plans).insert_column(1, machines)
    setup = np.broadcast_to(items["setup_hours"] / items["hours_per_day"], items.size)
    runs = _runs(frame.with_columns(setup=setup).with_row_index("row").drop_nulls("multiple"))
    if calendar.start:
        firsts = calendar.dates(frame["first_start_day"], np.arange(items.size))
        frame = frame.with_columns(first_start_date=firsts)
        runs = runs.with_columns(date=calendar.dates(runs["start_day"], runs["row"].to_numpy()))
    return frame, runs.drop("row")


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
            "row",
            period=(begins / period + 1e-9).floor().cast(pl.Int64) + 1,
            start_day=begins,
            run_day=begins + pl.col("setup"),
            end_day=begins + pl.col("busy_days"),
        )
        .sort("machine", "start_day")
    )
