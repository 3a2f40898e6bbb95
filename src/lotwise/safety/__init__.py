"""Safety stock for a fill rate.

`plans` gives each plan its own. It searches a plan's `neighbours` with a quick `estimate`, and then
sizes the `stock` of the cheapest. All of them are simulated on one `demand_path`.
"""

from contextlib import AbstractContextManager, nullcontext

from lotwise.planning.options import Options
from lotwise.planning.planner import plan_items
from lotwise.planning.plans import Plans
from lotwise.planning.solver import Solver, solve
from lotwise.plant.items import Items
from lotwise.progress import Progress


def solver_for(items: Items, options: Options) -> AbstractContextManager[Solver]:
    """The solver that `plans_as_asked` uses, for as long as a `with` block lasts."""
    if options.fill_rate is None:
        return nullcontext(solve)

    from lotwise.safety.plans import stocking_solver

    return stocking_solver(items)


def plans_as_asked(
    items: Items, options: Options, progress: Progress, workings: bool = True, measure: bool = True
) -> Plans:
    """The items' plans, with safety stock if the options have a fill rate."""
    if options.fill_rate is None:
        return plan_items(items, options, progress, workings)

    from lotwise.safety.plans import stocked_plans

    return stocked_plans(items, options, progress, measure)
