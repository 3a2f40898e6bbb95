"""Breaks as an ERP has them: a row for each item and quantity."""

import re
from dataclasses import replace

import numpy as np
import polars as pl

from lotwise.columns import BREAKS, MOST_BREAKS
from lotwise.files.cells import as_text
from lotwise.files.grid import Grid
from lotwise.intake.assemble.conversion import in_own_units
from lotwise.intake.headers.vocabulary import Vocabulary
from lotwise.intake.parse.break_cells import plain_number
from lotwise.intake.parse.units import squash
from lotwise.intake.table import Table, Texts
from lotwise.model.arrays import EMPTY, Floats, Ints, fill
from lotwise.notices import Notice
from lotwise.plant.items import Items


def is_price_list(grid: Grid, vocabulary: Vocabulary) -> bool:
    """Whether a grid has a row for each item and quantity, with a price.

    A "Min qty" is more often the least lot, unless an item has several.
    """
    headers = [vocabulary.read(text) for text in grid.headers]
    numbered = reversed(list(enumerate(headers)))
    places = {header.name: place for place, header in numbered if not header.unit.unknown}
    if not ({"item", "from_quantity"} <= places.keys() and places.keys() & {*BREAKS.values()}):
        return False
    start = headers[places["from_quantity"]]
    names = places.keys() & {"item", "plant"}
    keys = {name: as_text(grid.cells.to_series(places[name])) for name in names}
    is_sure = not start.is_kept or start.text == start.name
    if not is_sure and any(
        re.fullmatch("max(imum)?(qty|quantity)", squash(t)) for t in grid.headers
    ):
        # Beside a place, they are the two ends of a reordering rule.
        return "plant" not in places and pl.DataFrame(keys).is_duplicated().any()
    return is_sure or pl.DataFrame(keys).drop_nulls("item").is_duplicated().any()


def as_breaks(lines: Table) -> Table:
    """A price list as a table of breaks, with a row for each item.

    Its lines may stand in any order, and one with no quantity is from 0.
    """
    lines = in_own_units(lines, Items(lines.size, {}))
    keys = pl.DataFrame(
        {name: lines.texts[name].series for name in ("item", "plant") if name in lines}
    )
    first_of = keys.with_row_index().select(pl.first("index").over(keys.columns)).to_series()
    firsts, owner = np.unique(first_of.to_numpy().astype(int), return_inverse=True)
    table = replace(lines.without(*lines.numbers, ""), others=[]).keep(firsts)
    for name, base in BREAKS.items():
        if base in lines:
            per = lines.numbers.get("price_unit", EMPTY) if base == "unit_cost" else EMPTY
            table = _with_column(table, name, lines, owner, lines.numbers[base] / fill(per, 1))
    return table


def _with_column(table: Table, name: str, lines: Table, owner: Ints, price: Floats) -> Table:
    """The table with one column of breaks, and the faults of the lines behind it."""
    start = fill(lines.numbers["from_quantity"], 0)
    is_valid = np.isfinite(price) & (price >= 0) & (start >= 0)
    pairs = pl.DataFrame({"owner": owner, "start": start, "price": price}).filter(is_valid)
    pairs = pairs.unique().sort("owner", "start", "price")
    text = pl.format("{}:{}", plain_number(pairs["start"]), plain_number(pairs["price"]))
    by_owner = (
        pairs.with_columns(text=text).group_by("owner").agg(pl.col("text").str.join(" "), pl.len())
    )
    cells = pl.repeat(None, table.size, dtype=pl.String, eager=True)
    few = by_owner.filter(pl.col("len") <= MOST_BREAKS)
    cells.scatter(few["owner"], few["text"])
    table = table.with_texts(**{name: Texts.of(cells, repeats=False)})

    def refusing(rows: Ints, whys: list[object], remedy: str) -> Table:
        text = "{column} in {table} cannot be used: {why}"
        faults = [
            Notice("unreadable", text, remedy, column=name, value="?", table=lines.place, why=why)
            for why in whys
        ]
        return table.with_faults(name, rows, faults) if faults else table

    many = by_owner.filter(pl.col("len") > MOST_BREAKS)
    whys: list[object] = [f"it has {count:,} rows." for count in many["len"]]
    table = refusing(many["owner"].to_numpy(), whys, f"Keep at most {MOST_BREAKS}.")
    others = [price for price in BREAKS.values() if price != BREAKS[name]]
    is_meant = lines.has_entry(BREAKS[name]) | (
        lines.has_entry("from_quantity") & ~lines.has_entry(*others)
    )
    bad = np.flatnonzero((is_meant & ~is_valid) | lines.is_faulty)
    whys = [
        lines.faults_in(line)
        or f"row {lines.rows[line]} needs a quantity and a price of 0 or more."
        for line in bad.tolist()
    ]
    return refusing(owner[bad], whys, "Correct the row, or delete it.")
