"""Every policy side by side."""

from dataclasses import dataclass, replace

import numpy as np

from lotwise.model.arrays import Floats, Ints, Mask
from lotwise.model.policies import BEST, CONTINUOUS, POLICIES
from lotwise.notices import Notice
from lotwise.planning.options import Options
from lotwise.planning.plans import Plans
from lotwise.planning.savings import current_policy
from lotwise.plant.items import Items
from lotwise.progress import Progress, silent
from lotwise.safety import plans_as_asked


@dataclass(frozen=True)
class Comparison:
    """The plans of each item under each policy. `rows` gives each plan's item."""

    rows: Ints
    plans: Plans
    best: Mask
    above_best: Floats


def not_delivered(items: Items) -> Mask:
    """The components that are not sold, or are made lot for lot."""
    return np.asarray(((items["own_demand"] == 0) & (items["demand"] > 0)) | items.follows)


def compare_policies(items: Items, options: Options, progress: Progress = silent) -> Comparison:
    """Plan each item under every policy, against one and the same plan of today."""
    if "current_lot" in items.given:  # Today's plan must be the same one in every row.
        planned = plans_as_asked(items.without("current_lot"), options, progress).policy
        planned = np.where(planned == BEST, CONTINUOUS, planned)  # Where no policy can be used.
        items = replace(items, current_policy=current_policy(items, planned))
    count = len(POLICIES)
    rows = np.repeat(np.arange(items.size), count)
    repeated = items.take(rows).under(np.tile(np.arange(count), items.size))
    if "deliveries" in items.given:
        repeated = repeated.set(deliveries=repeated["deliveries"] * (repeated.policy != CONTINUOUS))
    if (is_moot := not_delivered(repeated) & (repeated.policy != CONTINUOUS)).any():
        text = "It goes to its parents with no deliveries, so there is no policy to choose."
        faults = np.where(is_moot, np.array(Notice("no-deliveries", text)), np.array(None))
        repeated = replace(repeated, faults=repeated.faults | {"": faults})
    plans = plans_as_asked(repeated, replace(options, strict_policy=True), progress)
    costs = plans.weighed_cost.reshape(-1, count)
    rivals = np.where(np.arange(count) == CONTINUOUS, np.nan, costs)
    least = np.fmin.reduce(rivals, axis=1, keepdims=True)
    tied = rivals <= least * (1 + 1e-13)
    best = tied & (np.cumsum(tied, axis=1) == 1)
    above = np.where(tied, 0, costs - least)
    return Comparison(rows, plans, best.ravel(), above.ravel())
