"""The shares and timetables of a table of plans, for a group of like plans at a time."""

from collections.abc import Iterator, Mapping

import numpy as np

from lotwise.model.arrays import Floats, Ints, Mask, take
from lotwise.model.cycle import Cycle
from lotwise.model.policies import POLICIES, RAMP_UP
from lotwise.model.ramp.shares import ramp_shares
from lotwise.model.timetable import Timetable, timetable
from lotwise.notices import Notice
from lotwise.planning.items import Items
from lotwise.planning.plans import Plans

_UPRIGHT = np.s_[:, None]
Numbers = Mapping[str, Floats]


def like_plans(plans: Plans, wanted: Mask) -> Iterator[tuple[Ints, int, Items, Numbers]]:
    """The rows with one policy and number of deliveries, with that policy, inputs and results."""
    rows = np.flatnonzero(wanted & plans.made)
    keys = (plans["deliveries"][rows] * len(POLICIES) + plans.policy[rows]).astype(np.int32)
    order = np.argsort(keys, kind="stable")
    names = ("lot_size", "deliveries", "opening_stock", "opening_share", "largest_share")
    for group in np.split(rows[order], np.flatnonzero(np.diff(keys[order])) + 1)[: rows.size]:
        numbers = {name: plans[name][group] for name in names}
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
    cycle = Cycle.of(items)
    shares = shares_of(code, cycle, plans)
    cycle, plans = take(cycle, _UPRIGHT), take(dict(plans), _UPRIGHT)
    run = cycle.at(cycle.defects.mean if defect_rate is None else np.array(defect_rate))
    lot, deliveries = (
        plans["lot_size"],
        POLICIES[code].deliveries(run, plans["opening_share"], shares),
    )
    whole = (lot == np.floor(lot)) & (not fractional)
    return timetable(take(items, _UPRIGHT), run, lot, plans["opening_stock"], deliveries, whole)


def not_covered(defect_rate: float, high: float) -> Notice:
    return Notice(
        "not-covered", "the defect rate {value:g} is not one that the plan covers:",
        "choose {@at_defect_rate} from 0 to {high:g}, or raise defect_max or cover.",
        value=defect_rate, high=high,
    )  # fmt: skip
