"""Each component's setups in a year under today's lots and rules."""

import numpy as np

from lotwise.columns import LOT_FOR_LOT, LOT_RULES
from lotwise.model.arrays import Floats, fill
from lotwise.model.cycle import Cycle
from lotwise.plant.bill import Bill
from lotwise.plant.items import Items


def with_todays_runs(items: Items, bill: Bill, planned_runs: Floats) -> Items:
    """The items with current_runs, and with a mean current_lot for those that follow today.

    A parent with no lot today counts with its `planned_runs`.
    """
    is_told = np.broadcast_to(items.current_lot_rule == LOT_RULES.index(LOT_FOR_LOT), items.size)
    if "current_lot" not in items.given and not is_told.any():
        return items
    good = np.broadcast_to(Cycle.of(items).mean_good, items.size)
    started, lot = items["demand"] / good, np.broadcast_to(items["current_lot"], items.size)
    runs, known = fill(started / lot, planned_runs).copy(), np.full(items.size, np.nan)
    # Lots that one draw needs run together, as far as the largest lot allows.
    longest = np.broadcast_to(
        np.fmax(np.floor(fill(items["max_lot"], np.inf) / lot), 1), items.size
    )
    is_sold = np.broadcast_to(items["own_demand"] > 0, items.size)
    for stage in bill.downwards:
        rows, parents, below = stage.items, bill.parent[stage.lines], bill.component[stage.lines]
        draws = np.where(runs[parents] > 0, runs[parents], np.nan)
        lots = bill.quantity[stage.lines] * started[parents] / (good * lot)[below]
        setups = np.maximum(np.minimum(draws, lots), lots / longest[below])
        with_own_lots = np.where(is_sold[rows], np.nan, stage.over_lines(np.add, setups))
        known[rows] = np.where(is_told[rows], stage.over_lines(np.add, draws), with_own_lots)
        runs[rows] = fill(known[rows], runs[rows])
    follows = is_told & (known > 0)
    items = items.set(current_runs=known, current_lot=np.where(follows, started / known, lot))
    return items.changed(current_lot_rule=follows * LOT_RULES.index(LOT_FOR_LOT))
