"""The shares and timetables of a table of plans, for a group of like plans at a time."""

from collections.abc import Iterator, Mapping

import numpy as np

from lotwise.model.arrays import EMPTY, ONE, ZERO, Floats, Ints, Mask, take
from lotwise.model.cycle import Cycle
from lotwise.model.policies import POLICIES, RAMP_UP
from lotwise.model.ramp.shares import ramp_shares
from lotwise.model.timetable import Buyer, Timetable, timetable
from lotwise.notices import Notice
from lotwise.planning.plans import Plans
from lotwise.planning.serving import buyer_shares, own_values
from lotwise.plant.items import Items

_AS_COLUMN = np.s_[:, None]
_NEEDED = (
    "lot_size", "deliveries", "opening_share", "largest_share", "planned_backlog",
    "each_deliveries", "each_backlog",
)  # fmt: skip
Numbers = Mapping[str, Floats]


def similar_plans(plans: Plans, wanted: Mask) -> Iterator[tuple[Ints, int, Items, Numbers]]:
    """Groups of rows with one policy and the same deliveries.

    Each comes with that policy's code, its inputs and its results.
    """
    rows = np.flatnonzero(wanted & plans.made)
    counts: Ints = plans["deliveries"][rows]
    if plans.items.buyers:
        counts = np.unique(plans["each_deliveries"][rows], axis=0, return_inverse=True)[1].ravel()
    keys = (counts * len(POLICIES) + plans.policy[rows]).astype(np.int32)
    order = np.argsort(keys, kind="stable")
    for group in np.split(rows[order], np.flatnonzero(np.diff(keys[order])) + 1)[: rows.size]:
        numbers = {name: plans[name][group] for name in plans.numbers.keys() & _NEEDED}
        yield group, int(plans.policy[group[0]]), plans.items.take(group), numbers


@np.errstate(all="ignore")
def shares_of(code: int, cycle: Cycle, plans: Numbers) -> Floats:
    """The deliveries' shares of the good output under ramp-up, and equal ones otherwise."""
    count, opening = int(plans["deliveries"][0]), plans["opening_share"]
    if code != RAMP_UP:
        return np.full((len(opening), count), 1 / max(count, 1))
    return ramp_shares(cycle.worst, count, opening, plans["largest_share"] / cycle.best.good)


def timetable_of(
    code: int, items: Items, plans: Numbers, defect_rate: float | None, fractional: bool
) -> Timetable:
    """The cycles of a run with this defect rate, or with each item's mean one."""
    cycle, lot, opening = Cycle.of(items), plans["lot_size"][_AS_COLUMN], plans["opening_share"]
    upright = take(cycle, _AS_COLUMN)
    backlog = plans.get("planned_backlog", 0 * opening)[_AS_COLUMN]
    run = upright.at(upright.defects.mean if defect_rate is None else np.array(defect_rate))
    stock = lot * opening[_AS_COLUMN] + take(items["safety_stock"], _AS_COLUMN)
    whole = (lot == np.floor(lot)) & (not fractional)
    if not plans["deliveries"][0]:
        none = np.empty((items.size, 0))
        buyers = [Buyer(ONE, none, none, stock, EMPTY)]
        return timetable(take(items, _AS_COLUMN), run, lot, buyers, backlog, whole)
    counts = plans.get("each_deliveries", plans["deliveries"][_AS_COLUMN])
    backlogs, shares = plans.get("each_backlog", backlog), buyer_shares(items)
    buyers, trucks = [], own_values(items, "max_shipment")
    for k in np.flatnonzero(counts[0]).tolist():
        parts, share = shares_of(code, cycle, {**plans, "deliveries": counts[:, k]}), shares[:, [k]]
        times, sizes = POLICIES[code].deliveries(run, opening[_AS_COLUMN], parts)
        buyers.append(Buyer(share, times, sizes, share * stock - backlogs[:, [k]], trucks[:, [k]]))
    return timetable(take(items, _AS_COLUMN), run, lot, buyers, ZERO, whole)


def not_covered(defect_rate: float, high: float) -> Notice:
    """The reason for refusing a timetable at a defect rate that the plan does not cover."""
    return Notice(
        "not-covered", "the defect rate {value:g} is not one that the plan covers:",
        "choose {@at_defect_rate} from 0 to {high:g}, or raise defect_max or cover.",
        value=defect_rate, high=high,
    )  # fmt: skip
