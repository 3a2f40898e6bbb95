"""The buyers of some items."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from lotwise.model.arrays import EMPTY, NONE, Floats, Ints, Mask, fill
from lotwise.model.breaks import Breaks

MOST_BUYERS = 500  # Of one item.
# What a buyer may have of its own. Where it has none, it has the item's.
OWN_COLUMNS = (
    "buyer_holding_cost", "shipment_cost", "shipping_unit_cost", "transit_days", "max_shipment",
    "backorder_cost", "current_deliveries",
)  # fmt: skip


@dataclass(frozen=True)
class Buyers:
    """Each item's buyers, in arrays with a row for each item and a column for each buyer.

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
        """The most buyers that any item has."""
        return int(self.share.shape[1])

    def without(self, *names: str) -> "Buyers":
        """The buyers without their own values in these columns."""
        return replace(
            self,
            given={name: values for name, values in self.given.items() if name not in names},
            freight=Breaks() if "freight_breaks" in names else self.freight,
        )

    def delivered(self, counts: Floats) -> "Buyers":
        """The buyers with their numbers of deliveries fixed, where those are not NaN."""
        return replace(self, given=self.given | {"deliveries": counts})

    def all_have(self, name: str) -> Mask:
        """A mask of the items whose buyers all have their own value in this column."""
        if name not in self.given:
            return NONE
        return np.asarray((self.count > 1) & ((self.share > 0) <= (self.given[name] >= 0)).all(1))

    def least(self, name: str, otherwise: Floats) -> Floats:
        """The least value among each item's buyers. One with none counts as `otherwise`."""
        return self._over(np.fmin, name, otherwise)

    def most(self, name: str, otherwise: Floats) -> Floats:
        """The largest value among each item's buyers. One with none counts as `otherwise`."""
        return self._over(np.fmax, name, otherwise)

    def _over(self, how: np.ufunc, name: str, otherwise: Floats) -> Floats:
        if name not in self.given:
            return otherwise
        by_buyer_values = np.where(
            self.share > 0, fill(self.given[name], otherwise[..., None]), EMPTY
        )
        return np.where(self.count > 1, how.reduce(by_buyer_values, axis=1), otherwise)

    def named(self, row: int) -> list[str]:
        """The names of one item's buyers."""
        return [self.names[k] for k in self.places[row].tolist() if k >= 0]
