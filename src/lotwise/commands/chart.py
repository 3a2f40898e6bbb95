"""`lotwise.chart`: the commands' pictures by name, for a notebook."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any, Unpack

import polars as pl

from lotwise.commands.compare import policies_chart
from lotwise.commands.explain.plant import InPlant
from lotwise.commands.explain.tree import tree_picture
from lotwise.commands.machine import COMMAND as MACHINES
from lotwise.commands.machine import machine_answer
from lotwise.commands.plan.changes import Changes
from lotwise.commands.plan.chart import lot_chart
from lotwise.commands.plan.ranking import savings_chart
from lotwise.commands.plan.table import plan_answer
from lotwise.commands.schedule.chart import stocks_chart
from lotwise.commands.shared.asking import ask, log
from lotwise.commands.shared.command import Answer, Command, Picture
from lotwise.commands.shared.keywords import TableKeywords
from lotwise.commands.shared.planned import first_picture, plans_for, which_item
from lotwise.commands.simulate import path_chart
from lotwise.commands.sweep import COMMAND as SWEEP
from lotwise.commands.sweep import VARY, Vary, sweep_answer
from lotwise.commands.sweep.charts import defects_chart, sensitivity_chart
from lotwise.commands.sweep.ranges import with_ranges
from lotwise.errors import InputError, RefusedError, input_error
from lotwise.intake.catalogue import Catalogue
from lotwise.model.arrays import Floats
from lotwise.planning.case import Case
from lotwise.views.chart import Spec

if TYPE_CHECKING:
    import altair

OF_ONE_ITEM: dict[str, Callable[[Case], Spec | None]] = {
    "stocks": stocks_chart,
    "lot-size": lot_chart,
    "defects": defects_chart,
    "policies": policies_chart,
    "sensitivity": sensitivity_chart,
}


def chart(
    source: Any, kind: str = "stocks", *, vary: Vary = None, **options: Unpack[TableKeywords]
) -> "altair.TopLevelMixin":
    """One of the commands' pictures, as an Altair chart.

    Args:
        source: The items: the path of a table or of a .toml settings file, a Polars or pandas
            frame, an Item, or a list of Items or of dicts.
        kind: For the first planned item: "stocks", "lot-size", "defects", "policies",
            "sensitivity", "simulation" or "tree". For all items: "savings" or "machine". With
            `vary`: "sweep".
        vary: The values of one or two inputs, such as {"demand": [1000, 2000]}.
        **options: Any input column, to override it, and the keywords of `TableKeywords`, such as
            `policy`, `sales`, `join`, `map` and `defaults`. docs/library.md lists them all.
    """
    import altair

    command = Command("chart", partial(_answer, kind=kind), (), [VARY], prepare=with_ranges)
    catalogue, answer = ask(command, source, {"vary": vary, **options})
    picture = answer.picture()
    log([*answer.notices, *which_item(catalogue, picture)])
    return altair.Chart.from_dict(picture.spec)


def _answer(catalogue: Catalogue, kind: str, vary: Mapping[str, Floats]) -> Answer:
    """The answer whose picture is the chart of this kind."""
    if kind == "sweep" and vary:
        catalogue.settings.forbid(kind, *SWEEP.without)
        return sweep_answer(catalogue, vary)
    if kind == "machine":
        catalogue.settings.forbid(kind, *MACHINES.without)
        return machine_answer(catalogue)
    if kind == "tree":
        if not (catalogue.has_bill and (plant := InPlant.of(catalogue))):
            raise input_error("missing", "A tree needs a bill of material:", "give {@bom}.")
        return Answer(pl.DataFrame(), list, partial(tree_picture, plant))
    if kind not in (*OF_ONE_ITEM, "simulation", "savings"):
        kinds = ", ".join([*OF_ONE_ITEM, "simulation", "tree", "savings", "machine"])
        raise InputError(f"kind is {kind!r}: choose from {kinds}, or sweep with vary.")
    plans = plans_for(catalogue)
    changes = Changes(catalogue, plans)
    answer = plan_answer(changes)
    if kind == "savings":
        return replace(answer, picture=lambda: Picture(savings_chart(changes)))

    def draw(case: Case) -> Spec:
        if kind == "simulation":
            return path_chart(case)
        if spec := OF_ONE_ITEM[kind](case):
            return spec
        raise RefusedError("The item has no defects to draw: sweep defect_max instead.")

    return replace(answer, picture=partial(first_picture, catalogue, plans, draw), notices=())
