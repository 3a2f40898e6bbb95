"""One machine's schedule, and the plans that its fixed cycles imply.

A cycle's demand is seldom a whole lot. Each run makes the fewest allowed units that cover the
cycle, counting what the run before left over. So runs are of the reported lot or a step less,
time is kept for the larger, and the leftover, half a step on average, is charged as stock.
"""

from dataclasses import dataclass

import numpy as np

from lotwise.analysis.machine.curves import curves_of
from lotwise.analysis.machine.load import Load
from lotwise.analysis.machine.search import (
    Layout,
    Plant,
    common_cycle,
    one_round,
    power_of_two,
    runs_in,
)
from lotwise.columns import LIMITS
from lotwise.errors import RefusedError
from lotwise.model.arrays import Floats, take
from lotwise.model.cycle import Cycle
from lotwise.model.limits import lot_step, round_down, round_up
from lotwise.notices import Notice
from lotwise.planning.items import Items, Options
from lotwise.planning.planner import plan_items
from lotwise.planning.plans import Plans
from lotwise.planning.savings import savings

METHODS = {"power-of-two": power_of_two, "common-cycle": common_cycle}
MOST_ITEMS = 2000


@dataclass(frozen=True)
class Fit:
    """The items' plans, and the numbers that only a shared machine has."""

    plans: Plans
    numbers: dict[str, Floats]


def fit_machine(
    names: list[str], items: Items, options: Options, method: str, rework_offline: bool
) -> Fit:
    """Schedule items that can each be planned alone, or raise RefusedError."""
    with np.errstate(all="ignore"):
        alone, load = plan_items(items, options), Load.of(items, rework_offline)
        _check(names, items, load)
        step = np.broadcast_to(lot_step(items["lot_multiple"], options.fractional), items.size)
        own = alone["cycle_days"] / items["days_per_year"]
        setup = load.setup + step * load.per_unit
        horizon = 3 * max(own.max(), one_round(setup, load.share))
        plant = Plant(
            curves_of(items, options, horizon), setup, load.share, own, _changeable(alone)
        )
        layout = METHODS[method](plant)
        lots = _Lots(items, load, step)
        layouts = [layout] if method == "common-cycle" else [layout, common_cycle(plant)]
        layout = min(lots.settle(plant, each) for each in layouts)
        if np.isinf(layout.cost):
            raise RefusedError(_no_fit(names, items, plant, method))
        return _fit(items, options, alone, lots, layout)


def _changeable(plans: Plans) -> float:
    return float((plans["falling_cost"] + plans["rising_cost"]).sum())


def _check(names: list[str], items: Items, load: Load) -> None:
    if items.size > MOST_ITEMS:
        raise RefusedError(
            f"has {items.size:,} items, and the limit is {MOST_ITEMS:,}: "
            "name each item's machine in the column machine."
        )
    if np.ptp(items["days_per_year"]):
        raise RefusedError("has items with different days_per_year: give them all the same.")
    if load.share.sum() >= 1 - 1e-12:
        heaviest = ", ".join(
            f"{names[k]} ({load.share[k]:.1%})" for k in np.argsort(-load.share)[:3]
        )
        raise RefusedError(
            Notice(
                "overloaded",
                "is overloaded: runs at the worst defect rates need {value:.1%} of its time before "
                "any setup, most of all for {heaviest}.",
                "Move items to another machine, or use {@rework_offline} if rework has its own "
                "station.",
                value=load.share.sum(), heaviest=heaviest,
            )
        )  # fmt: skip


def _no_fit(names: list[str], items: Items, plant: Plant, method: str) -> str:
    days, curves = items["days_per_year"].max(), plant.curves
    soonest, latest = curves.longest.argmin(), curves.shortest.argmax()
    roomy = one_round(plant.setup, plant.share)
    return (
        f"has no {method} schedule that was found to keep all limits. Those of {names[soonest]} "
        f"allow a cycle of at most {curves.longest[soonest] * days:,.4g} days, those of "
        f"{names[latest]} need at least {curves.shortest[latest] * days:,.4g}, and one round of "
        f"all items with their setups needs {roomy * days:,.4g}. Each run must also fit "
        "between two runs of any other item. Ease min_lot, max_lot, "
        "lot_multiple, max_shipment or max_cycle_days, or shorten the setups."
    )


