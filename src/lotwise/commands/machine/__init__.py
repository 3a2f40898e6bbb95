"""`lotwise machine`: one repeating schedule for the items that share a machine."""

from functools import partial
from typing import Any, Unpack

import numpy as np
import polars as pl

from lotwise.columns import BUY
from lotwise.commands.machine.chart import gantt_chart
from lotwise.commands.machine.table import machine_frames
from lotwise.commands.machine.words import machine_view
from lotwise.commands.shared.asking import call, log
from lotwise.commands.shared.causes import refusal_lines, refused
from lotwise.commands.shared.command import Answer, Command, Flag, Picture
from lotwise.commands.shared.dates import DATE_FLAGS, last_date
from lotwise.commands.shared.inputs import with_inputs
from lotwise.commands.shared.keywords import TableKeywords
from lotwise.commands.shared.structure import with_structure_fields
from lotwise.errors import RefusedError
from lotwise.intake.assemble.purchases import procured_as
from lotwise.intake.calendar import Start, read_calendar
from lotwise.intake.catalogue import Catalogue
from lotwise.intake.tables.holidays import Holidays
from lotwise.machines.fitting import METHODS
from lotwise.machines.scheduling import Schedule, schedule_of
from lotwise.notices import LIBRARY, Notice, warning
from lotwise.plant.plant import NO_MACHINE, round_the_clock


def machine(
    source: Any,
    *,
    method: str | None = None,
    rework_offline: bool | None = None,
    start: Start = None,
    workdays: str | None = None,
    holidays: Holidays = None,
    timetable: bool | None = None,
    **options: Unpack[TableKeywords],
) -> pl.DataFrame:
    """A frame with each item's plan, fitted into one repeating schedule for its machine.

    Args:
        source: The items: the path of a table or of a .toml settings file, a Polars or pandas
            frame, an Item, or a list of Items or of dicts.
        method: "power-of-two", the default, runs each item every 1, 2, 4… base periods. "common-
            cycle" runs all equally often.
        rework_offline: Whether rework has its own station, and so leaves the machine free.
        start: The date of day 0, as a date or as YYYY-MM-DD. Without it there are no dates.
        workdays: The working week, such as "mon-fri". By default it follows from days_per_year.
        holidays: A region's code such as "DE-BY", a file of dates, or a list of dates.
        timetable: Whether to give a row for each run in place of one for each item.
        **options: Any input column, to override it, and the keywords of `TableKeywords`, such as
            `policy`, `sales`, `join`, `map` and `defaults`. docs/library.md lists them all.
    """
    answer = call(
        COMMAND, source, method=method, rework_offline=rework_offline, start=start,
        workdays=workdays, holidays=holidays, timetable=timetable, **options,
    )  # fmt: skip
    if "status" not in answer.frame:  # The runs have no place for a refusal.
        lines = refusal_lines(answer.refusals, LIBRARY)
        log(warning("refused", "{value}", value=text) for text in lines)
    return answer.frame


def machine_answer(
    catalogue: Catalogue,
    method: str = "power-of-two",
    rework_offline: bool = False,
    start: Start = None,
    workdays: str | None = None,
    holidays: Holidays = None,
    timetable: bool = False,
) -> Answer:
    """The schedule of every machine in a catalogue."""
    calendar = read_calendar(start, workdays, holidays, catalogue.settings)
    # In a structure, picked items are rows of the whole plant's schedule.
    within = catalogue.whole if catalogue.table.structure else None
    whole, rows = within or (catalogue, np.arange(catalogue.items.size))
    plant, settings = whole.plant.with_shared_machine(), catalogue.settings
    # With routings, an item that has none is not taken to share a machine that nobody named.
    is_on_a_machine = (
        ~whole.machines.empty if whole.has_routings else ~procured_as(whole.table, BUY)
    )
    schedule = schedule_of(
        plant, is_on_a_machine, whole.names.series.to_list(), settings.options, method,
        rework_offline, settings.progress,
    )  # fmt: skip
    frame, runs = machine_frames(whole, schedule, calendar)
    notices = [*_assumed(whole, schedule), *_other_work(schedule), *plant.notices()]
    plans, years = schedule.plans, plant.days_per_year
    if within:
        plans, frame, years = plans.keep(rows), frame[rows], years[rows]
        runs = runs.filter(pl.col("item").is_in(frame["item"].implode()))

    def picture() -> Picture:
        if runs.is_empty():
            raise RefusedError(frame["message"][0])
        year = frame.select("machine", days=years).filter(plans.made)
        return Picture(gantt_chart(runs, dict(year.iter_rows())))

    on_dates = calendar.notices(years, last_date(runs))
    view = partial(machine_view, plans, frame, runs)
    return Answer(
        runs
        if timetable
        else with_structure_fields(_with_inputs(frame, catalogue), catalogue, plans),
        view,
        picture,
        refused(catalogue.names.series, plans),
        [*notices, *on_dates],
    )


def _with_inputs(plans: pl.DataFrame, catalogue: Catalogue) -> pl.DataFrame:
    """The results with their inputs. may_skip comes last, since it is the newer field."""
    return with_inputs(plans.drop("may_skip"), catalogue).with_columns(plans["may_skip"])


def _assumed(catalogue: Catalogue, schedule: Schedule) -> list[Notice]:
    """Notices on the setup times, hours and machines that were not given."""
    items, notices = catalogue.items, []
    on = schedule.stations.of_item
    if (~items.has("setup_hours") & (on != NO_MACHINE)).any():
        notices.append(Notice("machine-default", "Defaults used: setup_hours = 0."))
    notices += round_the_clock(items, items["setup_hours"] > 0)
    if (catalogue.machines.empty & (on != NO_MACHINE) & ~items.is_phantom).any():
        notices.append(Notice("no-machine", "Items that name no machine share one."))
    return notices


def _other_work(schedule: Schedule) -> list[Notice]:
    """Notices on the work that has no slot, and a warning where it does not fit."""
    plans, stations, notices = schedule.plans, schedule.stations, []
    if count := int((plans.made & (stations.of_item == NO_MACHINE)).sum()):
        text = (
            "No slot is kept for {count:# item|# items}: bought, lot for lot, or with no routing."
        )
        notices.append(Notice("no-slot", text, count=count))
    if schedule.taken.any():
        text = (
            "Each load includes the operations that have no slot, and each period leaves them room."
        )
        notices.append(Notice("no-slot", text))
    if (beyond := np.flatnonzero(schedule.loads > (plans.options.max_load or 1) + 1e-9)).size:
        text = (
            "with the operations that have no slot, {items} would be loaded to up to {value:.1%}."
        )
        names, value = [stations.names[k] for k in beyond.tolist()], schedule.loads[beyond].max()
        notices.append(warning("overloaded", text, "Add hours there.", items=names, value=value))
    return notices


COMMAND = Command(
    "machine",
    machine_answer,
    ["press.csv --days-per-year 240 --hours-per-day 8"],
    [
        *DATE_FLAGS,
        Flag("method", choices=list(METHODS)),
        Flag("rework_offline", "rework leaves the machine free", action="store_true"),
        Flag("timetable", "write a row for each run, not for each item", action="store_true"),
    ],
    usage="FILE ",
    without=["fill_rate", "seed", "as_published", "lot_size", "safety_stock"],
)
