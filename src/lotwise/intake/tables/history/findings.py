"""What past runs tell of an item besides its defect rates: its scrap, and its lot today."""

import re

import numpy as np
import polars as pl

from lotwise.intake.settings import Settings
from lotwise.intake.table import Table
from lotwise.intake.trace import Trace, either
from lotwise.model.arrays import EMPTY, Floats, fill
from lotwise.notices import Notice, warning

_A_SAMPLE = r"(?i)inspect|sample|check|test"


def with_scrap_shares(items: Table, runs: pl.DataFrame, table: Table) -> Table:
    """The items with the share of their defects that the runs show as scrapped."""
    rates = (h.text for h in table.headers if h.name == "defect_rate" and not h.mapped)
    if "scrap" in "".join(rates).lower():
        runs = runs.with_columns(scrapped="rate", defective="rate")
    elif "scrapped" not in table and not ("reworked" in table and "defective" in table):
        return items
    scrapped, defective = (_sums(runs, name, items.size) for name in ("scrapped", "defective"))
    is_known = defective > 0
    shares = scrapped / np.where(is_known, defective, 1)
    text = "Scrapped units give {column} for {count:# item|# items}."
    notices = [Notice("scrap", text, column="scrap_share", count=int(is_known.sum()))]
    if (
        differ := is_known & (np.abs(items.numbers.get("scrap_share", EMPTY) - shares) > 0.01)
    ).any():
        text = "the scrapped units replace the scrap_share of {items}."
        remedy = "To keep that, read them with {@map:HEADER=defective}."
        notices.append(warning("scrap", text, remedy, items=items.codes_of(differ)))

    def trace(row: int) -> Trace:
        text = f"{table.place} has {scrapped[row]:,.10g} scrapped of {defective[row]:,.10g} defects"
        return Trace(f"{text}: {shares[row]:.7g}.", is_worked_out=True)

    items = items.filled("scrap_share", is_known, shares).with_faults("scrap_share", is_known, None)
    items = items.with_trace(
        "scrap_share", either(trace, items.traces.get("scrap_share"), is_known)
    )
    return items.with_notices(*(notice.found_in(table.place) for notice in notices))


def with_current_lots(items: Table, runs: pl.DataFrame, table: Table, settings: Settings) -> Table:
    """The items with the mean size of their work orders as today's lot, where they have none."""
    sizes = "".join(header.text for header in table.headers if header.name == "produced")
    are_orders = "ordered" in table or ("run" in table and not re.search(_A_SAMPLE, sizes))
    if not are_orders or "current_lot" in (*settings.defaults, *settings.overrides):
        return items
    runs = runs.with_columns(size=pl.col("ordered").fill_null(pl.col("produced")), one=1.0)
    total, count = (_sums(runs.drop_nulls("size"), name, items.size) for name in ("size", "one"))
    if not (rows := (count > 0) & ~items.has_entry("current_lot")).any():
        return items
    # No single lot has the mean size, which must not seem to break the item's own multiple.
    lots, multiple = total / np.maximum(count, 1), items.numbers.get("lot_multiple", EMPTY)
    step = fill(
        np.where(multiple > 0, multiple, np.nan), np.nan if settings.options.fractional else 1
    )
    lots = fill(np.maximum(np.round(lots / step), 1) * step, lots)
    text = "The mean size of its work orders is today's lot for {count:# item|# items}."
    notice = Notice("current-lot", text, count=int(rows.sum())).found_in(table.place)
    return items.filled("current_lot", rows, lots).with_notices(notice)


def _sums(runs: pl.DataFrame, name: str, size: int) -> Floats:
    """A column's sum for each of the items."""
    return np.bincount(runs["row"].to_numpy(), runs[name].fill_null(0).to_numpy(), size).astype(
        float
    )
