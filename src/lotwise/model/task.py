"""All that the choice of a lot and its deliveries depends on.

One of several buyers, who takes the share w of the demand, is written as if it took all of it in
deliveries 1/w times as large and as dear. The item's cost is then the mean of its buyers' costs,
weighted by w. Arrays that differ by buyer have a row for each, and the items are their columns.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from lotwise.model.arrays import INFINITY, ZERO, Floats, Mask
from lotwise.model.breaks import Breaks
from lotwise.model.cost import Form, Prices
from lotwise.model.cycle import Cycle
from lotwise.model.limits import Limits


@dataclass(frozen=True)
class PriceList:
    """Price breaks, with the effect of the price on the other costs.

    A price that is higher by 1 adds `volume` to the yearly cost, and `per_price` to Prices.
    """

    breaks: Breaks
    base: Floats
    is_incremental: Mask
    volume: Floats
    per_price: Prices


@dataclass(frozen=True)
class Freight:
    """The freight of the early deliveries, or of the equal ones.

    They carry `units` a year, which pay by the `breaks`.

    Their smallest, over the covered defect rates, is `size` times its part of the lot.
    """

    breaks: Breaks
    base: Floats
    units: Floats
    size: Floats

    def rate(self, part: Floats) -> Floats:
        """The freight for a unit, in a delivery that has this part of the lot."""
        return self.breaks.price(self.base, part * self.size)

    def cost(self, part: Floats) -> Floats:
        """A year's freight beyond the lowest rate, where a delivery has so much of the lot."""
        return self.units * (self.rate(part) - self.rate(INFINITY))

    def floors(self) -> Iterator[Floats]:
        """The parts of the lot from which a rate is earned."""
        return (start / self.size for start in self.breaks.starts)

    def floor_of(self, part: Floats) -> Floats:
        """The least part of the lot that pays the same rate as this one."""
        rate = self.rate(part)
        least = np.where(self.base > rate, np.inf, ZERO)
        for floor, price in zip(self.floors(), self.breaks.prices, strict=True):
            least = np.where(price <= rate, np.minimum(least, floor), least)
        return least


@dataclass(frozen=True)
class Task:
    """All that the choice of a lot depends on: areas, prices, limits and breaks.

    `shares` are the buyers' w, if there are several. `early` and `later` are set only where there
    are freight breaks.
    """

    cycle: Cycle
    forms: tuple[Form, ...]
    prices: Prices
    limits: Limits
    shares: Floats | None = None
    price_list: PriceList | None = None
    early: Freight | None = None
    later: Freight | None = None

    def mean(self, values: Floats) -> Floats:
        """The mean over the buyers, weighted by demand, of values that may differ by buyer."""
        if self.shares is None or values.ndim < 2:
            return values
        return np.asarray((self.shares * values).sum(axis=0))
