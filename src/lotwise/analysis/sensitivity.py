"""Which inputs are worth measuring: what a change does to the cost, and what ignoring it loses."""

from dataclasses import dataclass

import numpy as np

from lotwise.columns import GROUPS, NUMBERS
from lotwise.model.arrays import Floats, Ints, Mask, Objects
from lotwise.planning.options import Options
from lotwise.planning.planner import plan_items
from lotwise.planning.plans import Plans
from lotwise.planning.variants import DEFECT_RATES, scaled
from lotwise.plant.items import Items

CHANGE = 0.1
_INPUTS = (
    *(
        column.name
        for group in ("Item", "Holding and shipping", "Defects")
        for column in GROUPS[group]
        if column.name in NUMBERS and column.name not in (*DEFECT_RATES, "cover")
    ),
    "piece_time",
    "rework_piece_time",
    "hourly_rate",
    "rework_failure_share",
    "backorder_cost",
    "min_lot",
    "max_lot",
    "max_shipment",
    "max_cycle_days",
)


@dataclass(frozen=True)
class Sensitivity:
    """What a change in each input does, with a row for each item and input.

    The weightiest input comes first. NaN means that no such plan is feasible.
    """

    base: Plans
    rows: Ints
    inputs: Objects
    numbers: dict[str, Floats]


def sensitivity(items: Items, options: Options) -> Sensitivity:
    """The effect on each item of a tenth less and a tenth more of each of its inputs."""
    items = items.without("current_lot")
    base = plan_items(items, options)
    with np.errstate(all="ignore"):
        mean = np.broadcast_to(items.defects().whole_mean, items.size)
        cleaner = scaled(items, "defects", np.where(mean > 0.01, 1 - 0.01 / mean, 0))
    worth = base["total_cost"] - plan_items(cleaner, options)["total_cost"]
    used: dict[str, Mask] = {
        name: (items.most(name) > 0) & (items.has(name) | items.has_buyers)
        for name in _INPUTS
        if items.gives(name)
    }
    used["defects"] = mean > 0
    tables = [_effects(items, options, base, name) for name in used]
    numbers = {field: np.stack([table[field] for table in tables], axis=1) for field in tables[0]}
    keep = np.stack([mask & base.made for mask in used.values()], axis=1)
    keep[~base.made, 0] = True  # A refused or idle item still has its row.
    weight = np.fmax(np.abs(numbers["cost_change_down"]), np.abs(numbers["cost_change_up"]))
    rows, places = np.nonzero(keep)
    order = np.lexsort((-weight[rows, places], rows))
    rows, places = rows[order], places[order]
    numbers = {field: table[rows, places] for field, table in numbers.items()}
    numbers |= {"total_cost": base["total_cost"][rows], "defect_point_worth": worth[rows]}
    inputs = np.where(base.made[rows], np.array(list(used))[places], "")
    return Sensitivity(base, rows, inputs, numbers)


def _effects(items: Items, options: Options, base: Plans, name: str) -> dict[str, Floats]:
    """The change in cost when one input moves, and the loss from keeping the old plan."""
    changes, losses = {}, {}
    for side, factor in (("down", 1 - CHANGE), ("up", 1 + CHANGE)):
        changed = scaled(items, name, np.full(items.size, factor))
        best = plan_items(changed, options)["total_cost"]
        kept = base.fixed_on(changed)
        changes[f"cost_change_{side}"] = best - base["total_cost"]
        losses[f"loss_if_ignored_{side}"] = np.maximum(
            plan_items(kept, options)["total_cost"] - best, 0
        )
    return changes | losses
