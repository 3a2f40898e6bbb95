"""The paper's coefficients for one item, and what completing its squares gives."""

import math
from dataclasses import dataclass, replace

import numpy as np

from lotwise.columns import BREAKS
from lotwise.model.arrays import ALL, Floats
from lotwise.model.breaks import Breaks
from lotwise.model.buyers import together
from lotwise.model.buyers.joint import Joint
from lotwise.model.cost import Form
from lotwise.model.policies import JUST_IN_TIME
from lotwise.model.task import Task
from lotwise.planning.case import Case
from lotwise.planning.serving import with_deliveries
from lotwise.planning.tasks import task_of
from lotwise.planning.variants import at_price


@dataclass(frozen=True)
class Algebra:
    """The paper's cost a₁ + (a₂n + a₃)/Q + (a₄ + a₅/n)·Q, for n from `fewest` to `most`."""

    a1: float
    a2: float
    a3: float
    a4: float
    a5: float
    fewest: float
    most: float
    form: Form

    @property
    def n_star(self) -> float | None:
        """The best fractional n, if the cost has a lowest point in n."""
        if min(self.a2, self.a3, self.a4, self.a5) <= 0:
            return None
        return math.sqrt(self.a3 * self.a5 / (self.a2 * self.a4))

    def neighbours(self, most: float) -> list[int]:
        """The whole numbers beside n*, or the end of the range towards which the cost falls."""
        star = self.n_star
        if star is None:
            star = self.fewest if self.a5 <= 0 or (self.a3 <= 0 < self.a2) else min(most, self.most)
        near = (math.floor(star), math.ceil(star))
        return sorted({int(min(max(n, self.fewest), self.most)) for n in near})

    def at(self, n: int) -> tuple[float, float, float, float]:
        """For n deliveries: z₁, z₂, the best lot and its yearly cost."""
        z1, z2 = self.a2 * n + self.a3, self.a4 + self.a5 / n
        return z1, z2, math.sqrt(z1 / z2), self.a1 + 2 * math.sqrt(z1 * z2)


@dataclass(frozen=True)
class BuyersAlgebra:
    """The cost a₁ + (a₃ + Σa₂n)/Q + (a₄ + Σa₅/n)·Q, with a₂ and a₅ for each buyer."""

    a1: float
    a2: Floats
    a3: float
    a4: float
    a5: Floats


def with_followers_setups(case: Case) -> Case:
    """The same plan as the plant weighs it, with the setups that follow a run added to its own."""
    if not (added := case.input("followers_setup")):
        return case
    items = case.items.without("followers_setup").set(setup_cost=case.items["setup_cost"] + added)
    yearly, result = added * case.input("days_per_year") / case["cycle_days"], dict(case.result)
    for name in ("cost_setup", "falling_cost", "vendor_cost", "total_cost"):
        result[name] += yearly
    if result.get("current_cost") is not None:
        result["current_cost"] += yearly * case["lot_size"] / case.input("current_lot")
    return replace(case, items=items, result=result)


def in_its_bracket(case: Case) -> Case:
    """The same plan with no breaks, at the prices that hold around it.

    What the units before an incremental break cost beyond the last price is paid once a run.
    """
    if not case.items.has_breaks:
        return case
    items, lot = case.items.under(case.code), np.array(case["lot_size"])
    price = items.breaks.get("price_breaks", Breaks()).price(items["unit_cost"], lot)
    items = at_price(items, price).without(*BREAKS, "current_lot")
    items = items.set(
        setup_cost=items["setup_cost"] + (case.input("unit_cost") - price) * lot,
        shipping_unit_cost=case.result.get("planned_shipping_unit_cost"),
        lot_size=lot,
    )
    if not case.each_backlog.any():
        items = items.without("backorder_cost")
    if case.items.has_freight_breaks and case.policy.improve:
        together = items.buyers and replace(items.buyers, together=ALL)
        items = items.changed(buyers=together).under(JUST_IN_TIME)
    counts = case.result.get("each_deliveries", np.array([case["deliveries"]]))
    flat = case.replan(with_deliveries(items, counts[None]))
    return flat.with_result({"total_cost": case["total_cost"]})


@np.errstate(all="ignore")
def algebra(case: Case) -> list[Algebra]:
    """The paper's coefficients, for each range of n in which the policy has its own."""
    task = _task(case)
    prices = (task if task.shares is None else together(task)).prices
    a2 = prices.shipment.item()
    a1, a3 = case["total_cost"] - case.changeable_cost, prices.setup.item() + case.policy.extra * a2
    pieces = []
    for form in case.policy.lowered(task.forms, task.cycle, prices):
        a4, a5 = prices.holding(form).flat.item(), prices.holding(form).split.item()
        pieces.append(Algebra(a1, a2, a3, a4, a5, form.fewest.item(), form.most.item(), form))
    return [piece for piece in pieces if piece.fewest <= piece.most]


@np.errstate(all="ignore")
def buyers_algebra(case: Case) -> BuyersAlgebra:
    """The coefficients for buyers who are served apart, in the form that the plan has."""
    task, extra = _task(case), case.policy.extra
    first = np.array(case.buyer_shares @ (1 / (case.each_deliveries - extra)))
    forms = case.policy.lowered(task.forms, task.cycle, task.prices)
    form = min(forms, key=lambda form: abs(form.opening.at(first).item() - case.opening))
    curve = Joint.of(task, form, extra).curve
    a1 = case["total_cost"] - case.changeable_cost
    return BuyersAlgebra(a1, curve.a2.ravel(), curve.a3.item(), curve.a4.item(), curve.a5.ravel())


def _task(case: Case) -> Task:
    return task_of(case.items, case.cycle, case.policy, case.options)
