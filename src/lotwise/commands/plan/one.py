"""One item's plan: the decision, its deliveries and its cost."""

import math
from collections.abc import Mapping
from itertools import groupby
from typing import Any

import numpy as np

from lotwise.analysis.algebra import with_followers_setups
from lotwise.analysis.today import todays_result
from lotwise.columns import SIZE_LIMITS
from lotwise.commands.plan.saving import saving_view
from lotwise.model.cost import PARTS
from lotwise.model.policies import EARLY_FIRST
from lotwise.model.timetable import DELIVER
from lotwise.planning.case import Case
from lotwise.views.blocks import Block, Lead, Listing, count, figure, part_name, rounded
from lotwise.views.days import day_name, span_text

_LISTED = 12  # Deliveries.


def plan_view(case: Case) -> list[Block]:
    """One item's whole plan in words and tables."""
    today = todays_result(case)
    if not case.has_cycles:
        saving = saving_view(case, today)[:1]
        return [Lead(decision(case)), *saving, case["message"], costs_table(case, today)]
    return [
        Lead(decision(case)),
        *saving_view(case, today),
        _circumstances(case),
        _prices(case),
        _waiting(case),
        *(_buyers(case) if case.buyers else _deliveries(case)),
        costs_table(case, today),
        _leeway(case),
        _paper(case),
    ]


def decision(case: Case) -> str:
    """The sentence that says how much to make, how to send it, and what that costs."""
    if not case.has_cycles:
        return (
            f"Get it lot for lot with its parents: {count(case['lot_size'], 'unit', digits=4)} on "
            f"average, {count(case.input('following_runs'), 'time', digits=3)} a year. That costs "
            f"{rounded(case['total_cost'])} a year."
        )
    how = f"in {count(case['deliveries'], 'delivery', 'deliveries')}"
    if case.buyers:
        how = f"to {len(case.buyers)} buyers {how}{'' if case.is_apart else ' each'}"
    stock = case.result.get("safety_stock")
    kept = "" if stock is None else f"The safety stock is {count(stock, 'unit')}. "
    cycle = span_text(case["cycle_days"], case.input("days_per_year")).removeprefix("1 ")
    return (
        f"Make {count(case['lot_size'], 'unit')} every {cycle}, and "
        f"{'send them ' + how if case['deliveries'] else 'serve demand straight from stock'}. "
        f"{kept}That costs {rounded(case['total_cost'])} a year."
    )


def _circumstances(case: Case) -> str:
    """Sentences on the policy, the opening stock, the fill rate and the limits."""
    sentences = [f"The policy is {case['policy']}: {case.policy.summary}."]
    if case.options.as_published:
        sentences.append(
            "These are the paper's figures, with an opening stock for the mean run only."
        )
    if case["deliveries"]:
        sentences.append(_opening_stock(case))
    if case.policy.improve and np.ptp(case.shares) > 1e-9:
        sentences.append(f"The deliveries' shares are {shares_text(case)}.")
    if case.input("transit_days") and not case.buyers:
        transit = count(case.input("transit_days"), day_name(case.input("days_per_year")))
        sentences.append(f"Goods are in transit for {transit}.")
    if case.result.get("fill_rate") is not None:
        sentences.append(
            f"It gives a simulated fill rate of {case['fill_rate']:.2%}, with a 95% interval from "
            f"{case['fill_rate_low']:.2%} to {case['fill_rate_high']:.2%}."
        )
    elif case.options.fill_rate is not None:
        target = figure(100 * case.options.fill_rate)
        sentences.append(f"The safety stock is sized for a fill rate of {target}%.")
    if added := case.input("followers_setup"):
        sentences.append(f"The lot allows for {figure(added)} in setups that follow each run.")
    if case["limited_by"]:
        sentences.append(
            f"The plan is limited by {case.options.front.in_own_terms(case['limited_by'])}."
        )
    return " ".join([*sentences, case["message"]]).strip()


def _opening_stock(case: Case) -> str:
    """A sentence on the buyer's stock at the start of a run, as the timetable has it."""
    stock, safety = max(float(case.timetable().buyer_stock[0]), 0), case.input("safety_stock")
    needs = count(stock, "unit", digits=4)
    if stock < 0.1:
        needs = "part of a unit" if stock else "none"
    who = "The buyers together need" if case.buyers else "The buyer needs"
    included = ", the safety stock included" if safety else ""
    return f"{who} {needs} in stock when a run starts{included}."


def _prices(case: Case) -> str:
    """Sentences on the price and the freight that the plan's breaks give."""
    sentences = []
    if case.items.has("price_breaks"):
        mean = " on average" if case.items.is_incremental else ""
        sentences.append(
            f"In a lot of this size a unit costs {figure(case.input('unit_cost'))}{mean}."
        )
    if case.items.has_freight_breaks and case["deliveries"]:
        rate = figure(case["planned_shipping_unit_cost"])
        sentences.append(f"The deliveries pay {rate} a unit in freight, on average.")
    return " ".join(sentences)


def _waiting(case: Case) -> str:
    """Sentences on the planned backlog."""
    if not case.result.get("planned_backlog"):
        return ""
    backlog = count(case["planned_backlog"], "unit", digits=4)
    return (
        f"{case['waiting_share']:.1%} of demand waits, for at most "
        f"{span_text(case['longest_wait_days'], case.input('days_per_year'))}. "
        f"The backlog reaches {backlog}{' over all buyers' if case.buyers else ''}."
    )


