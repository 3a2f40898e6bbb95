"""The buyers of some items."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from lotwise.model.arrays import EMPTY, NONE, Floats, Ints, Mask, fill
from lotwise.model.breaks import Breaks

MOST_BUYERS = 500  # Of one item.
# What a buyer may have of its own. Where it has none, it has the item's.
OWN_COLUMNS = (
    "buyer_holding_cost",
    "shipment_cost",
    "shipping_unit_cost",
    "transit_days",
    "max_shipment",
    "backorder_cost",
    "current_deliveries",
)


@dataclass(frozen=True)
class Buyers:
    """The arrays have a row for each item, and a column for each of its buyers.

    The first `count` have demand, and a `share` of it. `places` are into `names`, and -1 beyond an
    item's last buyer. Where only one has demand, its values stand in the item's own columns.
    """

    count: Ints
    share: Floats
    places: Ints
    names: Sequence[str]
    given: dict[str, Floats]
    freight: Breaks = field(default_factory=Breaks)
    together: Mask = field(default_factory=lambda: NONE)

    @property
    def width(self) -> int:
        return int(self.share.shape[1])

    def without(self, *names: str) -> "Buyers":
        return replace(
            self,
            given={name: values for name, values in self.given.items() if name not in names},
            freight=Breaks() if "freight_breaks" in names else self.freight,
        )

    def delivered(self, counts: Floats) -> "Buyers":
        """With each buyer's number of deliveries fixed, where it is not NaN."""
        return replace(self, given=self.given | {"deliveries": counts})

    def all_have(self, name: str) -> Mask:
        if name not in self.given:
            return NONE
        return np.asarray((self.count > 1) & ((self.share > 0) <= (self.given[name] >= 0)).all(1))

    def least(self, name: str, otherwise: Floats) -> Floats:
        """Of the buyers' values, where those with none have `otherwise`."""
        return self._over(np.fmin, name, otherwise)

    def most(self, name: str, otherwise: Floats) -> Floats:
        return self._over(np.fmax, name, otherwise)

    def _over(self, how: np.ufunc, name: str, otherwise: Floats) -> Floats:
        if name not in self.given:
            return otherwise
        by_buyer_values = np.where(
            self.share > 0, fill(self.given[name], otherwise[..., None]), EMPTY
        )
        return np.where(self.count > 1, how.reduce(by_buyer_values, axis=1), otherwise)

    def named(self, row: int) -> list[str]:
        return [self.names[k] for k in self.places[row].tolist() if k >= 0]
