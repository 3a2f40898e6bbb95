"""Each item's operations. `structure` finds the one that paces it, and what they load."""

from collections.abc import Collection

from lotwise.columns import COLUMNS, Column
from lotwise.intake.headers.children import child_field
from lotwise.intake.headers.header import BASE, ITEMS, MARKERS, VERSIONS, Header, Schema
from lotwise.intake.headers.matching import LAST_RESORT
from lotwise.intake.kinds import TableKind
from lotwise.intake.parse.units import squash
from lotwise.intake.sheet.sample import Sample
from lotwise.intake.tables.bom import NUMBER

TIMES = ("setup_hours", "piece_time", "production_rate")


def _by_number(headers: list[Header]) -> list[Header]:
    """The headers, with "No." as the machine where a routing has a number, and "ID" as that."""
    # Of a bill with its operations, the lines' items are components.
    headers = [h.unread() if h.name == "item" and child_field(h.text) else h for h in headers]
    names = {header.name for header in headers}
    refined = []
    for header in headers:
        word = "" if header.mapped else squash(header.text)
        if word == "no" and "number" in names:
            header = header.unread() if "machine" in names else header.read_as(COLUMNS["machine"])
        elif word == "id" and header.is_unread and any(child_field(h.text) for h in headers):
            header = header.read_as(VERSIONS[0])
        elif word in LAST_RESORT and header.name == "item" and "number" in names:
            header = header.unread()
        refined.append(header)
    return refined


ROUTINGS = Schema(
    [
        "item",
        "plant",
        NUMBER,
        Column("sequence", "text", "", "The operation's number."),
        Column("operation", "text", "", "Its number or name."),
        "machine",
        *TIMES,
        BASE,
        "hourly_rate",
        "setup_cost",
        Column("fixed_time", "text", "", "Marks a time that is for the whole run."),
        *VERSIONS,
        *MARKERS[:2],
    ],
    "machine",
    {"status": "line_status"},
    dialect="of_routings",
    has_periods=False,
    refine=_by_number,
)


def has_only_operations(inputs: Collection[str]) -> bool:
    """Whether these columns of the items are all such as a routing has."""
    return set(inputs) <= {*ROUTINGS.columns, "description"}


def _looks_like_routings(sample: Sample) -> bool:
    """Whether it has operations. With one for each item, it is as well read as more columns."""
    columns = sample.columns(ROUTINGS)
    is_known = columns.intersection(TIMES) or "sequence" in columns
    if "machine" not in columns or not is_known or sample.other_kind:
        return False
    is_by_number = "number" in columns and "item" not in columns
    has_steps = bool(columns & {"sequence", "operation"}) or sample.has_repeated_items
    is_alone = has_only_operations(sample.columns(ITEMS) - {"unit_cost"})
    return is_by_number or ("item" in columns and has_steps and is_alone)


KIND = TableKind(
    name="routings",
    label="Routings",
    noun="a file of routings",
    purpose="Each item's operations",
    help="item, operation, machine, setup_hours and piece_time",
    schema=ROUTINGS,
    recognise=_looks_like_routings,
)
