"""A row for each buyer: its deliveries, and its part of the item's cost and saving."""

from collections.abc import Iterator

import numpy as np
import polars as pl

from lotwise.commands.shared.results import number_column, with_keys
from lotwise.intake.catalogue import Catalogue
from lotwise.intake.table import Texts
from lotwise.model.arrays import Floats, take
from lotwise.planning.plans import Plans
from lotwise.planning.serving import buyer_shares, own_values
from lotwise.plant.buyers import OWN_COLUMNS
from lotwise.plant.items import Items

_SHARED = ("status", "message", "policy", "lot_size")


def buyer_frame(results: pl.DataFrame, catalogue: Catalogue, plans: Plans) -> pl.DataFrame:
    """A row for each buyer, which add up to the item's figures. With none, an item has one."""
    items, buyers = plans.items, plans.items.buyers
    places = buyers.places if buyers else np.full((items.size, 1), -1)
    rows, columns = np.nonzero((places >= 0) | (np.arange(places.shape[1]) == 0))
    names = Texts(buyers.names if buyers else [], places[rows, columns])
    share = np.where(names.empty, 1, buyer_shares(items)[rows, columns])

    def of_buyers(name: str, whole: str) -> Floats:
        return plans[f"each_{name}"][rows, columns] if buyers else plans[whole][rows]

    deliveries, cost = of_buyers("deliveries", "deliveries"), of_buyers("cost", "total_cost")
    demand = share * take(items["demand"], rows)
    sent = demand * plans["cycle_days"][rows] / take(items["days_per_year"], rows)
    numbers = {
        "deliveries": deliveries,
        "delivery_size": sent / np.where(deliveries > 0, deliveries, np.nan),
        "cycle_days": plans["cycle_days"][rows],
        "total_cost": cost,
        "buyer_cost": of_buyers("buyer_cost", "buyer_cost"),
    }
    numbers["vendor_cost"] = cost - numbers["buyer_cost"]
    if "planned_backlog" in plans.numbers:
        numbers["planned_backlog"] = of_buyers("backlog", "planned_backlog")
    if "saving" in plans.numbers:
        saving, gain = of_buyers("saving", "saving"), of_buyers("buyer_saving", "buyer_saving")
        numbers |= {"current_cost": cost + saving, "saving": saving}
        numbers |= {"buyer_saving": gain, "vendor_saving": saving - gain}
    numbers["demand"] = demand
    for name in filter(items.gives, OWN_COLUMNS):
        numbers[name] = own_values(items, name)[rows, columns]
    frame = results.select("item", *_SHARED)[rows].insert_column(1, names.series.alias("buyer"))
    frame = frame.with_columns(number_column(name, values) for name, values in numbers.items())
    return with_keys(frame, catalogue, rows)


def own_terms(items: Items, row: int, digits: int = 10) -> dict[str, list[str]]:
    """One item's buyers with their demand and their own inputs, as columns of text.

    There are no columns unless the buyers are several.
    """
    if not (buyers := items.buyers) or (count := buyers.count[row]) < 2:
        return {}

    def text(number: float) -> str:
        return "" if np.isnan(number) else f"{number:.{digits}g}"

    demand = buyers.share[row] * np.broadcast_to(items["demand"], items.size)[row]
    numbers = {"demand": demand} | {name: values[row] for name, values in buyers.given.items()}
    columns = {"buyer": buyers.named(row)[:count]}
    columns |= {name: list(map(text, values[:count])) for name, values in numbers.items()}
    breaks = list(zip(buyers.freight.starts, buyers.freight.prices, strict=True))

    def pairs(buyer: int) -> Iterator[str]:
        for starts, prices in breaks:
            if starts[row, buyer] < np.inf:
                yield f"{text(starts[row, buyer])}:{text(prices[row, buyer])}"

    columns["freight_breaks"] = [" ".join(pairs(buyer)) for buyer in range(count)]
    return {name: cells for name, cells in columns.items() if any(cells)}
