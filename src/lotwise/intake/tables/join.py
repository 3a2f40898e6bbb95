"""A table with more columns for the items, by item or by machine, or a list of their prices."""

from typing import Any

from lotwise.intake.headers.header import ITEMS, PRICE_LISTS
from lotwise.intake.headers.vocabulary import Vocabulary
from lotwise.intake.kinds import TableKind
from lotwise.intake.settings import Settings
from lotwise.intake.sheet.reading import open_grid, table_of
from lotwise.intake.table import Table
from lotwise.intake.tables.price_lists import as_breaks, is_price_list
from lotwise.intake.tables.sales.demand import with_period_demand

KIND = TableKind(
    name="join",
    label="More columns, or prices",
    noun="a file of more columns",
    purpose="More columns for the items",
    help="more columns, by item or by machine",
    schema=ITEMS,
    stage="items",
    is_repeatable=True,
    recognise=lambda sample: bool(sample.columns(ITEMS) - {"description"}),
)


def read_join(source: Any, settings: Settings, place: str) -> Table:
    """The table in the items' columns. The lines of a price list become each item's breaks."""
    columns, prices = Vocabulary(ITEMS, settings.map), Vocabulary(PRICE_LISTS, settings.map)
    grid = open_grid(source, columns, settings, None)
    if is_price_list(grid, prices):
        return as_breaks(table_of(grid, prices, settings, place))
    table = table_of(grid, columns, settings, place)
    return with_period_demand(table, settings) if "item" in table else table