class _Lots:
    """The runs that cycles need, in allowed steps."""

    def __init__(self, items: Items, load: Load, step: Floats) -> None:
        self.load, self.step = load, step
        self.per_year = np.broadcast_to(items["demand"] / Cycle.of(items).mean_good, items.size)
        self._holding = items["holding_cost"]

    def largest(self, cycle: Floats) -> Floats:
        return round_up(self.load.lot_per_year * cycle, self.step)

    def busy(self, cycle: Floats) -> Floats:
        return self.load.setup + self.load.per_unit * self.largest(cycle)

    def leftover_cost(self, cycle: Floats) -> Floats:
        uneven = self.largest(cycle) > self.per_year * cycle * (1 + 1e-11)
        return np.asarray(uneven * self._holding * self.step / 2)

    def settle(self, plant: Plant, layout: Layout) -> Layout:
        """Count the leftovers, and try the nearby periods at which some item has none."""
        k, curves = layout.multiples, plant.curves
        period = layout.period if np.isfinite(layout.cost) else (curves.longest / k).min()
        coarse = np.argsort(-self.step * self._holding)[:20]
        lot, step = take(self.per_year * k * period, coarse), self.step[coarse]
        even = (round_down(lot, step) + step * np.arange(-1, 3)[:, None]) / (self.per_year * k)[
            coarse
        ]
        periods = np.unique(np.append(even, period))
        periods = periods[(periods > 0) & np.isfinite(periods)]
        cycles, runs = np.outer(periods, k), runs_in(k, layout.slots)
        costs = self.leftover_cost(cycles).sum(axis=1)
        costs += sum(curves.costs(item, cycles[:, item]) for item in range(len(k)))
        costs[(self.busy(cycles) @ runs).max(axis=1) > periods * (1 + 1e-12)] = np.inf
        return min(
            (
                Layout(cost, each, k, layout.slots)
                for cost, each in zip(costs, periods, strict=True)
            ),
            default=layout,
        )


def _fit(items: Items, options: Options, alone: Plans, lots: _Lots, layout: Layout) -> Fit:
    k, days = layout.multiples, items["days_per_year"]
    cycle = k * layout.period
    mean_lot, largest, busy = lots.per_year * cycle, lots.largest(cycle), lots.busy(cycle)
    fixed = items.without("min_lot", "max_lot", "lot_multiple").set(
        lot_size=mean_lot, max_shipment=items["max_shipment"] * mean_lot / largest * (1 + 1e-11)
    )
    plans = plan_items(fixed, options)
    if not plans.ok.all():
        raise RefusedError("cannot be scheduled:", *next(iter(plans.refusals.reasons.values())))
    leftover = lots.leftover_cost(cycle)
    for name in ("cost_vendor_holding", "vendor_cost", "total_cost"):
        plans[name][:] += leftover
    if "saving" in plans.numbers:
        _restate_savings(plans, alone)
    plans["lot_size"][:] = round_up(mean_lot, lots.step)
    plans["opening_stock"][:] *= plans["lot_size"] / mean_lot
    for name, binds in (
        ("min_lot", mean_lot * (1 - 1e-9) <= round_up(items["min_lot"], lots.step)),
        ("max_lot", mean_lot * (1 + 1e-9) >= round_down(items["max_lot"], lots.step)),
        ("lot_multiple", items.has("lot_multiple") & (lots.step > 1)),
        (
            "max_cycle_days",
            (cycle + lots.step / lots.per_year) * days * (1 + 1e-9) > items["max_cycle_days"],
        ),
    ):
        plans.limited_by[:] |= binds * np.uint8(1 << LIMITS.index(name))
    scrap_varies = lots.load.lot_per_year > lots.per_year * (1 + 1e-9)
    for row in np.flatnonzero(scrap_varies | ((leftover > 0) & items.has("lot_multiple"))).tolist():
        notice = Notice(
            "uneven-runs",
            "Each run covers one cycle's demand: {mean:,.6g} units on average, and at most "
            "{largest:#}, for which time is kept.",
            mean=mean_lot[row], largest=largest[row],
        )  # fmt: skip
        plans.asides[row] = (notice, *plans.asides.get(row, ()))

    # Within a period, items run in order of rising multiple. So the same items come before an
    # item in each of its periods, and it starts at even intervals.
    runs, start = runs_in(k, layout.slots), np.empty(items.size)
    taken = np.zeros(runs.shape[1])
    for item in np.argsort(k, kind="stable"):
        start[item] = layout.slots[item] * layout.period + taken[layout.slots[item]]
        taken += busy[item] * runs[item]
    cost, bound = plans["total_cost"].sum(), alone["total_cost"].sum()
    numbers = {
        "multiple": k,
        "base_period_days": layout.period * days,
        "first_start_day": start * days,
        "busy_days": busy * days,
        "alone_cost": alone["total_cost"],
        "machine_load": (busy / cycle).sum(),
        "machine_cost": cost,
        "machine_bound": bound,
        "machine_gap": (cost - bound) / _changeable(alone),
    }
    return Fit(plans, numbers)


def _restate_savings(plans: Plans, alone: Plans) -> None:
    """Today's plan is as it was costed alone, under the item's true limits."""
    for name in ("current_cost", "assumed_deliveries"):
        plans[name][:] = alone[name]
    vendor, buyer = (
        alone[f"{side}_saving"] + alone[f"{side}_cost"] - plans[f"{side}_cost"]
        for side in ("vendor", "buyer")
    )
    for name, values in savings(vendor, buyer).items():
        plans[name][:] = values
