"""`lotwise sweep`: the plans as inputs vary, or the inputs ranked by their effect."""

from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any, Unpack

import numpy as np
import polars as pl

from lotwise.analysis.sensitivity import sensitivity
from lotwise.analysis.sweep import sweep_items
from lotwise.commands.shared.asking import call
from lotwise.commands.shared.causes import refused
from lotwise.commands.shared.command import Answer, Command, Flag, Picture
from lotwise.commands.shared.keywords import TableKeywords
from lotwise.commands.shared.planned import (
    MOST_IN_FULL,
    MOST_SHOWN,
    by_item,
    each_view,
    first_picture,
)
from lotwise.commands.shared.results import number_column, plan_frame, status_columns, with_keys
from lotwise.commands.shared.structure import each_alone
from lotwise.commands.sweep.charts import sensitivity_chart, sweep_chart
from lotwise.commands.sweep.ranges import with_ranges
from lotwise.commands.sweep.words import sensitivity_view, sweep_view
from lotwise.intake.assemble.conversion import on_calendar
from lotwise.intake.catalogue import Catalogue
from lotwise.model.arrays import Floats, Ints, take
from lotwise.planning.plans import Plans
from lotwise.plant.items import Items
from lotwise.views.blocks import Block

Vary = Mapping[str, Iterable[float]] | None


def sweep(source: Any, vary: Vary = None, **options: Unpack[TableKeywords]) -> pl.DataFrame:
    """A frame of the plans as inputs vary, or of the inputs ranked by their effect.

    Args:
        source: The items: the path of a table or of a .toml settings file, a Polars or pandas
            frame, an Item, or a list of Items or of dicts.
        vary: The values of one or two inputs, such as {"demand": [1000, 2000]}. Without it, the
            inputs are ranked.
        **options: Any input column, to override it, and the keywords of `TableKeywords`, such as
            `policy`, `sales`, `join`, `map` and `defaults`. docs/library.md lists them all.
    """
    return call(COMMAND, source, vary=vary, **options).frame


def sweep_answer(catalogue: Catalogue, vary: Mapping[str, Floats]) -> Answer:
    """The plans at each point of the ranges, or with no range the inputs ranked."""
    if not vary:
        return _ranking(catalogue)
    (frame, plans), varied = _sweep_frame(catalogue, vary), list(vary)
    points = frame.height // catalogue.items.size

    def view() -> list[Block]:
        parts = frame.head(min(MOST_SHOWN, points * MOST_IN_FULL)).iter_slices(points)
        views = ((part["item"][0], sweep_view(part, varied)) for part in parts)
        return by_item(catalogue, views, frame.height)

    def picture() -> Picture:
        first = (frame["lot_size"] > 0).arg_max() or 0
        item_points = frame.slice(first // points * points, points)
        return Picture(sweep_chart(item_points, varied), item_points["item"][0])

    rows = np.repeat(np.arange(catalogue.items.size), points)
    refusals = refused(frame["item"], plans, points)
    return Answer(with_keys(frame, catalogue, rows), view, picture, refusals, each_alone(catalogue))


def _sweep_frame(catalogue: Catalogue, vary: Mapping[str, Floats]) -> tuple[pl.DataFrame, Plans]:
    settings, items = catalogue.settings, catalogue.items_to_plan
    if "lot_size" in vary:  # Only a fixed lot can be chosen.
        items = items.without("following_runs")

    def recounted(rows: Ints, calendar: dict[str, Floats]) -> Items:
        units = take(dict(catalogue.table.converted), rows)
        return on_calendar(items.take(rows), units, **calendar)

    swept = sweep_items(items, settings.options, vary, settings.progress, recounted)
    frame = plan_frame(catalogue.names.series.gather(swept.rows), swept.plans)
    varied = [number_column(name, swept.plans.items.given[name]) for name in vary]
    if any(name.startswith("defect_") for name in vary):
        varied.append(number_column("defect_mean", swept.plans.items.defects().whole_mean))
    names = [column.name for column in varied]
    frame = frame.with_columns(*varied, change=swept.change)
    return frame.select("item", *names, pl.exclude("item", *names)), swept.plans


def _ranking(catalogue: Catalogue) -> Answer:
    """The answer that ranks each item's inputs by their effect on the cost."""
    ranking = sensitivity(catalogue.items_to_plan, catalogue.settings.options)
    names = catalogue.names.series
    frame = names.to_frame("item").with_columns(**status_columns(names, ranking.base))[ranking.rows]
    numbers = (number_column(name, values) for name, values in ranking.numbers.items())
    frame = frame.with_columns(pl.Series("input", ranking.inputs), *numbers)
    view = partial(each_view, catalogue, ranking.base, sensitivity_view)
    picture = partial(first_picture, catalogue, ranking.base, sensitivity_chart)
    keyed = with_keys(frame, catalogue, ranking.rows)
    return Answer(keyed, view, picture, refused(names, ranking.base), each_alone(catalogue))


VARY = Flag(
    "vary", "an input and its range; twice for a grid; with none, the inputs are ranked",
    action="append", metavar="COLUMN=FROM:TO:POINTS",
)  # fmt: skip
COMMAND = Command(
    "sweep",
    sweep_answer,
    ["items.csv --item 000417", "items.csv --item 000417 --vary defect_max=0.02:0.4:20"],
    [VARY],
    without=["fill_rate", "seed", "max_load"],
    prepare=with_ranges,
)
