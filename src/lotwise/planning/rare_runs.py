"""Where a rare run drives an item's cost or its refusal, say so, with the plan at 95% cover."""

import numpy as np

from lotwise.model.arrays import take, where
from lotwise.notices import Notice
from lotwise.planning.plans import Plans
from lotwise.planning.solver import Solver

USUAL_COVER = 0.95
_MATTERS = 0.02  # Of the cost that a plan can change.
_FIELDS = ("lot_size", "deliveries", "cycle_days", "total_cost", "falling_cost", "rising_cost")
_TOO_SLOW = ("too-slow", "too-slow-for-policy", "failed-run")


def point_out_rare_runs(plans: Plans, solve: Solver) -> None:
    """Add a notice where a plan for 95% of the runs would be possible or much cheaper.

    A range's end is the user's own choice, so it is questioned only if it refuses the item.
    """
    items = plans.items
    too_slow = plans.refusals.reasons.first_kind_in(_TOO_SLOW, items.size)
    if too_slow.any():
        too_slow &= items["demand"] < items["production_rate"]  # Else no cover can help.
    asked = too_slow | (plans.ok & items.has_distribution)
    if not (rows := where(asked & (items["cover"] > USUAL_COVER), items.size)).size:
        return
    subset = items.take(rows)
    usual = subset.set(cover=USUAL_COVER)
    worst, covered = (
        np.broadcast_to(variant.defects().high, rows.size) for variant in (subset, usual)
    )
    if not (rare := np.flatnonzero(covered < worst)).size:
        return
    rows, eased = rows[rare], Plans(usual.take(rare), plans.options, _FIELDS)
    eased.refusals.is_quiet, eased.names_limits = True, False
    solve(eased)
    saving = plans["total_cost"][rows] - eased["total_cost"]
    small = saving < _MATTERS * (eased["falling_cost"] + eased["rising_cost"])
    notice = Notice(
        "rare-run", "A rare run, with {value:.1%} defects, drives the {what}.",
        "With {@cover:95%} the plan is built for up to {covered:.1%}: a lot of {lot:#} at "
        "{cost:,.2f} a year.", column="cover",
    )  # fmt: skip
    figures = {"value": worst[rare], "covered": covered[rare]}
    figures |= {"lot": eased["lot_size"], "cost": eased["total_cost"]}
    for what, target, wanted in (
        ("cost", plans.row_notices, plans.ok[rows]),
        ("refusal", plans.refusals.reasons, ~plans.ok[rows]),
    ):
        wanted &= eased.ok & ~small
        target.add(rows[wanted], notice.with_facts(what=what), **take(figures, wanted))
