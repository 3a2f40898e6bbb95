"""Sales, which give each item's demand.

`lines` reads what was sold and when, `span` finds the time that this covers, and `demand` adds it
up for each item.
"""

from lotwise.errors import errors_in
from lotwise.intake.assemble.keys import sure_match
from lotwise.intake.headers.periods import is_period
from lotwise.intake.kinds import TableKind, Tables
from lotwise.intake.settings import Settings
from lotwise.intake.sheet.sample import Sample
from lotwise.intake.table import Table
from lotwise.intake.tables.sales.demand import with_sales
from lotwise.intake.tables.sales.lines import SALES, sales_of


def _looks_like_sales(sample: Sample) -> bool:
    columns, is_bare = sample.columns(SALES), not sample.has_planning_data
    has_lines = "quantity" in columns and (sample.repeats_items or ("date" in columns and is_bare))
    has_periods = is_bare and any(map(is_period, sample.headers(SALES)))
    return "item" in columns and (has_lines or has_periods)


def _with_demand(items: Table, tables: Tables, settings: Settings) -> Table:
    for lines in tables["sales"]:
        with errors_in(lines.place):
            items = with_sales(items, sales_of(lines, settings), sure_match(items, lines), settings)
    return items


KIND = TableKind(
    name="sales",
    label="Sales",
    noun="a file of sales",
    purpose="Sales, which give the demand",
    help="item, date and quantity, or a column for each period",
    schema=SALES,
    recognise=_looks_like_sales,
    add_to=_with_demand,
)
