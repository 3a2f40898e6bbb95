"""A row for each event of each plan."""

from typing import Any

import numpy as np
import polars as pl

from lotwise.commands.shared.dates import Start, dates_from, start_date
from lotwise.commands.shared.planned import each_case
from lotwise.errors import InputError, RefusedError
from lotwise.files.size import MOST_ROWS, within
from lotwise.intake.catalogue import Catalogue
from lotwise.model.timetable import DELIVER
from lotwise.planning.case import Case
from lotwise.planning.plans import Plans

_EVENTS = {
    "item": pl.String, "cycle": pl.Int64, "day": pl.Float64, "event": pl.String,
    "quantity": pl.Float64, "vendor_stock": pl.Float64, "buyer_stock": pl.Float64,
    "arrival_day": pl.Float64, "status": pl.String, "message": pl.String, "year": pl.Float64,
}  # fmt: skip


def schedule_frame(
    catalogue: Catalogue, plans: Plans, at_defect_rate: float | None, start: Start, cycles: int
) -> pl.DataFrame:
    if not isinstance(cycles, int | np.integer) or cycles < 1:
        raise InputError(f"cycles is {cycles!r}: choose a whole number of 1 or more.")
    first = start_date(start)
    within(int(np.nansum(plans["deliveries"] + 3)) * cycles, MOST_ROWS, "events")
    parts = []
    for row, case in enumerate(each_case(catalogue, plans)):
        catalogue.settings.progress("Scheduling", row, catalogue.items.size)
        parts.append(events_of(case, at_defect_rate, cycles))
    frame = pl.concat(parts)
    if first:
        frame.insert_column(3, dates_from(first, frame["day"], frame["year"]).alias("date"))
    return frame.drop("year", *["arrival_day"] * (not (catalogue.items["transit_days"] > 0).any()))


def events_of(case: Case, at_defect_rate: float | None = None, cycles: int = 1) -> pl.DataFrame:
    columns: dict[str, Any] = dict.fromkeys(_EVENTS) | {"item": [case.name], "status": "error"}
    if case.ok and not case.made:
        return pl.DataFrame(columns | {"status": "ok", "message": case["message"]}, _EVENTS)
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
