"""An item's stock, added up over its bins, batches and warehouses."""

import re
from dataclasses import replace

import numpy as np

from lotwise.columns import COLUMNS, STOCKS
from lotwise.intake.assemble.keys import Match
from lotwise.intake.counting.judging import judge
from lotwise.intake.counting.measures import mixed_measures, own_units_in_one
from lotwise.intake.counting.rules import IN_STOCK
from lotwise.intake.headers.markers import is_place
from lotwise.intake.table import Table
from lotwise.model.arrays import Floats, Ints, Mask, Objects, fill, present
from lotwise.notices import Notice, warning

_ONLY_USABLE = re.compile("(?i)unrestricted|available|free|labst|clabs|verme")
BESIDE_STOCK = {"item", "plant", "description", "min_stock", "unit_cost", "price_unit"}


def lists_stock(table: Table) -> bool:
    """Whether a table's rows are stocks that add up.

    A routing or a list of suppliers may repeat an item's whole stock in each of its rows.
    """
    if not any(name in table for name in (*STOCKS, "base_units")):
        return False
    inputs = {name for name in COLUMNS if name in table}
    return inputs <= {*STOCKS, *BESIDE_STOCK} or any(map(is_place, table.headers))


def without_stock(table: Table) -> Table:
    """The table with only those columns that hold for the whole item."""
    own = (name for name in (*table.numbers, *table.texts) if name not in COLUMNS)
    return table.without(*STOCKS, *own, "")


def added_up(items: Table, table: Table, matches: Match) -> Table:
    """A table with a row for each item, and the stock that it can use."""
    rows, lines = matches.rows_and_lines()
    table, faults = _in_own_units(table)
    names = [name for name in STOCKS if name in table]
    judged = judge(table, np.nansum([table.numbers[name] for name in names], axis=0), IN_STOCK)
    notices = list(judged.notices)
    stock, count = Table(items.size), judged.count[lines]
    for name in names:
        units = table.numbers[name]
        if name == "on_hand" and "blocked" in table:
            units, more = _without_blocked(table, judged.count)
            notices += more
        sums = np.bincount(rows, np.where(count, np.nan_to_num(units[lines]), 0), items.size)
        has_any = np.bincount(rows, table.has_entry(name)[lines], items.size) > 0
        stock = stock.filled(name, has_any, np.round(sums, 9))
        for causes in (table.faults.get(name), *faults):
            stock = _with_faults(stock, name, causes, rows[count], lines[count])
        notices += _about(items, table, name, rows[count], lines[count])
    if matches.shared.size:
        text = "the stock of {items} names no plant, so each row of that item has all of it."
        notices.append(warning("shared-stock", text, items=items.codes_of(matches.shared)))
    return replace(stock, notices=notices)


def _in_own_units(table: Table) -> tuple[Table, list[Objects | None]]:
    """The table with its stock in each item's own unit, and the faults that any stock suffers."""
    if "on_hand" not in table and "base_units" in table:
        table = table.with_numbers(on_hand=table.numbers["base_units"])
    causes = [table.faults.get(name) for name in ("", "base_units", "conversion_factor", "blocked")]
    if "on_hand" not in table:
        return table, causes
    factors = own_units_in_one(table, table.numbers["on_hand"])
    mixed = np.empty(table.size, object)
    for line, why in mixed_measures(table, factors).items():
        mixed[line] = why
    return table.with_numbers(on_hand=table.numbers["on_hand"] * fill(factors, 1)), [*causes, mixed]


def _without_blocked(table: Table, count: Mask) -> tuple[Floats, list[Notice]]:
    """The stock without what a column of its own says is blocked, unless it is without already."""
    texts = {header.name: header for header in table.headers}
    on_hand, blocked = table.numbers["on_hand"], np.nan_to_num(table.numbers["blocked"])
    total = float(blocked[count].sum())
    whole = texts.get("on_hand")
    is_usable = whole and _ONLY_USABLE.search(whole.text)
    if is_usable or (blocked > np.fmax(on_hand, 0)).any() or not total:
        return on_hand, []
    text = 'the {units:#} units under "{value}" were taken off the stock.'
    remedy = "If the stock is without them already, use {@map:{key}=ignore}."
    header = texts["blocked"]
    notice = warning("blocked", text, remedy, units=total, value=header.text, key=header.key)
    return on_hand - blocked, [notice]


def _with_faults(stock: Table, name: str, causes: Objects | None, rows: Ints, lines: Ints) -> Table:
    """The stock, with a fault for each item that has a line with one of these `causes`."""
    if causes is None or not (is_bad := present(causes)[lines]).any():
        return stock
    text = "{column} cannot be added up: {why}"
    faults = [
        cause if cause.column == name else Notice("stock", text, column=name, why=cause)
        for cause in causes[lines[is_bad]]
    ]
    is_refused = np.isin(np.arange(stock.size), rows[is_bad])
    return stock.filled(name, is_refused, np.nan).with_faults(name, rows[is_bad], faults)


def _about(items: Table, table: Table, name: str, rows: Ints, lines: Ints) -> list[Notice]:
    """Notices on the items that have several rows."""
    units, several = table.numbers[name][lines], np.bincount(rows, minlength=items.size) > 1
    if not several.any():
        return []
    text = "Added up {column} for {count:# item that has|# items that have} several rows."
    notices = [Notice("added-up", text, column=name, count=int(several.sum()))]
    lowest, highest = np.full(items.size, np.inf), np.full(items.size, -np.inf)
    np.fmin.at(lowest, rows, units)
    np.fmax.at(highest, rows, units)
    if (lowest[several] == highest[several]).all() and not any(map(is_place, table.headers)):
        text = "the rows of {items} are equal and name no bin, and were added up."
        remedy = "If each repeats the item's whole stock, keep one."
        notices.append(warning("added-up", text, remedy, items=items.codes_of(several)))
    if (is_short := several & (lowest < 0)).any():
        text = "a row of {items} has a negative stock, which was taken off the others."
        notices.append(warning("negative-stock", text, items=items.codes_of(is_short)))
    return notices
