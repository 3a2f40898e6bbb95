"""The orders for a planner: this period's first, then their cost, and what falls behind."""

import numpy as np
import polars as pl

from lotwise.commands.orders.remarks import dates_of, item_remarks, rounded_up
from lotwise.commands.orders.shown import NamedResult
from lotwise.commands.shared.causes import by_cause, named, remark_lines
from lotwise.views.blocks import Block, Columns, Heading, Lead, Listing, count, figure, rounded

_AHEAD, _FEW_ITEMS, _MOST_LATE = 5, 60, 100


def orders_view(result: NamedResult, frame: pl.DataFrame, most: int) -> list[Block]:
    """The orders in words and tables, with at most `most` items in each.

    `frame` names its items as in a sentence, and has their descriptions.
    """
    planned = frame.filter(status="ok")
    first = planned.gather_every(result.horizon.count)
    if not result.shown.size:
        return [Lead("Nothing is to be made."), *_remarks(result)]
    return [
        Lead(headline(result, first)),
        *_this_period(first, most),
        *_costs(result),
        *_behind(result, min(most, _MOST_LATE)),
        *_ahead(result, planned),
        *_remarks(result),
    ]


def _remarks(result: NamedResult) -> list[Block]:
    """The remarks on the items, but for lateness, which has a table of its own."""
    catalogue = result.catalogue
    remarks = named(catalogue.names.series, item_remarks(result), result.picked)
    entries = [(name, (note,)) for name, notes in remarks for note in notes if note.kind != "late"]
    return remark_lines(by_cause(entries), catalogue.settings.options.front)


def headline(result: NamedResult, first: pl.DataFrame) -> str:
    """The first period's work, the plan's cost and gap, and the number of late items."""
    horizon, score = result.horizon, result.outcome.score[:, result.shown]
    runs, trucks = int((first["lot_size"] > 0).sum()), int(first["deliveries"].sum())
    work = count(runs, "run")
    if not result.problem.is_direct.all():
        work += f" and {count(trucks, 'delivery', 'deliveries')}"
    proof = f"has a proven gap of {result.gap:.2%}" if result.gap else "is proven best"
    text = (
        f"The {horizon.length} of {horizon.edges[0]} has {work}. The plan for {horizon.size} costs "
        f"{rounded(result.cost)}, and {proof}."
    )
    if late := int(np.count_nonzero(score[0])):
        text += f" {count(late, 'item is', 'items are')} late."
    return text


def _this_period(first: pl.DataFrame, most: int) -> list[Block]:
    """A table of the first period's runs and deliveries, by machine."""
    work = first.filter(pl.col("lot_size") + pl.col("delivered") > 0)
    work = work.sort("machine", pl.col("lot_size") == 0, nulls_last=True, maintain_order=True)
    named = pl.col("machine").fill_null("(none)") if work["machine"].count() else pl.col("machine")
    shown = work.head(most).with_columns(machine=pl.when(named.is_first_distinct()).then(named))
    columns: Columns = {
        "Machine": ("machine", str),
        "Item": ("item", str),
        "Description": ("description", str),
        "Run": ("lot_size", figure),
        "Hours": ("busy_hours", "{:,.1f}".format),
        "Deliver": ("delivered", figure),
        "Trucks": ("deliveries", figure),
    }
    rows = [{field: cell or None for field, cell in row.items()} for row in shown.to_dicts()]
    is_filled = {header: any(shown[field]) for header, (field, _) in columns.items()}
    more = f"{most:,} of {work.height:,} items are shown." if work.height > most else ""
    return [Listing.of(rows, columns).showing(is_filled), more]


def _costs(result: NamedResult) -> list[Block]:
    """A table of this plan's cost beside that of lot for lot and of today's lots."""
    rows = [
        [name, rounded(cost), rounded(cost - result.cost, result.cost), figure(over, 3)]
        for name, (cost, over) in result.others.items()
    ]
    rows.insert(0, ["This plan", rounded(result.cost), "", "0"])
    headers = ["Plan", "Cost", "Above this plan", "Hours beyond the machines'"]
    return [
        Heading(f"Cost over {result.horizon.size}"),
        Listing(headers, rows, "<>>>").showing({headers[-1]: result.machines.size}),
        "That is setups, deliveries, stock and backorders. Lot for lot makes just what each "
        f"{result.horizon.length} needs.",
    ]


def _behind(result: NamedResult, most: int) -> list[Block]:
    """Tables of the machines that lack hours, and of the items that are late."""
    problem, names, score = result.problem, result.inputs.plant.machines, result.outcome.score
    behind = result.shown[score[:2, result.shown].any(axis=0)]
    if not behind.size:
        return []
    behind = behind[np.lexsort(-score[1::-1, behind])]
    rows = []
    for k in behind[:most].tolist():
        lacking = result.lacking(k)
        cause = names[problem.machine[k]] if result.lacks_hours[k] else "transit or max_lot"
        what = figure(lacking.max(), 4) + ("" if score[0, k] else " of safety stock")
        rows.append(
            [result.catalogue.names[result.inputs.rows[k]], cause, what, dates_of(result, lacking)]
        )
    short = []
    for machine in result.machines.tolist():
        if (hours := result.hours_short[:, machine]).any():
            peak, total = (f"{rounded_up(value):,.1f}" for value in (hours.max(), hours.sum()))
            short.append([names[machine], peak, total, dates_of(result, hours)])
    when = f"{result.horizon.length.title()}s"
    headers = ["Machine", f"Hours short a {result.horizon.length}, at most", "In all", when]
    return [
        Heading("What falls behind"),
        Listing(headers, short, "<>><"),
        Listing(["Item", "For want of", "Most units", when], rows, "<<><"),
        f"{most:,} of {behind.size:,} items are shown." if behind.size > most else "",
    ]


def _ahead(result: NamedResult, planned: pl.DataFrame) -> list[Block]:
    """A grid of the next periods' runs. For many items it is left to the workbook."""
    periods = result.horizon.count
    lots = planned["lot_size"].to_numpy().reshape(-1, periods)
    if periods == 1 or len(lots) > _FEW_ITEMS or not lots.any():
        return []
    blocks: list[Block] = [Heading("Runs")]
    for start in range(0, min(periods, 3 * _AHEAD), _AHEAD):
        days = result.horizon.edges[:-1][start : start + _AHEAD]
        rows = [
            [name, *(figure(lot or None) for lot in item_lots[start : start + _AHEAD].tolist())]
            for name, item_lots in zip(planned["item"].gather_every(periods), lots, strict=True)
            if item_lots.any()
        ]
        blocks.append(Listing(["Item", *map(str, days)], rows, "<" + ">" * len(days)))
    if periods > 3 * _AHEAD:
        blocks.append("The workbook has all periods.")
    return blocks
