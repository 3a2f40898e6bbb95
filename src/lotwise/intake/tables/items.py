"""The table of the items themselves, with a row for each."""

from dataclasses import replace
from typing import Any

import numpy as np
import polars as pl

from lotwise.files.paths import name_of
from lotwise.intake.headers.header import ITEMS
from lotwise.intake.item import Item, cells_of
from lotwise.intake.kinds import TableKind
from lotwise.intake.parse.values import Quantity
from lotwise.intake.settings import Settings
from lotwise.intake.sheet.reading import read_table
from lotwise.intake.table import Table, Texts
from lotwise.intake.tables.sales.demand import with_period_demand

KIND = TableKind(
    name="items",
    label="The items",
    noun="a file of items",
    purpose="The items",
    help="a table of items, a .toml file of settings, or - for standard input; "
    "with none, the flags describe one item",
    schema=ITEMS,
    stage="items",
)


def read_items(source: Any, settings: Settings) -> Table:
    """The table of the items, each with a name, from a source of any kind."""
    distribution = np.array(None)
    source = [source] if isinstance(source, Item) else source
    if isinstance(source, list | tuple) and source and isinstance(source[0], Item):
        records, known = zip(*map(cells_of, source), strict=True)
        source = [
            {"item": None}
            | {k: str(v) if isinstance(v, Quantity) else v for k, v in record.items()}
            for record in records
        ]
        distribution = np.array(known) if any(known) else distribution
    table = read_table(source, ITEMS, settings.for_kind("items"), name_of(source), settings.sheet)
    return with_period_demand(_named(replace(table, distribution=distribution)), settings)


def _named(table: Table) -> Table:
    """The table, with each item that has no name called by its row's number."""
    names = table.text("item")
    if not names.empty.any():
        return table
    numbers = pl.int_range(1, table.size + 1, eager=True).cast(pl.String)
    return table.with_texts(item=Texts.of(names.series.fill_null(numbers), repeats=False))
