"""Plan a table of items: check, solve and compare with today, a block at a time."""

from collections.abc import Iterable
from math import ceil

import numpy as np

from lotwise.model.arrays import Ints
from lotwise.planning.checks import check
from lotwise.planning.fields import WORKINGS
from lotwise.planning.items import Items, Options
from lotwise.planning.plans import Plans, result_fields
from lotwise.planning.rare_runs import point_out_rare_runs
from lotwise.planning.savings import add_savings
from lotwise.planning.solver import Solver, solve
from lotwise.progress import Progress, silent
from lotwise.threads import CORES, in_threads

BLOCK = 125_000  # Few enough rows to reuse their memory, and enough for threads to overlap.
_WITH_EXTRAS, _LEAST = 50_000, 25_000  # Buyers and breaks need more arrays.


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
    """A `lean` table has the plans alone, and no reasons. `more` are the solver's own fields."""
    items = items.without("current_lot") if lean else items
    plans = Plans(items, options, [*result_fields(items), *(WORKINGS if workings else ()), *more])

    block = _block_size(items)
    is_shared = items.size > block and solver is solve  # Another solver spreads its own work.

    def plan_block(start: int) -> tuple[Ints, Plans]:
        part = plans.view(slice(start, start + block))
        part.put_off = [] if is_shared else None
        _plan(part, solver, lean)
        return np.arange(start, start + part.items.size), part

    put_off: list[Ints] = []
    for rows, part in in_threads(plan_block, range(0, items.size, block), is_shared):
        plans.put_notices(rows, part)
        put_off += [rows[few] for few in part.put_off or ()]
        progress("Planning", int(rows[-1]) + 1, items.size)
    if put_off:
        rows = np.concatenate(put_off)
        rest = Plans(items.take(rows), options, plans.numbers)
        _plan(rest, solver, lean)
        plans.put(rows, rest)
        plans.put_notices(rows, rest)
        plans.ok[rows] = rest.ok
    return plans


def _block_size(items: Items) -> int:
    """Each core gets as many blocks as the others, so that all finish together."""
    most = _WITH_EXTRAS if items.buyers or items.breaks else BLOCK
    rounds = max(ceil(items.size / (most * CORES)), 1)
    return max(ceil(items.size / (rounds * CORES)), _LEAST)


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
    part.make_nothing()
