"""Many items' plans: the answer, the list of changes, and the machines' loads."""

from dataclasses import replace
from functools import partial

import polars as pl

from lotwise.commands.plan.changes import Changes, mean_lots_rounded
from lotwise.commands.plan.lead import lead
from lotwise.commands.plan.machines import loads_view
from lotwise.commands.shared.causes import remarks_view
from lotwise.planning.binding import LIMITED_BY
from lotwise.views.blocks import (
    DECIDED,
    Block,
    Columns,
    Heading,
    Lead,
    Listing,
    days,
    figure,
    rounded,
)
from lotwise.views.days import days_note
from lotwise.views.reference import policies_text

_HOW_DELIVERED = "For how an item is delivered, pick it with --item, or see the workbook."
_FEW = 30  # Rows of a long list, so that the answer above them stays in sight.


def lead_view(changes: Changes) -> list[Block]:
    """The headline, and the sentences that follow it."""
    first, *rest = lead(changes)
    return [Lead(first), *rest]


def summary_view(changes: Changes) -> list[Block]:
    """The whole answer for a catalogue, as the terminal shows it."""
    most = _FEW if changes.planned.height > 3 * _FEW else 3 * _FEW
    loads = loads_view(changes.loads) if changes.loads else []
    return [
        *lead_view(changes),
        *changes_view(changes, most),
        *([Heading("Machines"), *loads] if loads else []),
        *remarks(changes),
    ]


def changes_view(changes: Changes, most: int, is_wide: bool = False) -> list[Block]:
    """A table of at most `most` changes. Unless it `is_wide`, codes share a column with names."""
    planned, saves = changes.planned, changes.has_savings
    if planned.is_empty():
        return []
    shown = planned.head(most).with_columns(mean_lots_rounded())
    limits = pl.Series(LIMITED_BY).gather(changes.plans.limited_by[shown["row"].to_numpy()])
    limits = pl.Series(map(changes.plans.options.front.in_own_terms, limits), dtype=pl.String)
    shown, has_rules = shown.with_columns(limits=limits), bool(shown["lot_rule"].count())
    if has_rules:  # What a plant uses itself has no deliveries, and so no policy to speak of.
        is_sent = pl.col("deliveries") > 0
        shown = shown.with_columns(pl.when(is_sent).then(pl.col("policy", "deliveries")))
    is_mixed = shown["policy"].drop_nulls().n_unique() > 1
    if (is_mixed or has_rules) and not is_wide:
        both = pl.concat_str("item", "description", separator=" ", ignore_nulls=True)
        shown = shown.with_columns(item=both, description=None)
    amount = partial(rounded, beside=float(planned["changeable"].sum()))
    money = "saving" if saves else "total_cost"
    columns: Columns = {
        "Item": ("item", str),
        "Description": ("description", str),
        "Level": ("level", format),
        "Rule": ("lot_rule", str),
        "Today's lot": ("current_lot", figure),
        "New lot" if saves else "Lot": ("lot_size", figure),
        "Deliveries" if is_wide else "Deliv.": ("deliveries", figure),
        "Policy": ("policy", str),
        "Cycle days": ("cycle_days", days),
        "Safety stock": ("safety_stock", figure),
        "Saving" if saves else "Yearly cost": (money, amount),
        "Reason" if saves else "Limited by": ("reason" if saves else "limits", str),
    }
    optional = {"Description": shown["description"].count(), "Limited by": (limits != "").any()}
    optional |= {"Today's lot": saves, "Policy": is_mixed, "Cycle days": not saves}
    optional |= {
        "Safety stock": shown["safety_stock"].count(),
        "Level": has_rules,
        "Rule": has_rules,
    }
    if is_tight := has_rules and not is_wide:  # A terminal has no room for them all.
        optional |= {"Policy": False, "Deliv.": not saves}
    rows = [*shown.to_dicts(), {"item": "Total", money: planned[money].sum()}]
    more = f"These are the first {most:,} of {planned.height:,} items. The workbook has them all."
    return [
        "" if is_tight else policies_text(shown["policy"].drop_nulls()),
        replace(Listing.of(rows, columns).showing(optional), total=True),
        _HOW_DELIVERED if is_tight else "",
        more if planned.height > most else "",
        "" if saves else days_note(changes.plans.items["days_per_year"]),
        _gains(changes) if saves else "",
    ]


def _gains(changes: Changes) -> str:
    """A sentence on how the saving falls to the vendor and the buyer."""
    vendor, buyer = (
        rounded(float(pl.Series(changes.plans[name], nan_to_null=True).sum()))
        for name in ("vendor_saving", "buyer_saving")
    )
    return f"Of the saving, the vendor gets {vendor} and the buyer {buyer}."


def remarks(changes: Changes) -> list[Block]:
    """The remarks on the planned items, each kind once."""
    rows = changes.planned["row"].to_numpy()
    return remarks_view(changes.catalogue.names.series, changes.plans, rows)


def buyers_view(changes: Changes, buyers: pl.DataFrame, most: int) -> list[Block]:
    """The headline, and a table with a row for each buyer."""
    planned, saves = buyers.filter(pl.col("lot_size") > 0), changes.has_savings
    rows = [
        row | {"saving": rounded(row.get("saving"), row["total_cost"])}
        for row in planned.head(most).to_dicts()
    ]
    columns: Columns = {
        "Item": ("item", str),
        "Buyer": ("buyer", str),
        **DECIDED,
        "Mean size": ("delivery_size", partial(figure, digits=3)),
        "Yearly cost": ("total_cost", rounded),
        "Saving": ("saving", format),
    }
    return [
        *lead_view(changes),
        Listing.of(rows, columns).showing({"Saving": saves}),
        f"{most:,} of {planned.height:,} rows are shown." if planned.height > most else "",
        *remarks(changes),
    ]
