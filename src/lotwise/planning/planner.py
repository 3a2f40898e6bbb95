"""Plan a table of items: check, solve and compare with today, a block at a time."""

from collections.abc import Iterable

import numpy as np

from lotwise.planning.checks import check
from lotwise.planning.fields import WORKINGS
from lotwise.planning.options import Options
from lotwise.planning.plans import Plans, result_fields
from lotwise.planning.rare_runs import point_out_rare_runs
from lotwise.planning.savings import add_savings
from lotwise.planning.solver import Solver, solve
from lotwise.plant.items import Items
from lotwise.progress import Progress, silent
from lotwise.threads import in_threads

BLOCK = 84_000  # Few enough rows to reuse their memory, and enough for threads to overlap.


def plan_items(
    items: Items,
    options: Options,
    progress: Progress = silent,
    workings: bool = True,
    *,
    lean: bool = False,
    solver: Solver = solve,
    more: Iterable[str] = (),
) -> Plans:
    """The plans for some items.

    `workings` adds the fields that timetables need. A `lean` table has no savings and no reasons.
    `more` are the solver's own fields.
    """
    items = items.without("current_lot") if lean else items
    plans = Plans(items, options, [*result_fields(items), *(WORKINGS if workings else ()), *more])
    starts = range(0, items.size, BLOCK)

    def plan_block(start: int) -> Plans:
        part = plans.view(slice(start, start + BLOCK))
        _plan(part, solver, lean)
        return part

    is_shared = len(starts) > 1 and solver is solve  # Another solver spreads its own work.
    parts = in_threads(plan_block, starts) if is_shared else map(plan_block, starts)
    for start, part in zip(starts, parts, strict=True):
        plans.put_notices(np.arange(start, start + part.items.size), part)
        progress("Planning", start + part.items.size, items.size)
    return plans


def _plan(part: Plans, solver: Solver, lean: bool) -> None:
    items = part.items
    # Formulas run on all rows at once, and what they make of a refused row is discarded.
    with np.errstate(all="ignore"):
        refusals = check(items)
        part.ok[:], part.refusals.reasons = refusals.ok, refusals.reasons
        part.refusals.is_quiet, part.names_limits = lean, not lean
        solver(part)
        if "current_lot" in items.given:
            add_savings(part, solver)
        if not lean:
            point_out_rare_runs(part, solver)
    part.plan_idle_items()
