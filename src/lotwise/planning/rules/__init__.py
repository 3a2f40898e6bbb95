"""Whether each component has a fixed lot, or is made lot for lot with its parents.

A parent is its component's buyer, so their lots are chosen for the joint cost. `costing` gives the
cost of any choice of rules, `search` finds a cheap one after a start by `sweeps`, and
`prices` fits the lots to the machines' hours. `today` finds the runs under today's rules.

The outcome is a few more columns of the items. The one solver then plans them as it does any item.
"""

import numpy as np

from lotwise.planning.options import Options
from lotwise.planning.rules.costing import Costing
from lotwise.planning.rules.prices import within_hours
from lotwise.planning.rules.search import cheapest_rules
from lotwise.planning.rules.today import with_todays_runs
from lotwise.plant.items import Items
from lotwise.plant.plant import Plant


@np.errstate(all="ignore")  # Refused rows take part, and are then discarded.
def with_rules(plant: Plant, options: Options) -> Items:
    """The plant's items with their rules, and with the price of hours under max_load."""
    assert plant.structure
    items, bill = plant.items, plant.structure.bill
    if not bill.parent.size and options.max_load is None:
        return items
    costing = Costing.of(items, bill, options)
    outcome = cheapest_rules(costing)
    if options.max_load is not None:
        prices, outcome = within_hours(costing, outcome, plant, options.max_load)
        items = items.set(hour_price=prices.of_pacing_machine, hours_charge=prices.of_a_run)
    follows, runs, lot = outcome.follows[:, 0], outcome.runs[:, 0], outcome.lot[:, 0]
    added = outcome.followers_setup[:, 0]
    items = items.set(followers_setup=added, following_runs=np.where(follows, runs, np.nan))
    if options.fill_rate is not None:  # A safety stock must not move a lot that others follow.
        is_followed = np.bincount(bill.parent, follows[bill.component], bill.size) > 0
        items = items.set(lot_size=np.where(is_followed & ~follows, lot, items["lot_size"]))
    return with_todays_runs(items, costing.bill, runs)
