"""A table of items under a request: what every command on a table starts from."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np
import polars as pl

from lotwise.analysis.machine.load import planned_loads
from lotwise.api.deciding import decide
from lotwise.api.results import plan_frame, with_inputs
from lotwise.intake.settings import Settings
from lotwise.intake.sources import read_catalogue
from lotwise.model.policies import BEST, RAMP_UP
from lotwise.planning.case import Case, cases
from lotwise.planning.plans import Plans


class Job:
    """The source is a path, a stream, a frame, records, an Item or a list of Items."""

    def __init__(self, source: Any, request: Settings) -> None:
        self.request, self.options = request, request.options
        self.catalogue = read_catalogue(source, request)
        self.names, self.items = self.catalogue.names.series, self.catalogue.items
        self.notes = [each.worded(self.options.front) for each in self.catalogue.notices]

    @property
    def assumptions(self) -> list[str]:
        return [*self.request.assumptions(), *self.notes]

    @cached_property
    def decided(self) -> Plans:
        return decide(self.items, self.request)

    def cases(self, most: int | None = None) -> Iterator[Case]:
        return cases(self.names[:most].to_list(), self.decided)

    def case(self, row: int) -> Case:
        return Case.of(self.names[row], self.decided, row)

    def first_planned(self) -> Case:
        """The item that a picture of one item shows."""
        case = self.case(int(self.decided.ok.argmax())).or_raise()
        self.note_chart_of(case.name)
        return case

    def note_chart_of(self, name: str) -> None:
        if self.items.size > 1:
            self.notes.append(f"The chart shows {name}. Pick another with --item.")

    @cached_property
    def frame(self) -> pl.DataFrame:
        """The result of `plan`, with the inputs."""
        return self._frame_of(self.decided)

    def lean_frame(self) -> pl.DataFrame:
        """The same in less memory, for a caller that needs no cases."""
        ramped = bool(np.isin(self.items.policy, (RAMP_UP, BEST)).any())
        return self._frame_of(decide(self.items, self.request, workings=ramped))

    def _frame_of(self, plans: Plans) -> pl.DataFrame:
        self._warn_of_overloads(plans)
        return with_inputs(plan_frame(self.names, plans), self.catalogue)

    def _warn_of_overloads(self, plans: Plans) -> None:
        if "machine" not in self.catalogue.table:
            return
        machines = self.catalogue.table.texts["machine"].series
        names = machines.drop_nulls().unique().sort()
        loads = planned_loads(plans, machines.rank("dense").fill_null(0).to_numpy())[1:]
        for k in np.flatnonzero(loads > 1)[:10].tolist():
            self.notes.append(
                f"Warning: machine {names[k]} is overloaded: these lots and their setups need "
                f"{loads[k]:.1%} of its time at the worst defect rates. Use `lotwise machine`."
            )
