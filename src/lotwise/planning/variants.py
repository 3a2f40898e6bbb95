"""The same items, changed: with an input scaled, or at another price."""

from dataclasses import replace

import numpy as np

from lotwise.columns import BREAKS, DEFECT_RANGE, NUMBERS
from lotwise.model.arrays import Floats
from lotwise.model.breaks import Breaks
from lotwise.plant.items import Items

DEFECT_RATES = ("defect_rate", *DEFECT_RANGE)


def scaled(items: Items, name: str, factor: Floats) -> Items:
    """The items with an input and its breaks multiplied. "defects" is every defect rate."""

    def times(given: dict[str, Floats], by: Floats) -> dict[str, Floats]:
        names = DEFECT_RATES if name == "defects" else (name,)
        return given | {
            column: np.minimum(given[column] * by, NUMBERS[column].most)
            for column in names
            if column in given
        }

    def dearer(column: str, breaks: Breaks, by: Floats) -> Breaks:
        prices = tuple(price * by for price in breaks.prices)
        return replace(breaks, prices=prices) if BREAKS[column] == name else breaks

    given, buyers, column_factor = times(items.given, factor), items.buyers, factor[:, None]
    if buyers:
        freight = dearer("freight_breaks", buyers.freight, column_factor)
        buyers = replace(buyers, given=times(buyers.given, column_factor), freight=freight)
    if name == "defects" and "first_pass_yield" in given:
        given["first_pass_yield"] = 1 - (1 - items["first_pass_yield"]) * factor
    breaks = {
        column: dearer(column, column_breaks, factor)
        for column, column_breaks in items.breaks.items()
    }
    items = replace(items, given=given, breaks=breaks, buyers=buyers)
    if name != "defects" or not items.has_distribution.any():
        return items
    pairs = zip(items.distribution, factor.tolist(), strict=True)
    return replace(
        items, distribution=np.array([known and known.scaled(by) for known, by in pairs])
    )


def at_price(items: Items, unit_cost: Floats) -> Items:
    """The items at another unit cost. Holding costs that come from a rate follow it."""
    given = {name: values for name, values in items.given.items() if name != "price_unit"}
    return items.changed(given=given | {"unit_cost": unit_cost})


def priced_for(items: Items, lot: Floats) -> Items:
    """The items at the mean unit cost that these lots would pay."""
    if not (breaks := items.breaks.get("price_breaks")):
        return items
    return at_price(items, breaks.mean_price(items["unit_cost"], lot, items.is_incremental))
