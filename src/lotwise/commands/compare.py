"""`lotwise compare`: each item under every policy."""

from functools import lru_cache, partial
from typing import Any, Unpack

import numpy as np
import polars as pl

from lotwise.analysis.compare import Comparison, compare_policies, not_delivered
from lotwise.commands.shared.asking import call
from lotwise.commands.shared.causes import refused
from lotwise.commands.shared.command import Answer, Command, Picture
from lotwise.commands.shared.keywords import TableKeywords
from lotwise.commands.shared.planned import MOST_IN_FULL, by_item
from lotwise.commands.shared.results import number_column, plan_frame, with_keys
from lotwise.commands.shared.structure import each_alone
from lotwise.intake.catalogue import Catalogue
from lotwise.model.policies import CONTINUOUS, NAMES, POLICIES
from lotwise.notices import Notice
from lotwise.planning.case import Case
from lotwise.views.blocks import DECIDED, Block, Columns, Lead, Listing, figure, part_name, rounded
from lotwise.views.chart import COST, Spec, amount, bar_labels, category, coloured, finish, layer
from lotwise.views.reference import policies_text

Rivals = list[dict[str, Any]]  # One item's results, under each policy.
_VARYING = ("setup", "shipping", "vendor_holding", "buyer_holding", "buffer", "rework_holding")
_SAVINGS = {"Saving": "saving", "Vendor gains": "vendor_saving", "Buyer gains": "buyer_saving"}
_SAVINGS |= {"Payment from": "payment_min", "Payment to": "payment_max"}


def compare(source: Any, **options: Unpack[TableKeywords]) -> pl.DataFrame:
    """A frame with each item's plan under each policy.

    `best` marks the cheapest policy with deliveries, and `above_best` is what another costs more.

    Args:
        source: The items: the path of a table or of a .toml settings file, a Polars or pandas
            frame, an Item, or a list of Items or of dicts.
        **options: Any input column, to override it, and the keywords of `TableKeywords`, such as
            `policy`, `sales`, `join`, `map` and `defaults`. docs/library.md lists them all.
    """
    return call(COMMAND, source, **options).frame


