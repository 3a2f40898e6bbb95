"""The declaration of a delivery policy."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import reduce

from lotwise.model.arrays import INFINITY, ZERO, Floats
from lotwise.model.cost import Form, Optimum, Prices
from lotwise.model.cycle import Cycle, Run
from lotwise.model.limits import Limits
from lotwise.model.optimum import optimum


@dataclass(frozen=True)
class Policy:
    """A way to deliver a lot, as the functions that the solver and the timetable call.

    `forms` gives the stock areas, one Form for each stretch of n that has its own. `formulas` are o
    and E[B] as `explain` writes them. `deliveries(run, opening, shares)` gives their times and
    sizes in a run, along the last axis. `extra` is the number of deliveries less n, `improve` may
    better the equal deliveries, and `backordered` lowers a form's stock by the best backlog.
    """

    name: str
    summary: str
    formulas: tuple[str, str]
    forms: Callable[[Cycle], list[Form]]
    deliveries: Callable[[Run, Floats, Floats], tuple[Floats, Floats]]
    extra: int = 0
    ships_before_rework: bool = False
    published: Callable[[Cycle], list[Form]] | None = None
    improve: Callable[[Cycle, Prices, Limits, Optimum], Optimum] | None = None
    backordered: Callable[[Form, Cycle, Prices], Form] | None = None

    @property
    def fewest(self) -> int:
        """The least number of deliveries that the policy can have."""
        return 1 + self.extra

    def forms_for(self, cycle: Cycle, as_published: bool) -> list[Form]:
        """The stock areas, either exact or as the paper prints them."""
        return (self.published if as_published and self.published else self.forms)(cycle)

    def lowered(self, forms: Iterable[Form], cycle: Cycle, prices: Prices) -> tuple[Form, ...]:
        """The stock areas with the best backlog, if demand may wait."""
        if self.backordered and prices.waiting.any():
            return tuple(self.backordered(form, cycle, prices) for form in forms)
        return tuple(forms)

    def decide(
        self, cycle: Cycle, forms: Iterable[Form], prices: Prices, limits: Limits
    ) -> Optimum:
        """The cheapest plan over these forms, within the limits."""
        if not self.fewest:
            limits = replace(limits, shipment=INFINITY, least=ZERO, fewest=ZERO, most=ZERO)
        pieces = (optimum(form, prices, limits, self.extra) for form in forms)
        best = reduce(Optimum.or_cheaper, pieces)
        return self.improve(cycle, prices, limits, best) if self.improve else best
