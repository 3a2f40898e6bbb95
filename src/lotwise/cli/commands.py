"""For each command: its result table, what a person reads, and its picture."""

from argparse import Namespace
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import polars as pl

from lotwise.analysis.simulation.experiment import CYCLES
from lotwise.api import frames, pictures, timetables
from lotwise.api.job import Job
from lotwise.cli.keywords import ranges
from lotwise.intake.values import share_value
from lotwise.planning.case import Case
from lotwise.views.blocks import Block, Heading
from lotwise.views.catalogue import catalogue_view
from lotwise.views.charts.costs import policies_chart
from lotwise.views.charts.plant import savings_chart
from lotwise.views.charts.stocks import stocks_chart
from lotwise.views.charts.style import Spec
from lotwise.views.compare import compare_view
from lotwise.views.explain import explain_view
from lotwise.views.machine import machine_view
from lotwise.views.plan import plan_view
from lotwise.views.schedule import schedule_view
from lotwise.views.simulation import simulation_view
from lotwise.views.sweep import sensitivity_view, sweep_view

_ROWS, _ITEMS = 2000, 100  # The most that a terminal is shown.
_MORE = "Not all is shown: pick items with --item, or write everything with --output."


@dataclass(frozen=True)
class Outcome:
    """`refusals` has a message for each item that could not be done."""

    frame: pl.DataFrame
    refusals: pl.Series
    view: Callable[[], list[Block]]
    picture: Callable[[], Spec]


def _refusals(frame: pl.DataFrame, rows_each: int = 1) -> pl.Series:
    """An item with several rows is refused only if all of them are."""
    return frame["message"].gather_every(rows_each).filter(~_usable(frame, rows_each))


def _usable(frame: pl.DataFrame, rows_each: int) -> pl.Series:
    ok = frame.select(pl.col("status") == "ok").to_series()
    return ok if rows_each == 1 else ok.reshape((-1, rows_each)).arr.any()


def _by_item(job: Job, views: Iterable[tuple[str, list[Block]]], rows: int = 0) -> list[Block]:
    """`rows` is the length of the table that the views were cut from."""
    many = job.items.size > 1
    blocks = [block for name, view in views for block in [Heading(f"== {name} ==")] * many + view]
    return [*blocks, _MORE * (job.items.size > _ITEMS or rows > _ROWS)]


def _each_case(job: Job, view: Callable[[Case], list[Block]]) -> list[Block]:
    return _by_item(job, ((case.name, view(case)) for case in job.cases(_ITEMS) if case.ok))


def plan(job: Job, arguments: Namespace) -> Outcome:
    if job.items.size == 1:
        frame = job.frame
        return Outcome(
            frame,
            _refusals(frame),
            lambda: _each_case(job, plan_view),
            lambda: pictures.picture(job, "lot-size"),
        )
    frame = job.lean_frame()
    return Outcome(
        frame, _refusals(frame), lambda: catalogue_view(frame, _ROWS), lambda: savings_chart(frame)
    )


def schedule(job: Job, arguments: Namespace) -> Outcome:
    rate = share_value("at_defect_rate", arguments.at_defect_rate)
    frame = timetables.schedule_frame(job, rate, arguments.start, arguments.cycles)

    def view() -> list[Block]:
        opens = (pl.col("status") == "error") | (
            (pl.col("cycle") == 1) & (pl.col("event") == "start run")
        )
        parts = frame.head(_ROWS).with_columns(part=opens.cum_sum()).partition_by("part")
        views = (
            (
                case.name,
                schedule_view(
                    events,
                    case.cycle.defects.mean.item() if rate is None else rate,
                    case["lot_size"],
                ),
            )
            for case, events in zip(job.cases(_ITEMS), parts, strict=False)
            if events["status"][0] == "ok"
        )
        return _by_item(job, views, frame.height)

    return Outcome(frame, _refusals(frame), view, lambda: stocks_chart(job.first_planned(), rate))


def explain(job: Job, arguments: Namespace) -> Outcome:
    frame = frames.algebra_frame(job)
    return Outcome(
        frame,
        _refusals(frame),
        lambda: _each_case(job, explain_view),
        lambda: pictures.picture(job, "lot-size"),
    )


def compare(job: Job, arguments: Namespace) -> Outcome:
    frame = frames.compare_frame(job)
    each = frame.height // job.items.size
    usable = _usable(frame, each)

    def view() -> list[Block]:
        shown = zip(job.cases(_ITEMS), usable, strict=False)
        return _by_item(job, ((case.name, compare_view(case)) for case, ok in shown if ok))

    def picture() -> Spec:
        case = job.case(usable.arg_max() or 0)
        job.note_chart_of(case.name)
        return policies_chart(case)

    return Outcome(frame, _refusals(frame, each), view, picture)


def sweep(job: Job, arguments: Namespace) -> Outcome:
    vary = ranges(arguments)
    frame = frames.sweep_frame(job, vary)
    if not vary:
        return Outcome(
            frame,
            _refusals(frame),
            lambda: _each_case(job, sensitivity_view),
            lambda: pictures.picture(job, "sensitivity"),
        )
    each = frame.height // job.items.size

    def view() -> list[Block]:
        parts = frame.head(min(_ROWS, each * _ITEMS)).iter_slices(each)
        views = ((part["item"][0], sweep_view(part, list(vary))) for part in parts)
        return _by_item(job, views, frame.height)

    return Outcome(
        frame, _refusals(frame, each), view, lambda: pictures.sweep_picture(job, frame, list(vary))
    )


def simulate(job: Job, arguments: Namespace) -> Outcome:
    frame = frames.simulate_frame(job, CYCLES if arguments.cycles is None else arguments.cycles)

    def view() -> list[Block]:
        played = frame.filter(status="ok")
        return [*simulation_view(played.head(_ROWS).to_dicts()), _MORE * (played.height > _ROWS)]

    return Outcome(frame, _refusals(frame), view, lambda: pictures.picture(job, "simulation"))


def machine(job: Job, arguments: Namespace) -> Outcome:
    plans, runs = timetables.machine_frames(
        job, arguments.method, arguments.rework_offline, arguments.start
    )
    frame = runs if arguments.timetable else plans
    return Outcome(
        frame,
        _refusals(plans),
        lambda: machine_view(plans, runs),
        lambda: pictures.gantt_picture(plans, runs),
    )


COMMANDS = {
    each.__name__: each for each in (plan, schedule, explain, compare, sweep, simulate, machine)
}