def _buyers(case: Case) -> list[Block]:
    demand, counts = case.buyer_shares * case.input("demand"), case.each_deliveries
    sizes = demand * case["cycle_days"] / case.input("days_per_year") / counts
    columns = {
        "Buyer": case.buyers,
        "Demand": [figure(units, 4) for units in demand],
        "Deliveries": [figure(number) for number in counts],
        "Mean size": [figure(size, 3) for size in sizes],
        "Yearly cost": [rounded(cost) for cost in case["each_cost"]],
    }
    if case.result.get("saving") is not None:
        columns["Saving"] = [rounded(saving) for saving in case["each_saving"]]
    rows = list(zip(*columns.values(), strict=False))
    about = "A buyer's cost is that of both firms for its deliveries and its share of the lot."
    return [Listing(list(columns), rows, "<".ljust(len(columns), ">")), about]


def shares_text(case: Case) -> str:
    """The deliveries' shares of the lot, with equal ones counted together."""
    runs = [(share, len(list(same))) for share, same in groupby(f"{s:.5f}" for s in case.shares)]
    entries = [share if times == 1 else f"{times} × {share}" for share, times in runs]
    return ", ".join(entries if len(entries) <= _LISTED else [*entries[:8], "…", *entries[-3:]])


def _deliveries(case: Case) -> list[Block]:
    if not case["deliveries"]:
        return []
    table, transit = case.timetable(), case.input("transit_days")
    sent = [k for k, event in enumerate(table.event) if event == DELIVER]
    # Whole days, unless two deliveries would then seem to fall on one.
    places = int(case["cycle_days"] < 10 or np.diff(table.day[sent]).min(initial=1) < 1)
    rows = [
        [str(number), f"{day:,.{places}f}", f"{day + transit:,.{places}f}", figure(units)]
        for number, (day, units) in enumerate(np.c_[table.day, table.quantity][sent], 1)
    ]
    if len(rows) > _LISTED:
        rows = [*rows[: _LISTED - 3], ["…"] * len(rows[0]), *rows[-2:]]
    day = day_name(case.input("days_per_year")).capitalize()
    typical = " in a typical run" if case.cycle.defects.high > case.cycle.defects.low else ""
    headers = ["Delivery", day, "Arrives", f"Units{typical}"]
    return [Listing(headers, rows, ">>>>").showing({"Arrives": transit})]


def costs_table(case: Case, today: Mapping[str, Any] | None = None) -> Listing:
    """Each part of the cost with its share, or beside today's if there is a plan today."""
    total = case["total_cost"]
    labels = {name: part_name(name) for name in PARTS} | {"total_cost": "Total"}
    rows = []
    for name, label in labels.items():
        new, old = case.result.get(name) or 0, (today or {}).get(name) or 0
        if today and (new or old):
            rows.append([label, *(rounded(cost, total) for cost in (old, new, old - new))])
        elif new:
            rows.append([label, rounded(new, total), f"{new / total:.1%}"])
    if today:
        return Listing(["Cost a year", "Today", "This plan", "Saving"], rows, "<>>>", total=True)
    return Listing(["Cost", "A year", "Share"], rows, "<>>", total=True)


def _leeway(case: Case) -> str:
    """Sentences on who bears the cost, and on the lots that cost nearly the same."""
    vendor, buyer = (
        rounded(case[name], case["total_cost"]) for name in ("vendor_cost", "buyer_cost")
    )
    sides = f"The vendor bears {vendor} and the buyer{'s' if case.buyers else ''} {buyer}."
    # Another lot would need another safety stock or other machine time, or pay other prices.
    if (
        case.options.fill_rate is not None
        or "max_load" in case["limited_by"]
        or case.items.has_breaks
    ):
        return sides
    case = with_followers_setups(case)
    low, high = case.lot_range()
    if not case.options.fractional and case["lot_size"].is_integer():
        low, high = math.ceil(low), math.floor(high)
    limited = any(case.items.most(name) > 0 for name in SIZE_LIMITS)
    return (
        f"{sides} {'Limits aside, any' if limited else 'Any'} lot from {figure(low)} to "
        f"{figure(high)} adds at most 1% to the {rounded(case.changeable_cost)} a year that "
        "the plan can change."
    )


def _paper(case: Case) -> str:
    """A sentence on what the paper's printed formula gives."""
    stocked = case.options.fill_rate is not None
    is_followed = case.input("followers_setup")
    if case.options.as_published or stocked or is_followed or not case.policy.published:
        return ""
    paper = case.replan(case.items.under(case.code).without("current_lot"), as_published=True)
    if not paper.ok:
        return ""
    answer = (
        f"The paper's formula gives {count(paper['lot_size'], 'unit')} in "
        f"{count(paper['deliveries'], 'delivery', 'deliveries')} at {rounded(paper['total_cost'])}"
    )
    if math.isclose(paper["total_cost"], case["total_cost"], rel_tol=1e-12):
        return f"{answer}, the same."
    return f"{answer}: {paper_faults(case)}."


def paper_faults(case: Case) -> str:
    """How the paper's formula differs from the exact cost for this item."""
    sign = "adds one term that it should subtract"
    if case.cycle.defects.high == case.cycle.defects.low:
        return f"it {sign}"
    faults = "it has no buffer for a bad run"
    if case.code == EARLY_FIRST:
        return f"{faults}, puts E[x]² for E[x²], and {sign}"
    return f"{faults}, and takes every run's defect rate to be the mean"
