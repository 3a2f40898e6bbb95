"""How breaks enter the algebra: the best plan at each price, and what the freight rates gain."""

import numpy as np

from lotwise.planning.case import Case
from lotwise.planning.planner import plan_items
from lotwise.views.blocks import DECIDED, Block, Columns, Heading, Listing, count, figure, money


def breaks_view(case: Case, flat: Case) -> list[Block]:
    """How an item's breaks enter its plan. `flat` is the case at its bracket's prices."""
    blocks = _prices(case, flat) if case.items.has("price_breaks") else []
    if case.items.has_freight_breaks and case["deliveries"]:
        blocks += [Heading("Freight breaks"), _freight(case)]
    return blocks


def _prices(case: Case, flat: Case) -> list[Block]:
    """A table of the best plan in each price bracket."""
    items = case.items.under(case.code).without("current_lot")
    breaks = items.breaks["price_breaks"]
    starts = np.array([0, *(start.item() for start in breaks.starts if np.isfinite(start))])
    prices = breaks.price(items["unit_cost"], starts)
    low = np.fmax(items["min_lot"], np.where(starts > 0, starts, np.nan))
    high = np.fmin(items["max_lot"], np.append(starts[1:], np.nan) * (1 - 1e-9))
    within = items.take(np.zeros(starts.size, int)).set(min_lot=low, max_lot=high)
    plans = plan_items(within, case.options, lean=True)
    bracket = np.searchsorted(starts, case["lot_size"] * (1 + 1e-10)) - 1
    rows = [plans.row(k) | {"from": starts[k], "price": prices[k]} for k in range(starts.size)]
    for row in rows:
        row["cost"] = money(row["total_cost"]) or "not allowed"
    rows[bracket]["mark"] = "the plan's"
    columns: Columns = {"From": ("from", figure), "Price": ("price", figure), **DECIDED}
    below = f"The algebra below is at the plan's price, {figure(prices[bracket])}."
    if (charge := flat.input("setup_cost") - case.input("setup_cost")) > 0:
        below += (
            f" The units before the break cost {money(charge)} more than that in each run, which "
            "is added to the setup cost K."
        )
    return [
        Heading("Price breaks"),
        "Each bracket is a pair of limits on the lot. Its best plan is:",
        Listing.of(rows, {**columns, "Yearly cost": ("cost", format), "": ("mark", str)}),
        below,
    ]


def _freight(case: Case) -> str:
    """The freight that the plan pays, and the plan that it would be with no breaks."""
    text = (
        "Each rate is a least size for a delivery, in every covered run, and the best plan at each "
        f"rate is tried. The cheapest pays {figure(case['planned_shipping_unit_cost'])} a unit on "
        "average, which the algebra below takes as given."
    )
    blind = case.replan(case.items.under(case.code).without("freight_breaks", "current_lot"))
    if not blind.ok:
        return text
    return (
        f"{text} With no such breaks the plan would be {count(blind['lot_size'], 'unit')} in "
        f"{count(blind['deliveries'], 'delivery', 'deliveries')}, at {money(blind['total_cost'])}."
    )
