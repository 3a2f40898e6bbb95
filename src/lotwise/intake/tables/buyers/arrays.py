"""The buyers as planning takes them: a row for each item, and a column for each of its buyers."""

from dataclasses import replace

import numpy as np
import polars as pl

from lotwise.files.size import check_size
from lotwise.intake.settings import Settings
from lotwise.intake.table import Table, Texts
from lotwise.intake.trace import Trace, either
from lotwise.model.arrays import Floats, Ints, take
from lotwise.model.breaks import Breaks
from lotwise.plant.buyers import OWN_COLUMNS, Buyers

_MOST_CELLS = 5_000_000


def with_arrays(
    items: Table, pairs: pl.DataFrame, by_pair: Table, freight: Breaks, settings: Settings
) -> Table:
    """The items with their buyers as arrays.

    `by_pair` and `freight` have a row for each of the pairs.
    """
    order = np.lexsort((by_pair.numbers["demand"] == 0, pairs["row"].to_numpy()))
    if (order[1:] < order[:-1]).any():
        pairs, by_pair, freight = pairs[order], by_pair.keep(order), take(freight, order)
    rows, demand = pairs["row"].to_numpy().astype(int), by_pair.numbers["demand"]
    column = np.arange(rows.size) - np.searchsorted(rows, rows)
    shape = items.size, int(column.max(initial=0)) + 1
    check_size(shape[0] * shape[1], _MOST_CELLS, "items times the most buyers of one")
    total, count = (np.bincount(rows, weights, items.size) for weights in (demand, demand > 0))
    is_several = (count[rows] > 1) & (demand > 0)

    def spread(values: Floats, nothing: float = np.nan, only: Ints = is_several) -> Floats:
        table = np.full(shape, nothing)
        table[rows, column] = np.where(only, values, nothing)
        return table

    names = Texts.of(pairs["buyer"])
    buyers = Buyers(
        count.astype(int),
        spread(demand / np.maximum(total[rows], 1e-300), 0.0, demand > 0),
        spread(names.places, -1, np.array(True)).astype(np.int32),
        list(names.values),
        {name: spread(by_pair.numbers[name]) for name in OWN_COLUMNS if name in by_pair},
        Breaks(
            tuple(spread(start, np.inf) for start in freight.starts),
            tuple(map(spread, freight.prices)),
        ),
        np.array(settings.together),
    )
    single = np.full(items.size, -1)
    lines = np.flatnonzero((count[rows] == 1) & (demand > 0))
    single[rows[lines]] = lines
    items = _with_single(items, by_pair.keep(single)) if lines.size else items
    is_summed = np.bincount(rows, pairs["share"].is_null().to_numpy(), items.size) > 0

    def trace(row: int) -> Trace:
        lines = np.flatnonzero(rows == row).tolist()
        parts: list[list[str | float]] = [[names[line], float(demand[line])] for line in lines]
        text = f"Its buyers take {total[row]:,.10g} units a year."
        return Trace(text, ["Buyer", "Demand"], parts, is_worked_out=True)

    items = items.filled("demand", is_summed, total)
    items = items.with_trace("demand", either(trace, items.traces.get("demand"), is_summed))
    return replace(items, buyers=buyers)


def _with_single(items: Table, by_pair: Table) -> Table:
    """The items, with the terms of an only buyer put into the item's own columns."""
    for name in by_pair.numbers.keys() & OWN_COLUMNS:
        rows = by_pair.has_entry(name)
        items = items.filled(name, rows, by_pair.numbers[name]).with_faults(name, rows, None)
    if (name := "freight_breaks") in by_pair:
        cells = by_pair.texts[name].series.fill_null(items.text(name).series)
        items = items.with_texts(**{name: Texts.of(cells, repeats=False)})
    return items
