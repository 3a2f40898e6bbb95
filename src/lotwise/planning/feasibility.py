"""Why no plan can be carried out for an item, with the numbers that would mend it."""

import numpy as np

from lotwise.model.arrays import ROUNDING, Mask
from lotwise.model.cycle import Cycle
from lotwise.model.limits import Limits, cycle_lot, lot_step, round_down
from lotwise.model.policies import Policy
from lotwise.planning.items import Items, Options
from lotwise.planning.refusals import Refusals


def check_speeds(items: Items, cycle: Cycle, policy: Policy, refusals: Refusals) -> None:
    worst, demand = cycle.worst, items["demand"]
    sound = 1 - worst.defect_rate
    if ((sound - worst.busy) > ROUNDING).all():  # The strictest of the three, and the usual case.
        return
    percent = 100 * worst.defect_rate
    refusals.add(
        worst.run_time >= sound - ROUNDING,
        "production_rate {} a year is too slow for demand {}: "
        "at {~}% defects it must exceed {~}.",
        items["production_rate"], demand, percent, demand / sound,
    )  # fmt: skip
    reworked = demand * (1 - cycle.scrap_share) * worst.defect_rate
    refusals.add(
        worst.busy >= worst.good - ROUNDING,
        "rework_rate {} a year is too slow: at {~}% defects it must exceed {~}.",
        items["rework_rate"], percent, reworked / (worst.good - worst.run_time),
    )  # fmt: skip
    if policy.ships_before_rework:
        refusals.add(
            worst.busy > sound + ROUNDING,
            f"rework_rate {{}} a year is too slow for {policy.name}: at {{~}}% defects the run "
            "cannot fill the first delivery. It must be at least {~}, or use the policy "
            "just-in-time, which works.",
            items["rework_rate"], percent, reworked / (sound - worst.run_time),
        )  # fmt: skip


def check_published(items: Items, policy: Policy, refusals: Refusals) -> None:
    refusals.add(
        np.array(policy.published is None),
        f"policy {policy.name} is not in the paper: "
        "use early-first or after-rework, or leave out --as-published.",
    )
    refusals.add(
        (items["scrap_share"] > 0) & policy.ships_before_rework,
        "scrap_share is {}, but the paper's formula has no scrap: "
        "set it to 0, or leave out --as-published.",
        items["scrap_share"],
    )


def check_limits(
    items: Items, cycle: Cycle, limits: Limits, policy: Policy, options: Options, refusals: Refusals
) -> None:
    if "lot_size" in items.given:
        _check_fixed_lot(items, cycle, refusals)
    if (clash := limits.low > limits.high * (1 + ROUNDING)).any():
        _explain_no_lot(clash, items, cycle, limits, refusals)
    deliveries, most = items["deliveries"], items["max_deliveries"]
    if policy.fewest == 0:
        text = f"deliveries is {{}}, but {policy.name} has none: choose another policy."
        refusals.add(deliveries > 0, text, deliveries)
    else:
        needs = (
            f" is {{}}, but {policy.name} needs at least {policy.fewest}: "
            "raise it, or choose another policy."
        )
        refusals.add(deliveries < policy.fewest, "deliveries" + needs, deliveries)
        refusals.add(most < policy.fewest, "max_deliveries" + needs, most)
        text = "deliveries is {}, above max_deliveries {}: change one of them."
        refusals.add(deliveries > most, text, deliveries, most)
    if options.fractional:
        free = (items["setup_cost"] == 0) & ((items["shipment_cost"] == 0) | (policy.fewest == 0))
        text = "setup_cost is 0, so the best fractional lot is nothing: give a cost or a min_lot."
        refusals.add(free & (limits.low == 0), text)


def explain_shipments(
    stuck: Mask, items: Items, cycle: Cycle, limits: Limits, policy: Policy, refusals: Refusals
) -> None:
    """Refuse the items whose smallest lot, in the most deliveries, still overfills one."""
    largest = policy.forms(cycle)[0].largest
    share = np.maximum(largest.flat, largest.split / (limits.most - policy.extra))
    lot_limit = np.select(
        [items.has("lot_size"), items["min_lot"] > limits.step, items.has("lot_multiple")],
        ["lot_size", "min_lot", "lot_multiple"],
        "whole units",
    )
    refusals.add(
        stuck & (limits.low * share > limits.shipment),
        "max_shipment is {}, but the smallest lot allowed ({} by {!s}) in the most deliveries "
        "({} by {!s}) needs {~} in one delivery: raise it to that, or ease the other limits.",
        limits.shipment, limits.low, lot_limit, limits.most,
        np.where(items.has("deliveries"), "deliveries", "max_deliveries"), limits.low * share,
    )  # fmt: skip


def _check_fixed_lot(items: Items, cycle: Cycle, refusals: Refusals) -> None:
    lot = items["lot_size"]
    eased = lot * (1 - ROUNDING)
    multiple = lot_step(items["lot_multiple"], fractional=True)
    for name, broken in (
        ("min_lot", lot * (1 + ROUNDING) < items["min_lot"]),
        ("max_lot", eased > items["max_lot"]),
        ("max_cycle_days", eased > cycle_lot(items, cycle)),
        ("lot_multiple", eased > round_down(lot, multiple)),
    ):
        text = f"lot_size is {{}}, which breaks {name} {{}}: change one of them."
        refusals.add(broken, text, lot, items[name])


def _explain_no_lot(
    clash: Mask, items: Items, cycle: Cycle, limits: Limits, refusals: Refusals
) -> None:
    longest = cycle_lot(items, cycle)
    by_cycle = ~(items["max_lot"] <= longest) & ~np.isnan(longest)
    top = np.where(by_cycle, longest, items["max_lot"])
    name = np.where(by_cycle, "max_cycle_days", "max_lot")
    given = np.where(by_cycle, items["max_cycle_days"], items["max_lot"])
    start = "{!s} is {}, so a lot is at most {~}, but "
    for mask, rest, value in (
        (items["min_lot"] > top, "min_lot is {}", items["min_lot"]),
        (items.has("lot_multiple"), "min_lot and lot_multiple allow none below {}", limits.low),
        (clash, "the smallest whole lot allowed is {}", limits.low),
    ):
        refusals.add(clash & mask, f"{start}{rest}: ease one of them.", name, given, top, value)
