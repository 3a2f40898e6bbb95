"""From items to their plans, with the safety stock for a fill rate where one is asked for."""

import numpy as np

from lotwise.intake.catalogue import Catalogue
from lotwise.intake.settings import Settings
from lotwise.planning.case import Case, cases
from lotwise.planning.fields import FILL_RATES
from lotwise.planning.items import Items
from lotwise.planning.planner import plan_items
from lotwise.planning.plans import Plans


def decide(items: Items, request: Settings, workings: bool = True, measure: bool = True) -> Plans:
    """The plans, whose items have any safety stock that was found for them.

    `measure` also simulates the fill rate that each reaches.
    """
    if request.fill_rate is None:
        return plan_items(items, request.options, request.progress, workings)

    from lotwise.analysis.simulation.experiment import CYCLES, check_run, simulate
    from lotwise.analysis.simulation.safety import check_fill_rate, meet_fill_rate

    check_fill_rate(request.fill_rate)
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


def decide_one(catalogue: Catalogue, measure: bool = True) -> Case:
    return Case.of(
        catalogue.names[0], decide(catalogue.items, catalogue.settings, measure=measure), 0
    )
