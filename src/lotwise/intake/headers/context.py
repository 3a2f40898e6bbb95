"""Headers whose meaning or unit follows from the others in their table.

"Run Rate" is a speed in most files, and minutes for one piece in NetSuite's routings. A "Batch
size" is today's lot in an item master, and what the time is for in a list of operations.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from lotwise.intake.headers.children import child_field
from lotwise.intake.headers.header import DEFECTS, Header, Target
from lotwise.intake.headers.unit_columns import has_own_units
from lotwise.intake.headers.vocabulary import Vocabulary
from lotwise.intake.parse.units import words
from lotwise.notices import Notice, warning

Condition = Callable[[Header, Sequence[Header]], bool]


@dataclass(frozen=True)
class Reading:
    """A header that matches `pattern` `means` a column, with any unit, as a map would say it.

    That holds if another header matches `beside`, and if `when` agrees. The patterns are for the
    words of a header in lower case. A `doubt` is a warning that goes with the reading.
    """

    pattern: str
    means: str
    beside: str = ""
    when: Condition = lambda header, headers: True
    doubt: str = ""
    only_with: str = ""  # A column that only the kind of table that is meant can have.


def _numbers(header: Header) -> list[float]:
    """A header's first values, as far as they are plain numbers."""
    plain = (re.sub(r"[ ,.'](?=\d{3}\b)", "", cell).replace(",", ".") for cell in header.samples)
    return [float(cell) for cell in plain if re.fullmatch(r"\d+(\.\d+)?", cell)]


def _is_routing(header: Header, headers: Sequence[Header]) -> bool:
    """Whether a table has operations alone, and none of an item master's figures."""
    names = {other.name for other in headers if not _is(other, "(operating )?cost per unit")}
    is_master = names & {"demand", "unit_cost", "holding_cost", "setup_cost", "base_quantity"}
    return header.is_numeric and not is_master


def _is_small(header: Header, headers: Sequence[Header]) -> bool:
    """Whether a routing's values are too small to be units a year."""
    values = _numbers(header)
    return bool(values) and max(values) < 500 and _is_routing(header, headers)


def _holds_counts(header: Header, headers: Sequence[Header]) -> bool:
    """Whether a "Yield" is a number of good units, and not a share of the run."""
    values, names = _numbers(header), {other.name for other in headers}
    if len(values) < len(header.samples) or max(values, default=0) <= 1:
        return False
    has_losses = bool(names.intersection(DEFECTS))
    return max(values) > 100 or (has_losses and "produced" not in names)


def _fits_small_runs(header: Header, headers: Sequence[Header]) -> bool:
    """Whether a "Yield" is nearer to the sizes of runs under 100 units than to 100 percent."""
    sizes = next((_numbers(h) for h in headers if h.name in ("produced", "ordered")), [])
    pairs = list(zip(_numbers(header), sizes, strict=False))
    fits = bool(pairs) and all(1 < good <= size < 100 for good, size in pairs)
    return fits and header.name != "good"


def _has_no_counts(header: Header, headers: Sequence[Header]) -> bool:
    """Whether past runs have nothing else to give their defects."""
    return not any(h.name in (*DEFECTS, "good", "defect_rate", "first_pass_yield") for h in headers)


_NETSUITE = r"operation sequence|manufacturing (work center|cost template|routing)"
_A_TIME = r"(in )?(mins?|minutes|secs?|seconds|s|h|hrs?|hours)"
_BARE_TIME = rf"(time|duration) {_A_TIME}"
_FOR_A_BATCH = (
    r"(?!.*(set ?up|change))(.*\b(time|duration|minutes|hours)\b.*per (batch|lot)|batch time)\b.*"
)
# These do not say that they are for one piece.
_ANY_TIME = (
    rf"(?!.* per )(run|operation|process(ing)?|machine) time\b.*|{_FOR_A_BATCH}|{_BARE_TIME}"
)
_A_BATCH = r"(batch|lot) (size|qty|quantity)"
_A_BILL = r"(bom|bill|recipe|reference|per|for) (qty|quantity)"

