"""Items that the plant itself uses. Their parents are a buyer that takes no deliveries."""

from dataclasses import replace

import numpy as np

from lotwise.model.arrays import Floats, Mask
from lotwise.model.breaks import Breaks
from lotwise.model.policies import CONTINUOUS
from lotwise.plant.buyers import Buyers
from lotwise.plant.items import Items

THE_PLANT = "(the plant)"
_OF_DELIVERIES = ("shipment_cost", "shipping_unit_cost", "transit_days")


@np.errstate(all="ignore")
def with_parents_as_buyers(items: Items) -> Items:
    """The items as they are planned, where `demand` is the total and `own_demand` is sold.

    One that is not sold has no deliveries. For one that is, the plant is one more buyer, served
    with the others, at no cost of delivery and at the vendor's holding cost.
    """
    own, total = items["own_demand"], items["demand"]
    is_unsold, is_both = (own == 0) & (total > 0), (own > 0) & (total > own)
    items = items.changed(
        policy=np.where(is_unsold, CONTINUOUS, items.policy),
        current_policy=np.where(is_unsold, -1, items.current_policy),
    )
    sold = np.where(is_unsold | is_both, own / total, 1)
    if (has_several := is_both & items.has_buyers).any():
        items = items.changed(buyers=_with_the_plant(items, has_several, sold))
    return _merged_with_the_plant(items, np.where(has_several, 1, sold))


def _merged_with_the_plant(items: Items, sold: Floats) -> Items:
    """The items with one buyer's terms averaged with the plant's. `sold` is that buyer's share."""
    given, is_shared = dict(items.given), sold < 1
    for name in given.keys() & {"shipping_unit_cost", "transit_days"}:
        given[name] = given[name] * sold
    if "buyer_holding_cost" in given:
        mean = sold * given["buyer_holding_cost"] + (1 - sold) * items["holding_cost"]
        given["buyer_holding_cost"] = np.where(is_shared, mean, given["buyer_holding_cost"])
    if "max_shipment" in given:
        given["max_shipment"] = np.where(sold > 0, given["max_shipment"] / sold, np.nan)
    for name, applies in (("backorder_cost", ~is_shared), ("current_deliveries", sold > 0)):
        if name in given:
            given[name] = np.where(applies, given[name], np.nan)
    breaks = dict(items.breaks)
    if freight := breaks.get("freight_breaks"):
        starts = tuple(start / sold for start in freight.starts)
        breaks["freight_breaks"] = Breaks(starts, tuple(price * sold for price in freight.prices))
    return items.changed(given=given, breaks=breaks)


def _with_the_plant(items: Items, rows: Mask, sold: Floats) -> Buyers:
    """The buyers, with the plant after the last that has demand, in these rows."""
    buyers = items.buyers
    assert buyers is not None
    columns = np.arange(buyers.width + 1)
    is_plant = rows[:, None] & (columns == buyers.count[:, None])
    is_moved = rows[:, None] & (columns > buyers.count[:, None])

    def widened(values: Floats, nothing: float, of_the_plant: Floats | float) -> Floats:
        wide = np.pad(values, ((0, 0), (0, 1)), constant_values=nothing)
        wide = np.where(is_moved, np.roll(wide, 1, axis=1), wide)
        return np.where(is_plant, np.reshape(of_the_plant, (-1, 1)), wide)

    terms: dict[str, Floats | float] = dict.fromkeys(_OF_DELIVERIES, 0.0)
    terms |= {
        "buyer_holding_cost": items["holding_cost"],
        "max_shipment": 1e14,
        "backorder_cost": 0,
    }
    none = np.full(buyers.share.shape, np.nan)
    names = {*buyers.given, *(name for name in terms if name in items.given)}
    freight = Breaks(
        tuple(widened(start, np.inf, np.inf) for start in buyers.freight.starts),
        tuple(widened(price, np.nan, np.nan) for price in buyers.freight.prices),
    )
    return replace(
        buyers,
        count=buyers.count + rows,
        share=widened(buyers.share * np.where(rows, sold, 1)[:, None], 0, 1 - sold),
        places=widened(buyers.places, -1, len(buyers.names)).astype(np.int32),
        names=[*buyers.names, THE_PLANT],
        given={k: widened(buyers.given.get(k, none), np.nan, terms.get(k, np.nan)) for k in names},
        freight=freight,
        together=buyers.together | rows,
    )
