"""Why no plan can be carried out for an item, with the numbers that would mend it."""

import numpy as np

from lotwise.model.arrays import ROUNDING, Mask
from lotwise.model.buyers import together
from lotwise.model.cycle import Cycle
from lotwise.model.limits import Limits, cycle_lot, lot_step, round_down, setup_lot
from lotwise.model.policies.policy import Policy
from lotwise.model.task import Task
from lotwise.planning.options import Options
from lotwise.planning.refusals import Refusals
from lotwise.planning.tasks import is_apart
from lotwise.plant.items import Items


def check_speeds(items: Items, cycle: Cycle, policy: Policy, refusals: Refusals) -> None:
    """Refuse the items whose run or rework cannot keep up with demand in the worst run."""
    worst, demand = cycle.worst, items["demand"]
    first_pass = 1 - worst.defect_rate
    if ((first_pass - worst.busy) > ROUNDING).all():  # This implies that all three checks pass.
        return
    percent = 100 * worst.defect_rate
    refusals.add(
        first_pass <= 0, "failed-run",
        "A run in {column} failed wholly, and no plan can cover that:",
        "lower {@cover}, or delete the run.", column="defect_history",
    )  # fmt: skip
    remedy = "at {percent:~}% defects it must exceed {least:~}."
    refusals.add(
        worst.run_time >= first_pass - ROUNDING, "too-slow",
        "{column} {value:#} a year is too slow for demand {demand:#}:", remedy,
        column="production_rate", value=items["production_rate"],
        demand=demand, percent=percent, least=demand / first_pass,
    )  # fmt: skip
    reworked = demand * (1 - cycle.scrap_share) * worst.defect_rate
    refusals.add(
        worst.busy >= worst.good - ROUNDING, "too-slow",
        "{column} {value:#} a year is too slow:", remedy,
        column="rework_rate", value=items["rework_rate"],
        percent=percent, least=reworked / (worst.good - worst.run_time),
    )  # fmt: skip
    if policy.ships_before_rework:
        refusals.add(
            worst.busy > first_pass + ROUNDING, "too-slow-for-policy",
            "{column} {value:#} a year is too slow for {policy}: at {percent:~}% defects the run "
            "cannot fill the first delivery.",
            "It must be at least {least:~}, or use the policy just-in-time, which works.",
            column="rework_rate", value=items["rework_rate"],
            policy=policy.name, percent=percent, least=reworked / (first_pass - worst.run_time),
        )  # fmt: skip


def check_combinations(items: Items, policy: Policy, options: Options, refusals: Refusals) -> None:
    """Refuse the items whose inputs have no model together."""
    if options.as_published:
        _check_published(items, policy, refusals)
    if not items.buyers:
        return
    refusals.add(
        items.has_buyers & (options.fill_rate is not None), "no-model",
        "There is no model for {@fill_rate} with several buyers:",
        "give {@safety_stock}, which they then share by demand.", column="fill_rate",
    )  # fmt: skip
    fewest, most = items.least("deliveries"), items.most("deliveries")
    refusals.add(
        (fewest < most) & ~is_apart(items, policy), "limits-clash",
        "Its buyers get from {value:#} to {most:#} {column}, so they are not served together:",
        "choose a policy other than {policy}.",
        column="deliveries", value=fewest, most=most, policy=policy.name,
    )  # fmt: skip


def _check_published(items: Items, policy: Policy, refusals: Refusals) -> None:
    """Refuse the items that have something which the paper's formula lacks."""
    for name, rows in (
        ("price_breaks", items.has("price_breaks")),
        ("freight_breaks", items.has_freight_breaks),
        ("several buyers", items.has_buyers),
    ):
        text, remedy = "The paper's formula has no {column}:", "leave out {@as_published}."
        refusals.add(rows, "not-published", text, remedy, column=name)
    refusals.add(
        np.array(policy.published is None), "not-published",
        "{column} {value} is not in the paper:",
        "use early-first or after-rework, or leave out {@as_published}.",
        column="policy", value=policy.name,
    )  # fmt: skip
    for name in ("scrap_share", "rework_failure_share"):
        refusals.add(
            (items[name] > 0) & policy.ships_before_rework, "not-published",
            "{column} is {value:#}, but the paper's formula has no scrap:",
            "set it to 0, or leave out {@as_published}.",
            column=name, value=items[name],
        )  # fmt: skip


def check_limits(
    items: Items, cycle: Cycle, limits: Limits, policy: Policy, options: Options, refusals: Refusals
) -> None:
    """Refuse the items whose limits or fixed decisions contradict each other."""
    if "lot_size" in items.given:
        _check_fixed_lot(items, cycle, refusals)
        _check_setup_time(items, cycle, refusals)
    if (clash := limits.low > limits.high * (1 + ROUNDING)).any():
        _explain_no_lot(clash, items, cycle, limits, refusals)
    _check_deliveries(items, policy, refusals)
    if options.fractional:
        free = (items["setup_cost"] == 0) & (
            (items.most("shipment_cost") == 0) | (policy.fewest == 0)
        )
        refusals.add(
            free & (limits.low == 0), "free-setup",
            "{column} is 0, so the best fractional lot is nothing:", "give a cost or a min_lot.",
            column="setup_cost", value=0,
        )  # fmt: skip