READINGS = (
    # Odoo
    Reading("time before prod", "setup_hours min"),
    Reading("setup time", "setup_hours min", "cleanup time|oee target|time efficiency"),
    Reading("(manual|default) duration", "piece_time min"),
    # NetSuite
    Reading(rf"run rate ({_A_TIME} per (unit|pc|piece|ea|each)|mins?|minutes)", "piece_time"),
    Reading("run rate", "piece_time min", _NETSUITE),
    Reading("setup time", "setup_hours min", _NETSUITE),
    Reading(
        "run rate", "piece_time min", "setup time.*", _is_small,
        "was read as minutes for one piece. If it is a speed, use {@map:{value}=production_rate}.",
    ),
    Reading(
        "setup time", "setup_hours min", "run rate",
        lambda _, headers: any(h.name == "piece_time" and _is(h, "run rate") for h in headers),
    ),
    # ERPNext
    Reading("operation time", "piece_time min", "workstation( type)?|hour rate|fixed time"),
    Reading("stock (qty|quantity)", "base_units", r".*\b(uom|unit|measure|conversion)\b.*"),
    Reading("stock (qty|quantity)", "base_units", when=lambda h, _: bool(child_field(h.text))),
    Reading(
        "(qty|quantity) (in )?(pcs|pieces|ea|each)", "base_units",
        "uom|(sales )?unit( of measure)?",
        lambda _, headers: sum(other.name == "quantity" for other in headers) > 1,
    ),
    # Business Central: the cost of an operation.
    Reading("unit cost per", "ignore"),
    Reading("capacity", "machine_count", "shop calendar code|work center group code"),
    # A time for several pieces
    Reading(rf"{_FOR_A_BATCH}|{_BARE_TIME}", "piece_time", rf"{_A_BATCH}|{_A_BILL}", _is_routing),
    Reading(_A_BILL, "base_quantity", _ANY_TIME),
    Reading("qty|quantity", "base_quantity", "operation time.*", _is_routing),
    Reading("lot size", "base_quantity", "(operation|routing) no|run time unit .*", _is_routing),
    Reading(
        _A_BATCH, "base_quantity", _ANY_TIME, _is_routing,
        "was read as the units that the time is for. If that is for one piece, use "
        "{@map:{value}=ignore}.",
    ),
    # Past runs
    Reading("output (qty|quantity)|(qty|quantity) output", "good"),
    Reading("output", "good", r".*\b(scrap|scrapped)\b.*"),
    Reading("yield (in )?(pcs|pieces|units|ea|kg)", "good"),
    Reading("yield", "good", when=_holds_counts),
    Reading(
        "yield", "good", when=_fits_small_runs,
        doubt="was read as good units. For percent, use {@map:{value}=first_pass_yield %}.",
    ),
    Reading("scrap( rate)? (rate|percent)", "defect_rate", "", _has_no_counts, only_with="run"),
    Reading(
        "reject(s|ed)?( qty| quantity)?", "scrapped", r"rework(ed)?( qty| quantity)?",
        lambda _, headers: all(other.name != "scrapped" for other in headers),
    ),
)  # fmt: skip


def in_context(
    headers: Sequence[Header], vocabulary: Vocabulary
) -> tuple[list[Header], list[Notice]]:
    """The headers with these readings applied, and warnings for the doubtful ones."""
    headers, notices = list(headers), []
    for reading in READINGS:
        name, _, unit = reading.means.partition(" ")
        if not {name, reading.only_with} <= {*vocabulary.schema.columns, "ignore", ""}:
            continue
        for place, header in enumerate(headers):
            if _applies(reading, header, headers):
                read = vocabulary.read_as(header.text, Target(name, unit))
                headers[place] = replace(
                    read, mapped=not read.column, is_kept=True, samples=header.samples
                )
                if reading.doubt:
                    text = '"{value}" ' + reading.doubt
                    notices.append(warning("in-context", text, value=header.text))
    return headers, notices


def _applies(reading: Reading, header: Header, headers: Sequence[Header]) -> bool:
    if header.mapped or not _is(header, reading.pattern) or not header.is_numeric:
        return False
    name, _, unit = reading.means.partition(" ")
    has_unit = header.unit or has_own_units(header) or any(name in h.unit_of for h in headers)
    is_taken = any(other.mapped and other.name == name for other in headers)
    is_beside = not reading.beside or any(_is(other, reading.beside) for other in headers)
    return is_beside and not (is_taken or (unit and has_unit)) and reading.when(header, headers)


def _is(header: Header, pattern: str) -> bool:
    return bool(re.fullmatch(pattern, " ".join(words(child_field(header.text) or header.text))))
