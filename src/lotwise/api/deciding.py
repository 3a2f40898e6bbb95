"""From items to their plans, with the safety stock for a fill rate where one is asked for."""

from typing import Any

import numpy as np

from lotwise.api.item import one_item
from lotwise.api.request import Request
from lotwise.columns import rivals
from lotwise.planning.assumptions import require_columns
from lotwise.planning.case import Case, cases
from lotwise.planning.distributions import FromScipy
from lotwise.planning.items import Items
from lotwise.planning.planner import plan_items
from lotwise.planning.plans import Plans
from lotwise.tables.fields import FILL_RATES


def decide(items: Items, request: Request, workings: bool = True, measure: bool = True) -> Plans:
    """The plans, whose items have any safety stock that was found for them.

    `measure` also simulates the fill rate that each reaches.
    """
    if request.fill_rate is None:
        return plan_items(items, request.options, request.progress, workings)

    from lotwise.analysis.simulation.experiment import CYCLES, check_run, simulate
    from lotwise.analysis.simulation.safety import check_target, meet_fill_rate

    check_target(request.fill_rate)
    check_run(CYCLES, request.seed)
    items = items.set(safety_stock=0)
    plans = plan_items(items, request.options)
    plans.numbers |= {name: np.full(items.size, np.nan) for name in FILL_RATES if measure}
    for row, base in enumerate(cases([""] * items.size, plans)):
        request.progress("Sizing safety stock", row, items.size)
        if base.ok:
            case = meet_fill_rate(base, request.fill_rate, request.seed)
            measured = simulate(case, CYCLES, request.seed) if case.ok and measure else {}
            plans.put_row(row, measured | case.result)
    plans.items = items.set(safety_stock=plans["safety_stock"])
    return plans


def with_overrides(cells: dict[str, Any], request: Request) -> dict[str, Any]:
    reading = request.reading
    dropped = {rival for name in reading.overrides for rival in rivals(name)}
    cells = {k: v for k, v in cells.items() if k not in dropped} | dict(reading.overrides)
    defaults = {k: v for k, v in reading.defaults.items() if not cells.keys() & {*rivals(k)}}
    return defaults | cells


def decide_one(
    cells: dict[str, Any], request: Request, scipy: FromScipy | None = None, measure: bool = True
) -> Case:
    """Plan one item from its cells. This path never loads the table library."""
    items = one_item(cells, None if request.reading.overrides_defects else scipy)
    require_columns(items)
    plans = decide(items.set(**request.decisions), request, measure=measure)
    return Case.of(cells.get("item", "1"), plans, 0)
