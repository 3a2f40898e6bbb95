"""The cheapest plan, with its safety stock, that reaches a fill rate."""

from itertools import product
from math import inf
from numbers import Real

import numpy as np

from lotwise.analysis.simulation.agents import Agents, demand_for, events_per_cycle, unmet
from lotwise.analysis.simulation.experiment import CYCLES, check_run, play, playable, randoms
from lotwise.errors import InputError
from lotwise.model.limits import Limits, round_down
from lotwise.notices import Notice
from lotwise.planning.case import Case, cases
from lotwise.planning.fields import FILL_RATES
from lotwise.planning.items import Items, Options
from lotwise.planning.planner import plan_items
from lotwise.planning.plans import Plans
from lotwise.progress import Progress

_LOT_STEP = 1.06
_MOST_MOVES = 12
_FEWEST_SHORTAGES = 10  # With fewer, the stock found would be a guess.


def stocked_plans(
    items: Items, options: Options, target: float, seed: int, progress: Progress, measure: bool
) -> Plans:
    """Each item's plan with its safety stock. `measure` also simulates the fill rate reached."""
    _check_fill_rate(target)
    check_run(CYCLES, seed)
    plans = plan_items(items.set(safety_stock=0), options)
    plans.numbers |= {name: np.full(items.size, np.nan) for name in FILL_RATES if measure}
    for row, base in enumerate(cases([""] * items.size, plans)):
        progress("Sizing safety stock", row, items.size)
        if base.made:
            case = meet_fill_rate(base, target, seed)
            measured = play(case, CYCLES, seed) if case.ok and measure else {}
            plans.put_row(row, measured | case.result)
    plans.items = items.set(safety_stock=plans["safety_stock"])
    return plans


def _check_fill_rate(target: float) -> None:
    if not isinstance(target, Real) or not 0 < target <= 1:
        raise InputError(f"fill_rate is {target!r}: give a share above 0 and below 1, as in 0.98.")


def meet_fill_rate(base: Case, target: float, seed: int) -> Case:
    """Move to the cheapest neighbouring plan until there is none. All meet the same demand."""
    if not (base := playable(base)).ok:
        return base
    if target == 1 and base.input("demand_sd"):
        return base.refused(
            Notice("out-of-reach", "fill_rate 1 cannot be reached with random demand:", "try 0.99.")
        )
    search = _Search(base, target, seed)
    here = (0, 0)
    for _ in range(_MOST_MOVES if search.stocked(*here)[0] else 0):
        around = [(here[0] + i, here[1] + j) for i, j in product((0, -1, 1), repeat=2)]
        best = min(around, key=search.cost)
        if best == here:
            break
        here = best
    safety, shortages, case = search.stocked(*here)
    if safety and shortages < _FEWEST_SHORTAGES and base.input("demand_sd"):
        return base.refused(
            Notice(
                "out-of-reach",
                "fill_rate {value:.12g} cannot be reached with confidence: shortages that rare are "
                "too few to measure in {cycles:,} cycles.", "Choose a lower one.",
                value=target, cycles=search.cycles,
            )
        )  # fmt: skip
    if here == (0, 0):
        return base.replan(base.items.set(safety_stock=safety))
    case = case.replan(case.items.set(safety_stock=safety, deliveries=case["deliveries"]))
    text = "With safety stock this is cheaper than a lot of {lot:,.6g} in {count:,.0f} deliveries."
    return case.remarked(Notice("moved", text, lot=base["lot_size"], count=base["deliveries"]))


class _Search:
    """Plans around a base, by steps in the number of deliveries and in the lot."""

    def __init__(self, base: Case, target: float, seed: int) -> None:
        self._base, self._target, self._seed = base, target, seed
        self._demand = demand_for(base, randoms(seed, 1)[0])
        orders = self._demand.order_rate * base["cycle_days"] / base.input("days_per_year")
        self.cycles = int(
            np.clip(min(3e6 / (orders + 1), 2e5 / events_per_cycle(base)), 20, 30_000)
        )
        self._tried: dict[tuple[int, int], tuple[float, int, Case]] = {}

    def cost(self, steps: tuple[int, int]) -> float:
        safety, _, case = self.stocked(*steps)
        return case["total_cost"] + safety * case.input("buyer_holding_cost") if case.ok else inf

    def stocked(self, more: int, larger: int) -> tuple[float, int, Case]:
        """A neighbour's least safety stock, the shortages that remain, and the neighbour."""
        if (more, larger) not in self._tried:
            case = self._neighbour(more, larger)
            self._tried[more, larger] = (*(self._least_stock(case) if case.ok else (inf, 0)), case)
        return self._tried[more, larger]

    def _neighbour(self, more: int, larger: int) -> Case:
        base = self._base
        if (more and base.items.has("deliveries").any()) or (
            larger and base.items.has("lot_size").any()
        ):
            return base.refused(Notice("fixed", "This decision is fixed."))
        items = base.items.under(base.code).set(deliveries=base["deliveries"] + more)
        case = base.replan(items) if more else base
        if not (larger and case.ok):
            return case
        with np.errstate(all="ignore"):
            limits = Limits.of(items, case.cycle, base.options.fractional)
            lot = case["lot_size"]
            change = max(abs(lot * _LOT_STEP**larger - lot), abs(larger) * limits.step.item())
            lot = round_down(lot + np.sign(larger) * change, limits.step)
        return base.replan(items.set(lot_size=np.clip(lot, limits.low, limits.high)))

    def _least_stock(self, case: Case) -> tuple[float, int]:
        cycles = max(round(self.cycles * self._base["lot_size"] / case["lot_size"]), 2)
        stretch = Agents(case, self._demand, randoms(self._seed, 1)[1]).play(cycles)
        short = stretch.deficit > 0
        deficit, size = stretch.deficit[short], stretch.size[short]
        allowed = (1 - self._target) * stretch.size.sum()

        def enough(stock: float) -> bool:
            return bool(unmet(deficit, size, stock, stretch.is_flow).sum() <= allowed)

        low, high = 0.0, 0.0 if enough(0) else float(deficit.max())
        for _ in range(30 if high else 0):
            middle = (low + high) / 2
            low, high = (low, middle) if enough(middle) else (middle, high)
        stock = high if case.options.fractional else float(np.ceil(high))
        return stock, int((deficit > high).sum())
