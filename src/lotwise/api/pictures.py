"""The charts of a job, by name."""

from collections.abc import Callable, Mapping

import polars as pl

from lotwise.api import frames, timetables
from lotwise.api.job import Job
from lotwise.errors import InputError, RefusedError
from lotwise.model.arrays import Floats
from lotwise.planning.case import Case
from lotwise.views.charts.costs import defects_chart, lot_chart, policies_chart
from lotwise.views.charts.inputs import sensitivity_chart, sweep_chart
from lotwise.views.charts.plant import gantt_chart, savings_chart
from lotwise.views.charts.stocks import path_chart, stocks_chart
from lotwise.views.charts.style import Spec

OF_ONE_ITEM: dict[str, Callable[[Case], Spec | None]] = {
    "stocks": stocks_chart,
    "lot-size": lot_chart,
    "defects": defects_chart,
    "policies": policies_chart,
    "sensitivity": sensitivity_chart,
}


def picture(job: Job, kind: str, vary: Mapping[str, Floats] | None = None) -> Spec:
    if kind in OF_ONE_ITEM:
        if spec := OF_ONE_ITEM[kind](job.first_planned()):
            return spec
        raise RefusedError("The item has no defects to draw: sweep defect_max instead.")
    if kind == "simulation":
        return path_chart(job.first_planned(), job.request.seed)
    if kind == "savings":
        return savings_chart(job.frame)
    if kind == "machine":
        return gantt_picture(*timetables.machine_frames(job))
    if kind == "sweep" and vary:
        return sweep_picture(job, frames.sweep_frame(job, vary), list(vary))
    kinds = ", ".join([*OF_ONE_ITEM, "simulation", "savings", "machine"])
    raise InputError(f"kind is {kind!r}: choose from {kinds}, or sweep with vary.")


def gantt_picture(plans: pl.DataFrame, runs: pl.DataFrame) -> Spec:
    if runs.is_empty():
        raise RefusedError(plans["message"][0])
    return gantt_chart(runs)


def sweep_picture(job: Job, frame: pl.DataFrame, varied: list[str]) -> Spec:
    points = frame.height // job.items.size
    first = (frame["status"] == "ok").arg_max() or 0
    own = frame.slice(first // points * points, points)
    job.note_chart_of(own["item"][0])
    return sweep_chart(own, varied)
