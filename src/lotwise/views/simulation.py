"""What a simulation found."""

from collections.abc import Mapping, Sequence
from typing import Any

from lotwise.model.cost import PARTS
from lotwise.views.blocks import Block, Lead, Listing, count, figure, money, part_name, rounded


def simulation_view(results: Sequence[Mapping[str, Any]]) -> list[Block]:
    if len(results) == 1:
        return _one(results[0])
    rows = [
        [
            row["item"],
            *(figure(row[name]) for name in ("lot_size", "deliveries", "safety_stock")),
            rounded(row["expected_cost"]),
            f"{rounded(row['simulated_cost'])} ± "
            f"{rounded(row['cost_high'] - row['simulated_cost'], row['simulated_cost'])}",
            f"{row['fill_rate']:.2%}",
        ]
        for row in results
    ]
    headers = [
        "Item",
        "Lot",
        "Deliv.",
        "Safety stock",
        "Formula's cost",
        "Simulated cost (95%)",
        "Fill rate",
    ]
    return [Listing(headers, rows, "<>>>>>>")] if rows else []


def _one(row: Mapping[str, Any]) -> list[Block]:
    summary = [
        [
            "Yearly cost",
            money(row["simulated_cost"]),
            f"{money(row['cost_low'])} to {money(row['cost_high'])}",
        ],
        ["By the formula", money(row["expected_cost"]), ""],
        [
            "Fill rate",
            f"{row['fill_rate']:.2%}",
            f"{row['fill_rate_low']:.2%} to {row['fill_rate_high']:.2%}",
        ],
        ["Cycles that run short", f"{row['short_cycles']:.1%}", ""],
        ["Late deliveries", f"{row['late_deliveries']:.1%}", ""],
        ["Vendor's peak stock", rounded(row["vendor_peak_stock"]), ""],
        ["Buyer's peak stock", rounded(row["buyer_peak_stock"]), ""],
    ]
    parts = [[part_name(name), money(row[name])] for name in PARTS if round(row.get(name) or 0, 6)]
    return [
        Lead(
            f"A lot of {figure(row['lot_size'])} in "
            f"{count(row['deliveries'], 'delivery', 'deliveries')} "
            f"({row['policy']}), with a safety stock of {figure(row['safety_stock'])}, meets "
            f"{row['fill_rate']:.2%} of demand at once."
        ),
        Listing(["", "Simulated", "95% interval"], summary, "<>>"),
        Listing(
            ["Cost", "A year"], [*parts, ["Total", money(row["simulated_cost"])]], "<>", total=True
        ),
        f"{row['cycles']:,} cycles, seed {row['seed']}. Buyer holding covers all the buyer's "
        f"stock, the buffer and the safety stock too. {row['message']}",
    ]
