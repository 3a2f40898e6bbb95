"""Items as their buyers see them: one by one, or all as one."""

from itertools import zip_longest

import numpy as np

from lotwise.model.arrays import EMPTY, INFINITY, Floats, fill
from lotwise.model.breaks import Breaks
from lotwise.plant.buyers import OWN_COLUMNS
from lotwise.plant.items import Items


def buyer_shares(items: Items) -> Floats:
    """Each buyer's share of demand, with a row for each item and a column for each buyer.

    An item that names no buyer has one.
    """
    if not (buyers := items.buyers):
        return np.ones((items.size, 1))
    return np.where(buyers.count[:, None] > 0, buyers.share, np.arange(buyers.width) == 0)


def own_values(items: Items, name: str) -> Floats:
    """An input for each item and buyer: the buyer's own value, or else the item's."""
    common, buyers = items[name][..., None], items.buyers
    by_buyer_values = fill(buyers.given.get(name, EMPTY), common) if buyers else common
    return np.broadcast_to(by_buyer_values, (items.size, buyers.width if buyers else 1))


def with_deliveries(items: Items, counts: Floats) -> Items:
    """The items held to these numbers of deliveries, given for each item and buyer."""
    fixed = items.set(deliveries=counts.max(axis=1))
    return fixed.changed(buyers=fixed.buyers and fixed.buyers.delivered(counts))


def each_buyer(items: Items) -> tuple[Items, Floats | None]:
    """The items with a row of inputs for each buyer, and the buyers' shares of demand.

    All the items must have the same number of buyers. `model.task` explains the scaling.
    """
    if not (buyers := items.buyers) or (count := int(buyers.count[0])) < 2:
        return items, None

    def by_buyer(values: Floats) -> Floats:
        return np.ascontiguousarray(values[:, :count].T) if values.ndim else values

    shares = by_buyer(buyers.share)
    given = items.given | {
        name: fill(by_buyer(by_buyer_values), items.given.get(name, EMPTY))
        for name, by_buyer_values in buyers.given.items()
    }
    given |= {
        name: given[name] / shares for name in ("shipment_cost", "max_shipment") if name in given
    }
    buyers_breaks, common = buyers.freight, items.breaks.get("freight_breaks", Breaks())

    def either(theirs: tuple[Floats, ...], its: tuple[Floats, ...], none: Floats) -> list[Floats]:
        pairs = zip_longest(theirs, its, fillvalue=none)
        return [
            np.where(by_buyer(buyers_breaks.exist), by_buyer(one), other) for one, other in pairs
        ]

    starts = tuple(
        start / shares for start in either(buyers_breaks.starts, common.starts, INFINITY)
    )
    freight = Breaks(starts, tuple(either(buyers_breaks.prices, common.prices, EMPTY)))
    breaks = items.breaks | ({"freight_breaks": freight} if starts else {})
    return items.changed(given=given, breaks=breaks, buyers=None), shares


def as_one_buyer(items: Items) -> Items:
    """The items with their buyers merged into one.

    It has the sum of their shipment costs, the mean of their other costs, and the limits of all.
    """
    per_buyer, shares = each_buyer(items)
    if shares is None:
        return items
    given = dict(items.given)
    for name in {*OWN_COLUMNS, "deliveries"} & per_buyer.given.keys():
        if (values := per_buyer[name]).ndim > 1:
            is_limit = name.endswith(("max_shipment", "deliveries"))
            given[name] = np.fmin.reduce(values) if is_limit else (shares * values).sum(axis=0)
    return items.changed(given=given, buyers=None)
