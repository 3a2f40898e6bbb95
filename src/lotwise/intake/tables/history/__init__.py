"""Past runs, which give each item's defect rates.

`runs` makes runs of the table's rows, `rates` gives each item its own, and `findings` what
else they tell of it.
"""

from lotwise.columns import Column
from lotwise.errors import errors_in
from lotwise.intake.headers.header import DATE, DEFECTS, MARKERS, Schema
from lotwise.intake.kinds import TableKind, Tables
from lotwise.intake.settings import Settings
from lotwise.intake.sheet.sample import WORK_ORDERS, Sample
from lotwise.intake.table import Table
from lotwise.intake.tables.history.rates import with_history

RUNS = Schema(
    [
        "item",
        "plant",
        "defect_rate",
        "first_pass_yield",
        Column("produced", "count", "units", "Units made in the run.", positive=True),
        Column("ordered", "count", "units", "Units that the work order was for.", positive=True),
        Column("defective", "count", "units", "Defective units in the run."),
        Column("scrapped", "count", "units", "Defective units that were thrown away."),
        Column("reworked", "count", "units", "Defective units that were mended."),
        Column("good", "count", "units", "Good units in the run, if produced is not given."),
        Column("run", "text", "", "The work order."),
        Column("operation", "text", "", "The step of the work order that a row confirms."),
        DATE,
        Column("reason", "text", "", "What was wrong."),
        *MARKERS[:2],
    ],
    "produced",
    {"quantity": "produced", "status": "line_status"},
    unique=["run"],
    has_periods=False,
)


def _looks_like_runs(sample: Sample) -> bool:
    columns, is_bare = sample.columns(RUNS), not sample.has_planning_data
    has_size = bool(columns & {"produced", "ordered", "good"})
    if sample.other_kind not in ("", WORK_ORDERS):
        return False
    # An open work order has a quantity and good units so far, but no defects.
    has_two_sizes = {"produced", "good"} <= columns and not sample.other_kind
    if has_two_sizes or (has_size and columns.intersection(DEFECTS)):
        return "item" in columns and (sample.repeats_items or is_bare)
    has_rates = bool(columns & {"defect_rate", "first_pass_yield"})
    return "item" in columns and has_rates and sample.repeats_items and is_bare


def _with_defect_rates(items: Table, tables: Tables, settings: Settings) -> Table:
    for runs in tables["history"]:
        with errors_in(runs.place):
            items = with_history(items, runs, settings)
    return items


KIND = TableKind(
    name="history",
    label="Past runs",
    noun="a file of past runs",
    purpose="Past runs, which give the defect rates",
    help="past runs: item, and produced with defective, or defect_rate",
    schema=RUNS,
    recognise=_looks_like_runs,
    add_to=_with_defect_rates,
)
