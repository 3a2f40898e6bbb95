"""The library's functions on tables.

A source is a path, a Polars or pandas frame, an Item, or a list of Items or of dicts. Options are
those of `plan`, and for reading: `sheet`, `map`, `decimal`, `encoding`, `defaults`, `history`
and `item`. Notes on how the source was read go to the logger "lotwise".
"""

import logging
import os
from collections.abc import Generator, Iterable, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

import polars as pl

from lotwise.analysis.simulation.experiment import CYCLES
from lotwise.api import frames, timetables
from lotwise.api.job import Job
from lotwise.api.timetables import Start
from lotwise.files.write.target import check_target, replacing
from lotwise.intake.settings import Settings
from lotwise.views.blocks import plain

if TYPE_CHECKING:
    import altair

_LOG = logging.getLogger("lotwise")
FilePath = str | os.PathLike[str]


@contextmanager
def _job(source: Any, options: Mapping[str, Any]) -> Generator[Job, None, None]:
    job = Job(source, Settings.of(options))
    yield job
    for note in job.notes:
        _LOG.log(logging.WARNING if "Warning: " in note else logging.INFO, "%s", plain(note))


def plan_table(source: Any, **options: Any) -> pl.DataFrame:
    """A row for each item, in order: its plan or why it was refused, and its inputs."""
    with _job(source, options) as job:
        return job.lean_frame()


def schedule(
    source: Any,
    *,
    at_defect_rate: float | None = None,
    start: Start = None,
    cycles: int = 1,
    **options: Any,
) -> pl.DataFrame:
    """A row for each event of each plan, in a run at the mean defect rate or the one given."""
    with _job(source, options) as job:
        return timetables.schedule_frame(job, at_defect_rate, start, cycles)


def compare(source: Any, **options: Any) -> pl.DataFrame:
    """A row for each item and policy, with `best` and `above_best`."""
    with _job(source, options) as job:
        return frames.compare_frame(job)


def sweep(
    source: Any, vary: Mapping[str, Iterable[float]] | None = None, **options: Any
) -> pl.DataFrame:
    """The plans as one or two inputs take the values in `vary`. With none, the inputs ranked."""
    values = frames.varied_values(vary or {})
    with _job(source, frames.starting_at(values, options)) as job:
        return frames.sweep_frame(job, values)


def simulate(source: Any, *, cycles: int = CYCLES, **options: Any) -> pl.DataFrame:
    """A row for each item: its plan's simulated cost and fill rate, with 95% intervals."""
    with _job(source, options) as job:
        return frames.simulate_frame(job, cycles)


def machine(
    source: Any,
    *,
    method: str = "power-of-two",
    rework_offline: bool = False,
    start: Start = None,
    timetable: bool = False,
    **options: Any,
) -> pl.DataFrame:
    """A row for each item, fitted to its machine. With `timetable`, a row for each run."""
    with _job(source, options) as job:
        plans, runs = timetables.machine_frames(job, method, rework_offline, start)
        if timetable:
            job.notes += [f"Warning: {text}" for text in plans.filter(status="error")["message"]]
        return runs if timetable else plans


def chart(source: Any, kind: str = "stocks", **options: Any) -> "altair.TopLevelMixin":
    """An Altair chart: stocks, lot-size, defects, policies, sensitivity or simulation for the
    first planned item; savings or machine for all; or sweep, with `vary`.
    """
    import altair

    from lotwise.api.pictures import picture

    vary = frames.varied_values(options.pop("vary", None) or {})
    with _job(source, frames.starting_at(vary, options)) as job:
        return altair.Chart.from_dict(picture(job, kind, vary))


def report(source: Any, output: FilePath | None = None, **options: Any) -> str:
    """One HTML page that works offline, written to `output` too if that is given."""
    from lotwise.api.report import report_page

    if output is not None:
        check_target(Path(output), [source, options.get("history")])
    with _job(source, options) as job:
        page = report_page(job)
    if output is not None:
        with replacing(Path(output)) as stream:
            stream.write(page.encode())
    return page


def template(output: FilePath) -> None:
    """Write a starter .csv or .xlsx. An existing file is left alone."""
    from lotwise.api.template import write_template

    write_template(Path(output))
