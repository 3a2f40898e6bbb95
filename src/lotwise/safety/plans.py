"""The cheapest plans, each with its own safety stock, that reach a fill rate."""

from collections.abc import Generator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any

import numpy as np

from lotwise.errors import bad_option
from lotwise.model.arrays import Ints
from lotwise.model.policies import BEST
from lotwise.notices import Notice
from lotwise.planning.case import Case
from lotwise.planning.fields import DECIDED, FILL_RATES, SPLIT, WORKINGS
from lotwise.planning.options import Options
from lotwise.planning.planner import plan_items
from lotwise.planning.plans import Plans
from lotwise.planning.serving import buyer_shares
from lotwise.planning.solver import Solver, solve, solve_best
from lotwise.plant.items import Items
from lotwise.progress import Progress, silent
from lotwise.safety.demand_path import forget_paths, resolution
from lotwise.safety.estimate import StockEstimator
from lotwise.safety.neighbours import Neighbours
from lotwise.safety.stock import least_stock, reached
from lotwise.simulation.breakdowns import is_left_to_chance
from lotwise.simulation.experiment import CYCLES, check_run, doubts, playable
from lotwise.workers import Map, workers

_FEWEST_SHORTAGES = 10  # With fewer, the stock found would be a guess.
_NEEDED = (*DECIDED, *SPLIT, "cost_safety_stock", *WORKINGS)
_PRICE = "buyer_holding_cost"  # With price breaks it depends on the lot.
_TOGETHER = 16  # Items whose neighbours are planned in one go.


def stocked_plans(
    items: Items, options: Options, progress: Progress = silent, measure: bool = True
) -> Plans:
    """Plans with their safety stock. `measure` also simulates each one's fill rate."""
    target = options.fill_rate
    if not isinstance(target, Real) or not 0 < target <= 1:
        raise bad_option("fill_rate", target, "give a share above 0 and below 1, as in 98%.")
    check_run(CYCLES, options.seed)
    with stocking_solver(items, progress) as solver:
        measured = FILL_RATES if measure else ()
        plans = plan_items(items.set(safety_stock=0), options, solver=solver, more=measured)
    plans.items = items.set(safety_stock=plans["safety_stock"])
    return plans


@contextmanager
def stocking_solver(items: Items, progress: Progress = silent) -> Generator[Solver, None, None]:
    """A solver that gives each plan its safety stock. Its samples of demand are freed after it."""
    with workers(items.size > 2 * _TOGETHER) as parallel_map:
        try:
            yield _Solver(parallel_map, progress)
        finally:
            forget_paths()


@dataclass(frozen=True)
class _Solver:
    """A solver that adds safety stock, so that today's plan and each policy get their own."""

    parallel_map: Map
    progress: Progress

    def __call__(self, plans: Plans) -> None:
        bases = Plans(plans.items, plans.options, {*plans.numbers, *_NEEDED})
        bases.names_limits = plans.names_limits
        is_best = plans.ok & (plans.items.policy == BEST) & ~plans.items.follows
        bases.ok[:] = plans.ok & ~is_best
        solve(bases)
        rows = np.flatnonzero(plans.ok & ~is_best)
        for name in bases.numbers.keys() & FILL_RATES:  # What follows a parent has none.
            bases[name][:] = np.nan
        plans.put(slice(None), bases)
        plans.ok[rows] = bases.ok[rows]
        plans.refusals.reasons.update(bases.refusals.reasons)
        self._stock(plans, bases, np.flatnonzero(bases.ok & ~plans.items.follows))
        if (rows := np.flatnonzero(is_best)).size:
            solve_best(plans.items.take(rows), plans, rows, self)
        plans.blank_refused()

    def _stock(self, plans: Plans, bases: Plans, rows: Ints) -> None:
        # Items that share a tape come one after another.
        order = sorted(rows.tolist(), key=lambda row: resolution(Case.of("", bases, row)) or 0)
        parts = [np.array(order[k : k + _TOGETHER]) for k in range(0, len(order), _TOGETHER)]
        for k, results in enumerate(self.parallel_map(_stocked, map(bases.take, parts))):
            for row, result in zip(parts[k].tolist(), results, strict=True):
                plans.put_row(row, result)
            self.progress("Sizing safety stock", k + 1, len(parts))


@np.errstate(all="ignore")
def _stocked(bases: Plans) -> list[dict[str, Any]]:
    """The results of these plans with safety stock. It runs in a worker process."""
    around = Neighbours(bases)
    return [
        _with_stock(playable(Case.of("", bases, row)), around, row).result
        for row in range(bases.items.size)
    ]


def _with_stock(base: Case, around: Neighbours, row: int) -> Case:
    """The cheapest nearby plan with its safety stock, or a refusal if none is enough."""
    target = float(base.options.fill_rate or 0)
    if not base.ok:
        return base
    if target == 1 and is_left_to_chance(base):
        text = "fill_rate 1 cannot be reached with random demand or repairs:"
        return base.refused(Notice("out-of-reach", text, "try 0.99.", column="fill_rate"))
    estimator = StockEstimator(base, target)
    case = around.cheapest(row, base, lambda plan: plan.input(_PRICE) * estimator.stock(plan))
    stock = least_stock(case, resolution(base), target)
    if stock.units and stock.shortages < _FEWEST_SHORTAGES and is_left_to_chance(base):
        return base.refused(
            Notice(
                "out-of-reach",
                "fill_rate {value:.12g} cannot be reached with confidence: shortages that rare are "
                "too few to measure in {cycles:,} cycles.", "Choose a lower one.",
                column="fill_rate", value=target, cycles=stock.cycles,
            )
        )  # fmt: skip
    result: dict[str, Any] = case.result | {"safety_stock": stock.units, "notices": ()}
    cost = case.input(_PRICE) * stock.units
    for name in ("cost_safety_stock", "buyer_cost", "total_cost"):
        result[name] += cost
    for name in result.keys() & {"each_cost", "each_buyer_cost"}:  # There is one buyer.
        result[name] = result[name] + cost * buyer_shares(case.items)[0]
    result["lower_bound"] = None
    if case is not base:
        text = "With safety stock this is cheaper than a lot of {lot:#}"
        text += " in {count:# delivery|# deliveries}." if base["deliveries"] else "."
        moved = Notice("moved", text, lot=round(base["lot_size"], 2), count=base["deliveries"])
        result |= {"limited_by": "", "notices": (moved,)}
    if "fill_rate" in result:
        result |= reached(case, resolution(base), stock.units)
        result["notices"] += doubts(target, result)
    return replace(case, result=result)
