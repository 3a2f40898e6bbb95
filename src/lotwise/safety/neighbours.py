"""The plans around an item's own, and a search among them for the cheapest with safety stock."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from lotwise.model.cycle import Cycle
from lotwise.model.limits import Limits, round_down
from lotwise.planning.case import Case
from lotwise.planning.planner import plan_items
from lotwise.planning.plans import Plans

# Safety stock favours fewer and larger deliveries, so the grid reaches further that way.
_FEWER, _LARGER = np.arange(-30, 7), np.array([-4, -3, -2, -1, 0, 1, 2, 3, 4, 6, 8, 10, 13, 16])
_COUNT_STEP, _LOT_STEP = 1.18, 1.06
_OWN = int(np.argmax(_FEWER == 0)), int(np.argmax(_LARGER == 0))


class Neighbours:
    """A grid of plans around each of some base plans, by deliveries and by lot.

    Fixed decisions and all limits hold.
    """

    @np.errstate(all="ignore")
    def __init__(self, bases: Plans) -> None:
        items, planned = bases.items.under(bases.policy), bases["deliveries"][:, None]
        options = replace(bases.options, strict_policy=True)
        scaled = np.rint(planned * _COUNT_STEP**_FEWER)
        counts = np.where(
            _FEWER < 0, np.minimum(scaled, planned + _FEWER), np.maximum(scaled, planned + _FEWER)
        )
        is_free = (planned > 0) & ~np.reshape(items.has("deliveries"), (-1, 1))
        rows, steps = np.nonzero(((counts > 0) & is_free) | (_FEWER == 0))
        items = items.take(rows).set(deliveries=counts[rows, steps])
        lots = plan_items(items, options, lean=True)["lot_size"]
        limits = Limits.of(items, Cycle.of(items), options.fractional)
        change = np.maximum(
            lots * np.abs(_LOT_STEP**_LARGER - 1)[:, None], np.outer(np.abs(_LARGER), limits.step)
        )
        lots = round_down(lots + np.sign(_LARGER)[:, None] * change, limits.step)
        lots = np.clip(lots, limits.low, limits.high)
        # A smaller lot would need machine time that max_load has not granted.
        least = bases["lot_size"][rows] * (options.max_load is not None)
        sizes, tried = np.nonzero(lots >= least)
        self._plans = plan_items(
            items.take(tried).set(lot_size=lots[sizes, tried]), options, lean=True
        )
        self._places = np.full((len(planned), len(_FEWER), len(_LARGER)), -1)
        kept = np.flatnonzero(self._plans.ok)
        self._places[rows[tried[kept]], steps[tried[kept]], sizes[kept]] = kept

    def cheapest(self, row: int, base: Case, stock_cost: Callable[[Case], float]) -> Case:
        """The cheapest plan with its safety stock, by walking downhill from the base plan."""
        plans, places = self._plans, self._places[row]
        best, least, here = base, base["total_cost"] + stock_cost(base), np.array(_OWN)
        seen = {(base["lot_size"], base["deliveries"])}

        def moves(step: tuple[int, int]) -> bool:
            nonlocal best, least, here
            there = np.clip(here + step, 0, np.subtract(places.shape, 1))
            place = places[there[0], there[1]]
            decision = (plans["lot_size"][place], plans["deliveries"][place])
            if place < 0 or decision in seen or plans["total_cost"][place] >= least:
                return False
            seen.add(decision)
            case = base.with_result(
                {k: v[place] if v.ndim > 1 else float(v[place]) for k, v in plans.numbers.items()}
            )
            if (cost := case["total_cost"] + stock_cost(case)) >= least:
                return False
            best, least, here = case, cost, there
            return True

        for steps in (((0, 6), (-3, 0), (0, 2)), ((-1, 0), (0, 1), (1, 0), (0, -1), (-2, 0))):
            while any(moves(step) for step in steps):
                pass
        return best
