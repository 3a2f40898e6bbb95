"""Today's plan for one item, with every part of its cost."""

from typing import Any

import numpy as np

from lotwise.planning.case import Case
from lotwise.planning.savings import todays_plans
from lotwise.safety import solver_for


def todays_result(case: Case) -> dict[str, Any] | None:
    """The result fields of the plan that the saving is measured against, if there is one."""
    if case.result.get("current_cost") is None:
        return None
    items = case.items if case.options.fill_rate is None else case.items.set(safety_stock=0)
    with solver_for(items, case.options) as solver:
        return todays_plans(items, np.array([case.code]), case.options, solver).row(0)
