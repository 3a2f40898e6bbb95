"""The paper's coefficients for one item, and what completing its squares gives."""

import math
from dataclasses import dataclass

import numpy as np

from lotwise.model.cost import Form, Prices
from lotwise.planning.case import Case


@dataclass(frozen=True)
class Algebra:
    """a₁ + (a₂n + a₃)/Q + (a₄ + a₅/n)·Q, which holds for n from `fewest` to `most`."""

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
        """z₁, z₂, the best lot and its yearly cost."""
        z1, z2 = self.a2 * n + self.a3, self.a4 + self.a5 / n
        return z1, z2, math.sqrt(z1 / z2), self.a1 + 2 * math.sqrt(z1 * z2)


def algebra(case: Case) -> list[Algebra]:
    """One for each stretch of n in which the policy's cost has the paper's form."""
    policy, prices = case.policy, Prices.of(case.items, case.cycle)
    a2 = prices.shipment.item() if policy.fewest else 0.0
    with np.errstate(all="ignore"):
        forms = policy.forms_for(case.cycle, case.options.as_published)
    return [
        Algebra(
            case["total_cost"] - case.changeable_cost,
            a2,
            prices.setup.item() + policy.extra * a2,
            prices.holding(form).flat.item(),
            prices.holding(form).split.item(),
            form.fewest.item(),
            form.most.item(),
            form,
        )
        for form in forms
        if form.fewest <= form.most
    ]
