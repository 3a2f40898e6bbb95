"""What one item's plan saves against today's, and who gains."""

from collections.abc import Mapping
from typing import Any

from lotwise.planning.case import Case
from lotwise.views.blocks import Block, Lead, count, figure, rounded


def saving_view(case: Case, today: Mapping[str, Any] | None) -> list[Block]:
    """What the plan saves and who gains. `today` has the result fields of today's plan."""
    if today is None:
        return []
    total, assumed = case["saving"], case["assumed_deliveries"]
    lot = f"Today's lot of {figure(case.input('current_lot'))}"
    if today["policy"] != case["policy"]:
        lot += f" under {today['policy']}"
    if assumed is not None:
        lot += f", assumed to go in {count(assumed, 'delivery', 'deliveries')},"
    several = " The buyers count as one here." if case.buyers else ""
    sides = " and ".join(
        f"the {side} {'gains' if gain >= 0 else 'loses'} {rounded(abs(gain))}"
        for side in ("vendor", "buyer")
        for gain in [case[f"{side}_saving"]]
    )
    outcome = f"saves {rounded(total)}" if total >= 0 else f"costs {rounded(-total)} more"
    below = " What its lot-for-lot components save stands in their own rows."
    return [
        Lead(f"This plan {outcome} a year.{below if case.input('followers_setup') else ''}"),
        f"{lot} costs {rounded(case['current_cost'])} a year. By changing, {sides}. "
        f"{_payment(case)}{several}",
    ]


def _payment(case: Case) -> str:
    """A sentence on the payments with which both sides gain."""
    low, high = case["payment_min"], case["payment_max"]
    if low is None or high - low < 0.01:
        return ""
    if low < 0 < high:
        return (
            f"Both gain with no payment, and still do if the buyer pays the vendor up to "
            f"{rounded(high)} a year, or the vendor pays the buyer up to {rounded(-low)}."
        )
    payer, payee = ("buyer", "vendor") if high > 0 else ("vendor", "buyer")
    least, most = sorted((abs(low), abs(high)))
    span = f"between {rounded(least)} and {rounded(most)}"
    return f"Both gain if the {payer} pays the {payee} {span} a year."