def _answer(catalogue: Catalogue) -> Answer:
    comparison = compare_policies(
        catalogue.items_to_plan, catalogue.settings.options, catalogue.settings.progress
    )
    names = catalogue.names.series.gather(comparison.rows)
    frame = plan_frame(names, comparison.plans)
    frame = frame.with_columns(
        number_column("above_best", comparison.above_best), best=comparison.best
    )
    has_any = np.ravel(comparison.plans.ok.reshape(-1, len(POLICIES)).any(axis=1))

    def of_item(row: int) -> tuple[Case, Rivals]:
        return Case.of(catalogue.names[row], comparison.plans, row * len(POLICIES)), _rivals(
            comparison, row
        )

    def view() -> list[Block]:
        shown = map(of_item, np.flatnonzero(has_any[:MOST_IN_FULL]).tolist())
        return by_item(
            catalogue, ((case.name, compare_view(case, rivals)) for case, rivals in shown)
        )

    def picture() -> Picture:
        case, rivals = of_item(((frame["lot_size"] > 0).arg_max() or 0) // len(POLICIES))
        return Picture(policies_chart(case, rivals), case.name)

    refusals = refused(names, comparison.plans, len(POLICIES))
    keyed = with_keys(frame, catalogue, comparison.rows)
    return Answer(keyed, view, picture, refusals, each_alone(catalogue))


COMMAND = Command(
    "compare", _answer, ["items.csv --item 000417 --chart policies.png"], without=["max_load"]
)


@lru_cache(maxsize=4)  # A case's table and its chart both ask.
def _compared(case: Case) -> Rivals:
    """One item's results under each policy."""
    return _rivals(compare_policies(case.items, case.options), 0)


def _rivals(found: Comparison, row: int) -> Rivals:
    """One item's results under each policy, from a comparison of many items."""
    today = np.broadcast_to(found.plans.items.current_policy, found.rows.size)
    return [
        found.plans.row(k)
        | {"best": found.best[k], "above_best": found.above_best[k]}
        | {"current_policy": NAMES[today[k]]}
        for k in range(row * len(POLICIES), (row + 1) * len(POLICIES))
    ]


def compare_view(case: Case, rivals: Rivals | None = None) -> list[Block]:
    """A table of one item's plans under each policy, and of their savings."""
    plans = rivals or _compared(case)
    has_no_choice = not_delivered(case.items).any() and plans[CONTINUOUS]["status"] == "ok"
    if plans[0]["lot_size"] == 0 or has_no_choice:
        return [plans[0]["message"]]
    planned = [plan for plan in plans if plan["status"] == "ok"]
    best = next((plan for plan in planned if plan["best"]), None)
    lead = "No policy with deliveries can be used."
    if best:
        lead = f"The best policy is {best['policy']}, at {rounded(best['total_cost'])} a year."
    amount = partial(rounded, beside=max((plan["total_cost"] for plan in planned), default=0))
    delivering = [plan for plan in planned if plan["deliveries"]]
    above = {
        plan["policy"]: "best" if plan["best"] else amount(plan["above_best"])
        for plan in delivering
    }
    columns: Columns = {
        "Policy": ("policy", str),
        **DECIDED,
        "Safety stock": ("safety_stock", figure),
        "Yearly cost": ("total_cost", amount),
        "Above best": ("policy", lambda policy: above.get(policy, "")),
        "Vendor": ("vendor_cost", amount),
        "Buyer": ("buyer_cost", amount),
    }
    table = Listing.of(planned, columns).showing({"Safety stock": case.options.fill_rate})
    blocks: list[Block] = [Lead(lead), policies_text(plan["policy"] for plan in plans), table]
    if any(plan.get("saving") is not None for plan in planned):
        columns = {header: (field, amount) for header, field in _SAVINGS.items()}
        blocks += [
            Listing.of(delivering, {"Against today": ("policy", str), **columns}),
            "Both gain if the buyer pays the vendor a yearly sum in that range. "
            "A negative one goes the other way.",
            _about_today(case, planned),
        ]
    if len(delivering) < len(planned):
        blocks.append(
            "continuous is the case with no deliveries: a yardstick, and never the winner."
        )
    failed = [plan for plan in plans if plan["status"] != "ok"]
    return blocks + [f"{plan['policy']} cannot be used: {plan['message']}" for plan in failed]


def _about_today(case: Case, planned: Rivals) -> str:
    """A sentence on the plan that all the savings are measured against."""
    plan = next(plan for plan in planned if plan.get("saving") is not None)
    policy, cost = plan["current_policy"], rounded(plan["current_cost"])
    text = f"Every row is set against today's lot under {policy}, at {cost} a year."
    remedy = f"A plan under another policy needs {{@current_policy:{policy}}} to show that saving."
    return Notice("today", text, remedy).worded(case.options.front)


def policies_chart(case: Case, rivals: Rivals | None = None) -> Spec:
    """A bar for each policy, with the parts of the cost in which they differ."""
    plans = [plan for plan in rivals or _compared(case) if plan["lot_size"]]
    parts = [*_VARYING, "safety_stock"] if case.options.fill_rate else [*_VARYING]
    parts.append("backorder")
    about = "Without production, rework and scrap, which all share"
    if case.items.has("price_breaks"):
        least = min(plan["cost_production"] for plan in plans)
        plans = [plan | {"cost_higher_price": plan["cost_production"] - least} for plan in plans]
        parts.append("higher_price")
        about = "Without what all share: rework, scrap, and production at the lowest price paid"
    parts = [part for part in parts if any(plan.get(f"cost_{part}") for plan in plans)]
    rows, totals = [], []
    for plan in plans:
        costs, bar = [plan[f"cost_{part}"] for part in parts], {"Policy": plan["policy"]}
        for order, (part, cost) in enumerate(zip(parts, costs, strict=True)):
            rows.append(bar | {"Part": part_name(part), "cost": cost, "order": order})
        label = f"{rounded(sum(costs))} (best)" if plan["best"] else rounded(sum(costs))
        totals.append(bar | {"cost": sum(costs), "text": label})
    axes = {"x": amount("cost", COST), "y": category("Policy")}
    colour = coloured("Part", [part_name(name) for name in parts], legend={"columns": 3})
    style = {"stroke": "white", "strokeWidth": 0.5, "height": 24}
    bars = layer(rows, "bar", style, **axes, color=colour, order={"field": "order"})
    spec = {"height": {"step": 36}, "layer": [bars, bar_labels(totals, **axes)]}
    return finish("The policies by cost part", about, spec)
