"""Small tables written out in a test."""

import io
import logging
from contextlib import contextmanager

import lotwise

CALENDAR = {"hours_per_day": 8, "days_per_year": 250}  # 2,000 hours.
BASE = {"demand": "3400", "production_rate": "60000", "setup_cost": "200", "holding_cost": "2.5"}
ITEM_COSTS = {
    "production_rate": "instant", "setup_cost": 10, "holding_cost": 1, "policy": "continuous",
}  # fmt: skip
YEAR = {"from_": "2026-01-01", "to": "2026-12-31"}


def tsv(*rows):
    """Rows whose cells are parted by bars, as a file."""
    return "\n".join(row.replace("|", "\t") for row in rows).encode()


def one_row(cells, drop=(), **options):
    """Plan a file of one row, which has these cells besides the usual ones."""
    cells = {name: cell for name, cell in BASE.items() if name not in drop} | cells
    text = "\t".join(cells) + "\n" + "\t".join(cells.values())
    return lotwise.plan_table(text.encode(), policy="continuous", **options).row(0, named=True)


def demands(*rows, **options):
    """The demand of the items A and B, from these rows of sales in 2026."""
    items = tsv("item|unit_cost", "A|1", "B|1")
    result = lotwise.plan_table(items, sales=tsv(*rows), **ITEM_COSTS | YEAR | options)
    return result["demand"].to_list()


@contextmanager
def notes():
    """What the library logs meanwhile."""
    logger, handler = logging.getLogger("lotwise"), logging.StreamHandler(io.StringIO())
    logger.addHandler(handler)
    logger.setLevel(logging.INFO)
    try:
        yield handler.stream
    finally:
        logger.removeHandler(handler)
        logger.setLevel(logging.NOTSET)
