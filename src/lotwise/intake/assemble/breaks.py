"""Breaks in their plain form, as arrays."""

from dataclasses import replace

import numpy as np

from lotwise.columns import BREAKS
from lotwise.intake.parse.units import squash
from lotwise.intake.table import Table, Texts
from lotwise.model.arrays import EMPTY, Floats, Mask, fill
from lotwise.model.breaks import Breaks
from lotwise.notices import Notice, warning

_KINDS = {"allunits": 0, "allunit": 0, "all": 0, "incremental": 1}


def kind_code(text: str) -> int | None:
    """1 for a text that means incremental, 0 for all-units, and None for any other."""
    return _KINDS.get(squash(text))


def unknown_kind(column: str, text: object) -> Notice:
    remedy = "choose all-units or incremental."
    return Notice("unreadable", "{column} is {value!r}:", remedy, column=column, value=text)


def breaks_in(texts: Texts) -> Breaks:
    """The breaks in a column of plain texts, such as "400:0.72 800:0.68"."""
    cells = [cell or "" for cell in texts.values]
    numbers = np.array(" ".join(cells).replace(":", " ").split(), float)
    counts = np.array([cell.count(":") for cell in cells], int)
    firsts = np.append(np.cumsum(counts) - counts, 0)[texts.places]
    counts, pairs = np.append(counts, 0)[texts.places], np.append(numbers, [np.inf, np.nan])
    places = [np.where(k < counts, 2 * (firsts + k), -2) for k in range(counts.max(initial=0))]
    return Breaks(
        tuple(pairs[values] for values in places), tuple(pairs[values + 1] for values in places)
    )


def with_breaks(table: Table) -> tuple[Table, dict[str, Breaks]]:
    """The table and its breaks as arrays.

    A first break from 0 or 1 units is the price below the others, as in an ERP's scale.
    """
    by_column = {}
    for name, base in BREAKS.items():
        if name not in table or not (breaks := breaks_in(table.texts[name])).starts:
            continue
        per = fill(table.numbers.get("price_unit", EMPTY), 1) if base == "unit_cost" else 1
        given = table.numbers.get(base, EMPTY)
        breaks = _per_unit(breaks, given, per) if "price_unit" in table else breaks
        if (is_base := breaks.starts[0] <= 1).any():
            first = breaks.prices[0] * per
            table = table.with_notices(
                *_replaced(table, name, is_base & (abs(first - given) > 1e-9 * first))
            )
            table = table.filled(base, is_base, first)
            breaks = replace(
                breaks, starts=(np.where(is_base, 0, breaks.starts[0]), *breaks.starts[1:])
            )
        by_column[name] = breaks
    return table, by_column


@np.errstate(all="ignore")
def _per_unit(breaks: Breaks, base: Floats, per: Floats | float) -> Breaks:
    """The breaks with their prices for one unit.

    Beside a price for 100 units, a break's is for 100 too, unless it is nearer that for one.
    """
    by = np.where(breaks.prices[0] * np.sqrt(per) < base, 1, per)
    return replace(breaks, prices=tuple(price / by for price in breaks.prices))


def _replaced(table: Table, name: str, rows: Mask) -> list[Notice]:
    """A warning for the items whose first break replaces another base price."""
    text = "the first of the {column} of {items} holds from one unit on, and replaces the {base}."
    names = [table.text("item")[row] for row in np.flatnonzero(rows).tolist()]
    return (
        [warning("first-break", text, items=names, column=name, base=BREAKS[name])] if names else []
    )
