"""Plan again across a range of one input, or a grid of two."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from lotwise.columns import CALENDAR
from lotwise.errors import InputError, input_error
from lotwise.model.arrays import Floats, Ints, Objects
from lotwise.planning.options import Options
from lotwise.planning.planner import plan_items
from lotwise.planning.plans import Plans
from lotwise.plant.items import Items
from lotwise.progress import Progress, silent

MOST_PLANS = 2_000_000
_CHANGES = ("", "stops being feasible", "becomes feasible", "more deliveries", "fewer deliveries")


@dataclass(frozen=True)
class Sweep:
    """A plan for each item and point. `change` says what happened since the point before."""

    rows: Ints
    plans: Plans
    change: Objects


def sweep_items(
    items: Items,
    options: Options,
    vary: Mapping[str, Floats],
    progress: Progress = silent,
    on_calendar: Callable[[Ints, dict[str, Floats]], Items] | None = None,
) -> Sweep:
    """Plan each item at each point of a range of one input, or of a grid of two.

    `on_calendar` gives some rows of the items under other days or hours.
    """
    sizes = [len(values) for values in vary.values()]
    if not 1 <= len(sizes) <= 2 or not all(sizes):
        raise InputError("Vary one input or two, each over at least one value.")
    points = int(np.prod(sizes))
    if points * items.size > MOST_PLANS:
        raise input_error(
            "too-large", "This sweep needs {value:,} plans, and the limit is {most:,}:",
            "use fewer points, or pick items with {@item}.", value=points * items.size,
            most=MOST_PLANS,
        )  # fmt: skip
    rows = np.repeat(np.arange(items.size), points)
    grid = np.meshgrid(*vary.values(), indexing="ij")
    varied = {
        name: np.tile(axis.ravel(), items.size) for name, axis in zip(vary, grid, strict=True)
    }
    calendar = {name: values for name, values in varied.items() if name in CALENDAR}
    repeated = (on_calendar(rows, calendar) if on_calendar else items.take(rows)).set(**varied)
    plans = plan_items(repeated, options, progress)
    follows = np.arange(len(rows)) % sizes[-1] > 0
    was_ok, step = np.roll(plans.ok, 1), plans["deliveries"] - np.roll(plans["deliveries"], 1)
    if "deliveries" in vary:
        step = 0 * step
    change = np.select(
        [~follows, was_ok & ~plans.ok, plans.ok & ~was_ok, step > 0, step < 0],
        np.arange(len(_CHANGES)),
    )
    return Sweep(rows, plans, np.array(_CHANGES)[change])
