"""The sheets that a planner reads: the changes, the machines and the refusals."""

import polars as pl

from lotwise.commands.plan.changes import Changes
from lotwise.commands.plan.lead import lead
from lotwise.commands.plan.machines import SHARE_COLUMNS, WHOLE_COLUMNS, load_columns
from lotwise.commands.shared.causes import ItemNotices, by_cause
from lotwise.files.write.tab import Tab
from lotwise.planning.advice import CHANGE, KEEP, NEW
from lotwise.views.days import days_note
from lotwise.views.reference import policies_text

_HEADERS = {
    "code": "Item",
    "description": "Description",
    "current_lot": "Today's lot",
    "lot_size": "New lot",
    "deliveries": "Deliveries",
    "saving": "Saving",
    "reason": "Reason",
}
_IF_FILLED = {
    "plant": "Plant",
    "machine": "Machine",
    "lot_rule": "Rule",
    "level": "Level",
    "policy": "Policy",
    "safety_stock": "Safety stock",
    "cycle_days": "Days between runs",
}


def sheets(changes: Changes, refusals: ItemNotices) -> dict[str, Tab]:
    """The workbook's further sheets: the changes, the machines and the refusals."""
    tabs = {"Changes": _changes(changes)}
    if changes.loads:
        formats = dict.fromkeys(SHARE_COLUMNS, "0.0%") | dict.fromkeys(WHOLE_COLUMNS, "#,##0")
        tabs["Machines"] = Tab(
            pl.DataFrame(load_columns(changes.loads), nan_to_null=True), (), formats
        )
    if refusals:
        front = changes.plans.options.front
        rows = [(group.size, group.why(front), group.which()) for group in by_cause(refusals)]
        tabs["Refused"] = Tab(
            pl.DataFrame(rows, ["Items", "Cause and remedy", "Which"], orient="row")
        )
    return tabs


def _changes(changes: Changes) -> Tab:
    """The sheet of the changes, under the headline.

    An item with no plan has no figures, so that no lot of 0 finds its way into an ERP.
    """
    figures = pl.col("lot_size", "deliveries", "policy", "safety_stock")
    has_plan = pl.col("action").is_in([CHANGE, NEW, KEEP])
    frame = changes.frame.with_columns(pl.when(has_plan).then(figures))
    headers = _HEADERS | {k: v for k, v in _IF_FILLED.items() if frame[k].count()}
    is_large = changes.planned["changeable"].sum() >= 1000
    formats = {"Item": "@", "Saving": "#,##0" if is_large else "#,##0.00"}
    formats["Days between runs"] = "[<10]0.0;#,##0"
    first, *rest = lead(changes)
    rest.append(policies_text(changes.planned["policy"].unique()))
    rest.append(days_note(changes.plans.items["days_per_year"]))
    lead_lines = [first, " ".join(rest).strip()]
    return Tab(frame.select(**{v: k for k, v in headers.items()}), lead_lines, formats)
