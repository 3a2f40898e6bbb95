"""The same items, changed: an input scaled, at another price, or as their buyers see them."""

from dataclasses import replace
from itertools import zip_longest

import numpy as np

from lotwise.columns import BREAKS, DEFECT_RANGE, NUMBERS
from lotwise.model.arrays import EMPTY, INFINITY, Floats, fill
from lotwise.model.breaks import Breaks
from lotwise.planning.buyers import OWN_COLUMNS
from lotwise.planning.items import Items

DEFECT_RATES = ("defect_rate", *DEFECT_RANGE)


def scaled(items: Items, name: str, factor: Floats) -> Items:
    """With an input multiplied, and its breaks too. "defects" is every run's defect rate."""

    def times(given: dict[str, Floats], by: Floats) -> dict[str, Floats]:
        names = DEFECT_RATES if name == "defects" else (name,)
        return given | {k: np.minimum(given[k] * by, NUMBERS[k].most) for k in names if k in given}

    def dearer(column: str, breaks: Breaks, by: Floats) -> Breaks:
        prices = tuple(price * by for price in breaks.prices)
        return replace(breaks, prices=prices) if BREAKS[column] == name else breaks

    given, buyers, each = times(items.given, factor), items.buyers, factor[:, None]
    if buyers:
        freight = dearer("freight_breaks", buyers.freight, each)
        buyers = replace(buyers, given=times(buyers.given, each), freight=freight)
    if name == "defects" and "first_pass_yield" in given:
        given["first_pass_yield"] = 1 - (1 - items["first_pass_yield"]) * factor
    breaks = {column: dearer(column, own, factor) for column, own in items.breaks.items()}
    items = replace(items, given=given, breaks=breaks, buyers=buyers)
    if name != "defects" or not items.has_distribution.any():
        return items
    pairs = zip(items.distribution, factor.tolist(), strict=True)
    return replace(
        items, distribution=np.array([known and known.scaled(by) for known, by in pairs])
    )


def at_price(items: Items, unit_cost: Floats) -> Items:
    """Holding costs that come from a rate follow."""
    given = {name: values for name, values in items.given.items() if name != "price_unit"}
    return items.changed(given=given | {"unit_cost": unit_cost})


def priced_for(items: Items, lot: Floats) -> Items:
    """At the mean unit cost of such a lot."""
    if not (breaks := items.breaks.get("price_breaks")):
        return items
    return at_price(items, breaks.mean_price(items["unit_cost"], lot, items.is_incremental))


def each_buyer(items: Items) -> tuple[Items, Floats | None]:
    """Items with the same number of buyers, in the way of `model.task`, and the buyers' shares."""
    if not (buyers := items.buyers) or (count := int(buyers.count[0])) < 2:
        return items, None

    def by_buyer(values: Floats) -> Floats:
        return np.ascontiguousarray(values[:, :count].T) if values.ndim else values

    shares = by_buyer(buyers.share)
    given = items.given | {
        name: fill(by_buyer(own), items.given.get(name, EMPTY))
        for name, own in buyers.given.items()
    }
    given |= {k: given[k] / shares for k in ("shipment_cost", "max_shipment") if k in given}
    own, common = buyers.freight, items.breaks.get("freight_breaks", Breaks())

    def either(theirs: tuple[Floats, ...], its: tuple[Floats, ...], none: Floats) -> list[Floats]:
        pairs = zip_longest(theirs, its, fillvalue=none)
        return [np.where(by_buyer(own.exist), by_buyer(one), other) for one, other in pairs]

    starts = tuple(each / shares for each in either(own.starts, common.starts, INFINITY))
    freight = Breaks(starts, tuple(either(own.prices, common.prices, EMPTY)))
    breaks = items.breaks | ({"freight_breaks": freight} if starts else {})
    return items.changed(given=given, breaks=breaks, buyers=None), shares


def as_one_buyer(items: Items) -> Items:
    """With the sum of the buyers' shipment costs, the mean of the rest, and the limits of all."""
    each, shares = each_buyer(items)
    if shares is None:
        return items
    given = dict(items.given)
    for name in {*OWN_COLUMNS, "deliveries"} & each.given.keys():
        if (values := each[name]).ndim > 1:
            is_limit = name.endswith(("max_shipment", "deliveries"))
            given[name] = np.fmin.reduce(values) if is_limit else (shares * values).sum(axis=0)
    return items.changed(given=given, buyers=None)
