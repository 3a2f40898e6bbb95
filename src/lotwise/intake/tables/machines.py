"""The machines, with their hours, their rates and their breakdowns."""

from lotwise.columns import BREAKDOWNS, CALENDAR, Column
from lotwise.intake.headers.header import ITEMS, Header, Schema
from lotwise.intake.headers.matching import LAST_RESORT
from lotwise.intake.kinds import TableKind
from lotwise.intake.parse.units import squash
from lotwise.intake.sheet.sample import Sample

FIGURES = (*CALENDAR, "hourly_rate", *BREAKDOWNS)
COUNT = Column(
    "machine_count", "count", "machines", "Those that share the work.", positive=True, whole=True
)


def _without_items(headers: list[Header]) -> list[Header]:
    """The headers, of which none names an item: a name is the machine's own."""
    has_machine = any(header.name == "machine" for header in headers)
    named = MACHINES.columns["description" if has_machine else "machine"]
    return [header.read_as(named) if header.name == "item" else header for header in headers]


MACHINES = Schema(
    ["description", "machine", "plant", *FIGURES, COUNT, "setup_hours"],
    "machine",
    dialect="of_machines",
    has_periods=False,
    refine=_without_items,
)


def _looks_like_machines(sample: Sample) -> bool:
    columns = sample.columns(MACHINES)
    codes = (squash(header.text) for header in sample.headers(ITEMS) if header.name == "item")
    lists_items = any(code not in (*LAST_RESORT, "no") for code in codes)
    is_alone = sample.columns(ITEMS) <= {*MACHINES.columns, "item"}
    has_figures = bool(columns & {*FIGURES, "machine_count"})
    return "machine" in columns and has_figures and is_alone and not lists_items


KIND = TableKind(
    name="machines",
    label="Machines",
    noun="a file of machines",
    purpose="The machines",
    help="machine, with its hours, hourly_rate, machine_count and breakdowns",
    schema=MACHINES,
    recognise=_looks_like_machines,
)
