"""A mixed-integer program that is written in blocks of arrays, and HiGHS to solve it."""

import threading
import time
from dataclasses import dataclass, replace
from typing import Any

import highspy
import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array

from lotwise.model.arrays import Floats, Ints, Mask

Values = NDArray[Any] | float
# Cuts below the root and trial branching cost these programs more than they gain.
_WHOLE: dict[str, Any] = {
    "mip_rel_gap": 1e-8,
    "mip_pscost_minreliable": 1,
    "mip_allow_cut_separation_at_nodes": False,
}
_PART = {"mip_rel_gap": 1e-3, "mip_allow_restart": False, "mip_detect_symmetry": False}


@dataclass(frozen=True)
class TimeBudget:
    """The time and the cores for some work. The deadline is on the monotonic clock."""

    deadline: float
    stop: threading.Event
    cores: int = 1

    @property
    def seconds(self) -> float:
        """The seconds that are left, or 0 once the work has been told to stop."""
        return 0 if self.stop.is_set() else max(self.deadline - time.monotonic(), 0)

    def cut_to(self, seconds: float) -> "TimeBudget":
        """A budget that ends within so many seconds."""
        return replace(self, deadline=min(self.deadline, time.monotonic() + seconds))


@dataclass(frozen=True)
class Solved:
    """A solver's answer: `values`, or None if it found none, and a lower `bound` on the cost."""

    values: Floats | None
    bound: float


class Program:
    """A mixed-integer program. Its variables and rows are handled as arrays of their numbers."""

    def __init__(self) -> None:
        self.size = self._height = 0
        self._variables: list[Floats] = []
        self._rows: list[Floats] = []
        self._entries: list[tuple[Ints, Ints, Floats]] = []

    def variables(self, most: NDArray[Any], is_whole: Mask | bool = False) -> Ints:
        """Add variables from 0 up to `most`, and return their numbers."""
        self._variables.append(np.reshape(np.broadcast_arrays(most, is_whole), (2, -1)))
        self.size += most.size
        return np.arange(self.size - most.size, self.size).reshape(most.shape)

    def rows(self, least: Values, most: Values, *terms: tuple[Values, Ints]) -> Ints:
        """Add rows least ≤ Σ factor·variable ≤ most, and return their numbers."""
        ends = np.broadcast_arrays(least, most, *(variables for _, variables in terms))[:2]
        self._rows.append(np.reshape(ends, (2, -1)))
        rows = self._height + np.arange(ends[0].size).reshape(ends[0].shape)
        self._height += rows.size
        for factor, variables in terms:
            self.add(rows, factor, variables)
        return rows

    def add(self, rows: Ints, factor: Values, variables: Ints) -> None:
        """Add a term to existing rows."""
        rows, variables, factors = np.broadcast_arrays(rows, variables, factor)
        self._entries.append((rows[factors != 0], variables[factors != 0], factors[factors != 0]))

    def relaxed(self, costs: Floats, budget: TimeBudget) -> float:
        """The least cost if nothing need be whole, or 0 if time runs out."""
        highs = self._highs(costs, budget, {"solve_relaxation": True})
        highs.run()
        is_best = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
        return float(highs.getInfo().objective_function_value) if is_best else 0

    def solve(
        self, costs: Floats, start: Floats, budget: TimeBudget, is_part: bool = False
    ) -> Solved:
        """The best solution that HiGHS finds from a `start`, within the budget.

        `start` is NaN where HiGHS is to work it out. A part is solved quickly, and roughly.
        """
        highs = self._highs(costs, budget, _WHOLE | (_PART if is_part else {}))
        known = np.flatnonzero(~np.isnan(start))
        highs.setSolution(known.size, known.astype(np.int32), start[known])
        highs.run()
        if highs.getInfo().primal_solution_status != highspy.kSolutionStatusFeasible:
            return Solved(None, 0)
        return Solved(np.array(highs.getSolution().col_value), highs.getInfo().mip_dual_bound)

    def _highs(self, costs: Floats, budget: TimeBudget, options: dict[str, Any]) -> highspy.Highs:
        rows, columns, factors = map(np.concatenate, zip(*self._entries, strict=True))
        matrix = coo_array(
            (factors, (rows, columns)), (self._height, self.size), dtype=float
        ).tocsc()
        (most, is_whole), (row_least, row_most) = np.hstack(self._variables), np.hstack(self._rows)
        highs = highspy.Highs()  # type: ignore[no-untyped-call]
        highs.silent()
        highs.passModel(
            self.size, self._height, matrix.nnz, 1, 1, 0.0, costs, np.zeros(self.size), most,
            row_least, row_most, matrix.indptr, matrix.indices, matrix.data,
            is_whole.astype(np.int32),
        )  # fmt: skip
        limits: dict[str, Any] = {"threads": budget.cores, "time_limit": budget.seconds + 1e-3}
        limits |= {"parallel": "on"} if budget.cores > 1 else {}
        for name, value in (limits | options).items():
            highs.setOptionValue(name, value)
        for event in (highs.cbMipInterrupt, highs.cbSimplexInterrupt, highs.cbIpmInterrupt):
            event.subscribe(lambda event: event.interrupt(not budget.seconds))
        return highs
