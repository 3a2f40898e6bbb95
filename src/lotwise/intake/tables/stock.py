"""Today's stock, with a row for each bin, batch or warehouse. `assemble/stock.py` adds it up."""

from collections.abc import Sequence

from lotwise.columns import COLUMNS, STOCKS, Column
from lotwise.intake.assemble.stock import BESIDE_STOCK
from lotwise.intake.headers.header import ITEMS, MARKERS, MEASURE, Header, Schema
from lotwise.intake.headers.markers import is_place
from lotwise.intake.kinds import TableKind
from lotwise.intake.sheet.sample import Sample
from lotwise.intake.tables.sales.schemas import SALES

STOCK = Schema(
    [
        "item",
        "plant",
        *STOCKS,
        "min_stock",
        Column("blocked", "count", "units", "Units of the row's stock that cannot be used."),
        Column("bin", "text", "", "Where the stock lies."),
        Column("batch", "text", "", "Its batch or serial number."),
        *MEASURE,
        *MARKERS,
    ],
    "on_hand",
    {"quantity": "on_hand", "status": "line_status"},
    dialect="of_stock",
    has_periods=False,
)


def holds_stock(as_items: Sequence[Header], as_stock: Sequence[Header], others: set[str]) -> bool:
    """Whether headers, read in these two ways, are of stock and of no inputs but these `others`.

    A bare "Quantity" is stock only beside a bin or a warehouse.
    """
    inputs, stock = (
        {header.name for header in headers if header.column and not header.unit.unknown}
        for headers in (as_items, as_stock)
    )
    has_bins = bool(stock & {"on_hand", "base_units"}) and any(map(is_place, as_stock))
    is_stock = bool(inputs & set(STOCKS)) or has_bins
    return "item" in stock and is_stock and inputs & COLUMNS.keys() <= {*STOCKS, *others}


def _looks_like_stock(sample: Sample) -> bool:
    # With a row for each item and a price, it is rather a part of the item master.
    others = BESIDE_STOCK if sample.has_repeated_items else BESIDE_STOCK - {"unit_cost"}
    is_named = bool(sample.columns(ITEMS) & set(STOCKS))
    is_stock = holds_stock(sample.headers(ITEMS), sample.headers(STOCK), others)
    is_ledger = sample.is_dated or "buyer" in sample.columns(SALES) or sample.other_kind
    return is_stock and (is_named or not is_ledger)


def _doubt(sample: Sample) -> str:
    return "" if sample.columns(ITEMS) & set(STOCKS) else "only its bins or warehouses say so"


KIND = TableKind(
    name="stock",
    label="Stock",
    noun="a file of stock",
    purpose="Today's stock, for `lotwise orders`",
    help="item and on_hand, with any bin, batch or status; rows add up",
    schema=STOCK,
    stage="orders",
    is_joined=True,
    recognise=_looks_like_stock,
    doubt=_doubt,
)
