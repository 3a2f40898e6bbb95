"""The result tables of `compare`, `sweep`, `simulate` and `explain`."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import polars as pl

from lotwise.analysis import compare, sensitivity, sweep
from lotwise.analysis.algebra import algebra
from lotwise.analysis.simulation.experiment import check_run, playable, simulate
from lotwise.api.deciding import decide
from lotwise.api.job import Job
from lotwise.api.plan import record
from lotwise.api.results import number_column, plan_frame, status_columns
from lotwise.columns import NUMBERS, column_name
from lotwise.errors import InputError
from lotwise.model.arrays import Floats
from lotwise.model.cost import PARTS
from lotwise.planning.case import Case
from lotwise.planning.fields import FILL_RATES
from lotwise.progress import Progress

_PLANNED = ("item", "status", "message", "policy", "lot_size", "deliveries")
_SIMULATED = (
    "safety_stock", "expected_cost", "simulated_cost", "cost_low", "cost_high", *FILL_RATES,
    "cycles", "seed", *PARTS[:-3], "cost_transit", "short_cycles", "late_deliveries",
    "vendor_peak_stock", "buyer_peak_stock",
)  # fmt: skip


def compare_frame(job: Job) -> pl.DataFrame:
    job.request.forbid("compare", "fill_rate")
    found = compare.compare(job.items, job.options, job.request.progress)
    frame = plan_frame(job.names.gather(found.rows), found.plans)
    return frame.with_columns(number_column("above_best", found.above_best), best=found.best)


def varied_values(vary: Mapping[str, Any]) -> dict[str, Floats]:
    found = {}
    for text, values in vary.items():
        name = column_name(text, NUMBERS)
        try:
            found[name] = np.array(list(values), float)
        except (TypeError, ValueError):
            found[name] = np.array([np.nan])
        if not (found[name].ndim == 1 and found[name].size and np.isfinite(found[name]).all()):
            raise InputError(f"{name} must vary over a list of finite numbers.")
    return found


def starting_at(vary: Mapping[str, Floats], options: Mapping[str, Any]) -> dict[str, Any]:
    """The options with each varied input set, so that a source need not hold it."""
    return {**options, **{name: values[0] for name, values in vary.items()}}


def sweep_frame(job: Job, vary: Mapping[str, Floats]) -> pl.DataFrame:
    job.request.forbid("sweep", "fill_rate")
    if not vary:
        return _sensitivity_frame(job)
    found = sweep.sweep(job.items, job.options, vary, job.request.progress)
    frame = plan_frame(job.names.gather(found.rows), found.plans)
    varied = [number_column(name, found.plans.items.given[name]) for name in vary]
    if any(name.startswith("defect_") for name in vary):
        with np.errstate(all="ignore"):
            varied.append(number_column("defect_mean", found.plans.items.defects().mean))
    names = [column.name for column in varied]
    frame = frame.with_columns(*varied, change=found.change)
    return frame.select("item", *names, pl.exclude("item", *names))


def _sensitivity_frame(job: Job) -> pl.DataFrame:
    found = sensitivity.sensitivity(job.items, job.options)
    frame = job.names.to_frame("item").with_columns(**status_columns(job.names, found.base))[
        found.rows
    ]
    numbers = (number_column(name, values) for name, values in found.numbers.items())
    return frame.with_columns(pl.Series("input", found.inputs), *numbers)


def simulated(case: Case, cycles: int, seed: int, progress: Progress) -> dict[str, Any]:
    """One row of `simulate`. Its cost parts are the simulated ones."""
    case = playable(case)
    row = {name: value for name, value in record(case).items() if name in _PLANNED}
    if not case.ok:
        return row
    row |= {"safety_stock": case.input("safety_stock"), "expected_cost": case["total_cost"]}
    return row | simulate(case, cycles, seed, progress)


def simulate_frame(job: Job, cycles: int) -> pl.DataFrame:
    request = job.request
    check_run(cycles, request.seed)
    job.decided = decide(job.items, request, measure=False)
    rows = []
    for k, case in enumerate(job.cases()):

        def progress(task: str, done: int, _: int, before: int = k * cycles) -> None:
            request.progress(task, before + done, job.items.size * cycles)

        rows.append(simulated(case, cycles, request.seed, progress))
    if cycles < 1000:
        job.notes.append("Warning: with under 1,000 cycles the intervals may be too narrow.")
    return _frame_of(rows, (*_PLANNED, *_SIMULATED))


def algebra_frame(job: Job) -> pl.DataFrame:
    """The coefficients of the stretch of n that each plan lies in."""
    rows, names = [], ("a1", "a2", "a3", "a4", "a5", "n_star")
    for case in job.cases():
        row = record(case)
        if case.ok:
            n = case["deliveries"] - case.policy.extra
            piece = next(each for each in algebra(case) if n <= each.most)
            row |= {name: getattr(piece, name) for name in names}
        rows.append(row)
    return _frame_of(rows, (*_PLANNED, "limited_by", "total_cost", *names))


def _frame_of(rows: Sequence[Mapping[str, Any]], names: Sequence[str]) -> pl.DataFrame:
    columns = []
    for name in names:
        values = [row.get(name) for row in rows]
        if name in (*_PLANNED[:4], "limited_by", "cycles", "seed"):
            columns.append(pl.Series(name, values, pl.Int64 if name in _SIMULATED else pl.String))
        else:
            columns.append(number_column(name, np.array(values, float)))
    return pl.DataFrame(columns)
