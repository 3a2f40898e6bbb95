"""Prices that fall with the quantity: of a lot, or of a delivery."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from lotwise.model.arrays import NONE, ZERO, Floats, Mask

_NEARLY = 1 + 1e-11  # A quantity that misses a break by rounding error has reached it.


@dataclass(frozen=True)
class Breaks:
    """Quantity breaks: from `starts[k]` units on, a unit costs `prices[k]`.

    Below them all it costs a base price.

    Where an item has fewer breaks than others, the rest start at infinity and have no price.
    """

    starts: tuple[Floats, ...] = ()
    prices: tuple[Floats, ...] = ()

    @property
    def exist(self) -> Mask:
        """A mask of the items that have any break."""
        return np.isfinite(self.starts[0]) if self.starts else NONE

    def price(self, base: Floats, quantity: Floats) -> Floats:
        """The price of the last break that the quantity reaches, or else the base price."""
        reached = quantity * _NEARLY
        for start, price in zip(self.starts, self.prices, strict=True):
            base = np.where(reached >= start, np.fmin(price, base), base)
        return base

    def brackets(self, base: Floats) -> Iterator[tuple[Floats, Floats, Floats]]:
        """Each break's start and price, and what the units before it cost beyond that price."""
        charge = ZERO
        for start, price in zip(self.starts, self.prices, strict=True):
            price = np.fmin(price, base)
            charge, base = charge + (base - price) * np.where(price < base, start, 0), price
            yield start, price, charge

    def mean_price(self, base: Floats, quantity: Floats, is_incremental: Mask) -> Floats:
        """The mean price of a unit in a lot of this quantity.

        Where it `is_incremental`, a price holds only for the units beyond its break.
        """
        mean = base
        for _, price, charge in self.brackets(base) if is_incremental.any() else ():
            mean = np.minimum(mean, price + charge / quantity)
        return np.where(is_incremental, mean, self.price(base, quantity))
