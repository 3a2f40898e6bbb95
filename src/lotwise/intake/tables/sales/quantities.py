"""Each line's quantity: what is left of it, in the item's own unit, and negative for a return."""

import numpy as np

from lotwise.intake.counting.judging import Judged
from lotwise.intake.counting.measures import own_units_in_one
from lotwise.intake.headers.header import QUANTITIES
from lotwise.intake.table import Table
from lotwise.model.arrays import Floats, Mask, fill
from lotwise.notices import Notice, warning

_TOO_MANY_RETURNS = 0.5  # Of the units sold.


def quantities(table: Table) -> tuple[Floats, Floats]:
    """Each line's open quantity in the item's own unit, and the factor that gave that, or NaN."""
    name = next(name for name in QUANTITIES if name in table)
    quantity = table.numbers[name]
    factors = own_units_in_one(table, quantity) if name != "base_units" else np.ones(table.size)
    if name == "quantity" and "done" in table:
        done = np.where(table.has_entry("done"), np.abs(table.numbers["done"]), 0)
        quantity = np.sign(quantity) * np.maximum(np.abs(quantity) - done, 0)
    if name == "quantity" and "remaining" in table:
        quantity = np.where(table.has_entry("remaining"), table.numbers["remaining"], quantity)
    if not np.isnan(factors).all():
        quantity = quantity * fill(factors, 1)
    for unread in table.faults.keys() & {"base_units", "conversion_factor"}:
        quantity = np.where(table.faults[unread].astype(bool), np.nan, quantity)
    return quantity, factors


def quantity_notices(table: Table, factors: Floats) -> list[Notice]:
    """Notices on what `quantities` has converted or taken off."""
    notices = []
    if converted := int(np.sum(np.abs(factors - 1) > 1e-9)):
        text = "{count:# line was|# lines were} counted in the item's own unit."
        notices.append(Notice("measures", text, count=converted))
    if "quantity" in table and ("done" in table or "remaining" in table):
        whole = table.numbers["quantity"] * fill(factors, 1)
        if (delivered := np.nan_to_num(np.abs(whole) - np.abs(quantities(table)[0]))).any():
            text = "Left out {units:# unit|# units} that {count:# line has|# lines have} delivered."
            units, count = round(float(delivered.sum()), 6), np.count_nonzero(delivered)
            notices.append(Notice("delivered", text, units=units, count=count))
    return notices


def netted(
    table: Table, quantity: Floats, taken_off: Mask, judged: Judged
) -> tuple[Floats, list[Notice]]:
    """The quantities with sales positive and returns negative, however the table signs them."""
    plain, notices = np.nan_to_num(quantity[~taken_off]), []
    received, issued = plain[plain > 0].sum(), -plain[plain < 0].sum()
    is_typed = "sale" in judged.meanings
    remedy = "If some are receipts, export the type of each entry too, or leave them out."
    if issued > received or np.sum(plain < 0) > 4 * np.sum(plain > 0):
        quantity = 0 - quantity
        text = "Sales are negative here, as in a stock ledger, so the signs were turned."
        notices.append(Notice("ledger", text))
        if received and not is_typed:
            text = "the {value:#} units with a positive sign were taken as returns."
            notices.append(warning("ledger", text, remedy, value=float(received)))
    elif issued > _TOO_MANY_RETURNS * received and not is_typed:
        text = "{value:#} units have a negative sign, and were taken as returns of {sold:#} sold."
        notices.append(warning("ledger", text, remedy, value=float(issued), sold=float(received)))
    quantity = np.where(taken_off, -np.abs(quantity), quantity)
    if "returned" in table:
        returned = np.where(table.has_entry("returned"), np.abs(table.numbers["returned"]), 0)
        quantity = np.where(table.has_entry("quantity") | (returned == 0), quantity, 0) - returned
    return quantity, notices