def explain_failure(
    failed: Mask, items: Items, task: Task, policy: Policy, refusals: Refusals
) -> None:
    """Refuse the items for which the solver found no plan, with the likeliest cause."""
    cycle, limits, form = task.cycle, task.limits, policy.forms(task.cycle)[0]
    if task.shares is not None:
        limited = np.isfinite(limits.high) | (items.least("max_shipment") > 0)
        refusals.add(
            failed & limited, "limits-clash",
            "No lot from {low:#} to {high:#} gives each buyer a whole unit in every delivery and "
            "keeps within its {column}:",
            "ease the limits, allow more deliveries, or use {@fractional}.",
            column="max_shipment", low=limits.low, high=limits.high,
        )  # fmt: skip
        limits = together(task).limits
    largest, count = form.largest, np.maximum(limits.fewest - policy.extra, 1)
    share = np.maximum(largest.flat, largest.split / (limits.most - policy.extra))
    lot_limit = np.select(
        [
            items.has("lot_size"),
            setup_lot(items, cycle) > np.fmax(items["min_lot"], limits.step),
            items["min_lot"] > limits.step,
            items.has("lot_multiple"),
        ],
        ["lot_size", "setup_hours", "min_lot", "lot_multiple"],
        "whole units",
    )
    refusals.add(
        failed & (limits.low * share > limits.shipment), "limits-clash",
        "{column} is {value:#}, but the smallest lot allowed ({lot:#} by {lot_limit}) in the most "
        "deliveries ({most:#} by {most_limit}) needs {least:~} in one delivery:",
        "raise it to that, or ease the other limits.",
        column="max_shipment", value=limits.shipment, lot=limits.low, lot_limit=lot_limit,
        most_limit=np.where(items.has("deliveries"), "deliveries", "max_deliveries"),
        most=limits.most, least=limits.low * share,
    )  # fmt: skip
    top = np.minimum(limits.high, limits.shipment / largest.split * count)
    too_small = round_down(top, limits.step) * form.spread < count * limits.least
    refusals.add(
        failed & too_small, "limits-clash",
        "A lot of at most {top:~} cannot fill {value:# delivery|# deliveries} with one good unit"
        "{value:| each}:",
        "choose fewer, allow larger lots and deliveries, or use {@fractional}.",
        column="deliveries", value=count + policy.extra, top=top,
    )  # fmt: skip
    refusals.add(
        failed, "beyond-reason",
        "{column} {value:#}, setup_cost {setup:#} and holding_cost {holding:#} give a lot beyond "
        "all reason:", "check their units.",
        column="demand", value=items["demand"],
        setup=items["setup_cost"], holding=items["holding_cost"],
    )  # fmt: skip


def refuse_empty_delivery(empty: Mask, refusals: Refusals) -> None:
    refusals.add(
        empty, "empty-delivery", "The early delivery would be less than one unit:",
        "use after-rework.", column="policy", value="early-first",
    )  # fmt: skip


def _check_deliveries(items: Items, policy: Policy, refusals: Refusals) -> None:
    deliveries = items.most("deliveries")
    if policy.fewest == 0:
        refusals.add(
            deliveries > 0, "wrong-policy",
            "{column} is {value:#}, but {policy} has none:", "choose another policy.",
            column="deliveries", value=deliveries, policy=policy.name,
        )  # fmt: skip
        return
    for name in ("deliveries", "max_deliveries"):
        refusals.add(
            items.least(name) < policy.fewest, "wrong-policy",
            "{column} is {value:#}, but {policy} needs at least {fewest}:",
            "raise it, or choose another policy.",
            column=name, value=items.least(name), policy=policy.name, fewest=policy.fewest,
        )  # fmt: skip
    refusals.add(
        deliveries > items["max_deliveries"], "limits-clash",
        "{column} is {value:#}, above max_deliveries {most:#}:", "change one of them.",
        column="deliveries", value=deliveries, most=items["max_deliveries"],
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
        refusals.add(
            broken, "limits-clash",
            "{column} is {value:#}, which breaks {name} {limit:#}:", "change one of them.",
            column="lot_size", value=lot, name=name, limit=items[name],
        )  # fmt: skip


def _check_setup_time(items: Items, cycle: Cycle, refusals: Refusals) -> None:
    lot, least = items["lot_size"], setup_lot(items, cycle)
    refusals.add(
        lot * (1 + ROUNDING) < least, "limits-clash",
        "{column} is {value:#}, but its cycle cannot hold setup_hours {hours:#}:",
        "the least lot that does is {least:~}.",
        column="lot_size", value=lot, hours=items["setup_hours"], least=least,
    )  # fmt: skip


def _explain_no_lot(
    clash: Mask, items: Items, cycle: Cycle, limits: Limits, refusals: Refusals
) -> None:
    """Refuse the items whose least lot is above their largest, and name both limits."""
    longest = cycle_lot(items, cycle)
    by_cycle = ~(items["max_lot"] <= longest) & ~np.isnan(longest)
    top = np.where(by_cycle, longest, items["max_lot"])
    name = np.where(by_cycle, "max_cycle_days", "max_lot")
    given = np.where(by_cycle, items["max_cycle_days"], items["max_lot"])
    by_setup = setup_lot(items, cycle)
    start = "{column} is {value:#}, so a lot is at most {top:~}, but "
    for mask, rest, least in (
        (items["min_lot"] > top, "min_lot is {least:#}:", items["min_lot"]),
        (by_setup > top, "a cycle holds its setup_hours only from a lot of {least:~}:", by_setup),
        (
            items.has("lot_multiple"),
            "min_lot and lot_multiple allow none below {least:#}:",
            limits.low,
        ),
        (clash, "the smallest whole lot allowed is {least:#}:", limits.low),
    ):
        refusals.add(
            clash & mask, "limits-clash", start + rest, "ease one of them.",
            column=name, value=given, top=top, least=least,
        )  # fmt: skip
