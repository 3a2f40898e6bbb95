"""One item under every policy."""

from functools import lru_cache, partial
from typing import Any

from lotwise.analysis.compare import compare
from lotwise.planning.case import Case
from lotwise.views.blocks import Block, Lead, Listing, figure, money, rounded


@lru_cache(maxsize=4)  # A case's table and its chart both ask.
def compared(case: Case) -> list[dict[str, Any]]:
    found = compare(case.items, case.options)
    return [
        found.plans.row(k) | {"best": found.best[k], "above_best": found.above_best[k]}
        for k in range(found.plans.items.size)
    ]


def compare_view(case: Case) -> list[Block]:
    plans = compared(case)
    planned = [plan for plan in plans if plan["status"] == "ok"]
    best = next((plan for plan in planned if plan["best"]), None)
    lead = "No policy with deliveries can be used."
    if best:
        lead = f"The best policy is {best['policy']}, at {money(best['total_cost'])} a year."
    amount = partial(rounded, beside=max((plan["total_cost"] for plan in planned), default=0))
    saves = any(plan.get("saving") is not None for plan in planned)
    rows = [
        [
            plan["policy"],
            figure(plan["lot_size"]),
            figure(plan["deliveries"]),
            amount(plan["total_cost"]),
            "best" if plan["best"] else amount(plan["above_best"]) if plan["deliveries"] else "",
            amount(plan["vendor_cost"]),
            amount(plan["buyer_cost"]),
        ]
        for plan in planned
    ]
    headers = ["Policy", "Lot", "Deliveries", "Yearly cost", "Above best", "Vendor", "Buyer"]
    blocks: list[Block] = [Lead(lead), *[Listing(headers, rows, "<>>>>>>")] * bool(rows)]
    if saves:
        fields = ("saving", "vendor_saving", "buyer_saving", "payment_min", "payment_max")
        rows = [
            [plan["policy"], *(amount(plan[k]) for k in fields)]
            for plan in planned
            if plan["deliveries"]
        ]
        headers = [
            "Against today",
            "Saving",
            "Vendor gains",
            "Buyer gains",
            "Payment from",
            "Payment to",
        ]
        blocks += [
            Listing(headers, rows, "<>>>>>"),
            "Both gain if the buyer pays the vendor a yearly sum in that range. "
            "A negative one goes the other way.",
        ]
    if any(not plan["deliveries"] for plan in planned):
        blocks.append(
            "continuous is the case with no deliveries: a yardstick, and never the winner."
        )
    return blocks + [
        f"{plan['policy']} cannot be used: {plan['message']}"
        for plan in plans
        if plan["status"] != "ok"
    ]
