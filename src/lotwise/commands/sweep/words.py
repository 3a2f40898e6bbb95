"""A sweep, and the ranking of the inputs."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np
import polars as pl

from lotwise.analysis.sensitivity import Sensitivity, sensitivity
from lotwise.planning.case import Case
from lotwise.views.blocks import DECIDED, Block, Lead, Listing, figure, rounded


def sweep_view(points: pl.DataFrame, varied: Sequence[str]) -> list[Block]:
    """A table of one item's plans at each point."""
    columns: dict[str, Any] = {name: (name, figure) for name in varied}
    columns |= {header: column for header, column in DECIDED.items() if column[0] not in varied}
    columns |= {"Yearly cost": ("total_cost", rounded), "Note": ("note", str)}
    rows = points.to_dicts()
    for row in rows:
        row["note"] = row["change"] or (
            row["limited_by"] if row["status"] == "ok" else "not feasible"
        )
    blocks: list[Block] = [
        Lead(f"The best plan as {' and '.join(varied)} {'varies' if len(varied) == 1 else 'vary'}"),
        Listing.of(rows, columns),
    ]
    for row in points.filter(status="error").head(1).iter_rows(named=True):
        place = " and ".join(f"{name} {figure(row[name])}" for name in varied)
        blocks.append(f"Not feasible at {place}. {row['message']}")
    return blocks


@lru_cache(maxsize=4)  # A case's table and its chart both ask.
def ranked(case: Case) -> Sensitivity:
    """The effects of one item's inputs, the weightiest first."""
    return sensitivity(case.items, case.options)


def sensitivity_view(case: Case) -> list[Block]:
    """A table of what a change in each input costs, and what ignoring it loses."""
    ranking = ranked(case)
    fields = ("cost_change_down", "cost_change_up", "loss_if_ignored_down", "loss_if_ignored_up")
    table = np.array([ranking.numbers[name] for name in fields]).T
    names = [case.options.front.in_own_terms(str(name)) for name in ranking.inputs]

    def amount(value: float) -> str:
        return "infeasible" if np.isnan(value) else rounded(value, case["total_cost"])

    rows = [[name, *map(amount, values)] for name, values in zip(names, table, strict=True)]
    losses = np.nan_to_num(table[:, 2:], nan=np.inf).max(axis=1)
    worth = float(ranking.numbers["defect_point_worth"][0])
    headers = ["Input", "Cost at -10%", "Cost at +10%", "Loss at -10%", "Loss at +10%"]
    return [
        Lead(
            f"The cost moves most with {names[0]}. The input most worth measuring is "
            f"{names[losses.argmax()]}."
        ),
        Listing(headers, rows, "<>>>>"),
        "Cost is the change in the yearly cost once the item is planned again. Loss is what it "
        "costs on top of that to keep the old lot and deliveries; infeasible means that they "
        "would break a limit, or that no plan fits.",
        f"One point less of mean defects is worth {rounded(worth)} a year." if worth > 0 else "",
    ]
