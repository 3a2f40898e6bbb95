"""Which columns hold the units of others, and which have a unit in each cell."""

import re
from collections.abc import Sequence
from dataclasses import replace

from lotwise.columns import COLUMNS
from lotwise.intake.headers.header import Header
from lotwise.intake.headers.vocabulary import Vocabulary
from lotwise.intake.parse.units import squash, unit_in, words
from lotwise.intake.parse.values import split_unit

_UNIT_WORDS = r"(time )?(units? of meas(ure)?|units?|uom|u ?o ?m|einheit|period|per)( code)?"
KINDS_WITH_TIME = ("flow", "spread", "days", "hours", "piece", "hourly")
CLOCK_TIME = r"^\s*\d+:\d\d:\d\d(\.\d+)?\s*$"


def with_unit_columns(headers: Sequence[Header], vocabulary: Vocabulary) -> list[Header]:
    """The headers, with those marked whose cells give the unit of another column."""
    marked = list(headers)
    for k, header in enumerate(headers):
        if header.mapped or header.is_numeric:
            continue
        name = re.fullmatch(rf"(.*?) ?\b{_UNIT_WORDS}", " ".join(words(header.text)))
        values = [other for other in headers if other is not header and other.is_number]
        times = [
            header for header in values if _kind(header) in ("hours", "piece") and not header.unit
        ]
        before = [header for header in headers[max(k - 1, 0) : k] if header.is_number]
        owners = []
        if name and name[1]:
            meant = vocabulary.read(f"{name[1]} {name[2] or ''}".strip()).name
            named = [
                header
                for header in values
                if header.name == meant or squash(header.text).startswith(squash(name[1]))
            ]
            owners = [other for other in named if _gives_units(header, other, is_named=True)]
        elif name:  # "Time unit" is for every time that names none.
            owners = [
                other for other in (times if name[2] else before) if _gives_units(header, other)
            ]
        if not owners and header.is_unread and _spells_times(header):
            owners = [header for header in before if header in times] or times[: len(times) == 1]
        if owners:
            marked[k] = replace(header.unread(), unit_of=tuple(header.name for header in owners))
    return marked


def _spells_times(header: Header) -> bool:
    """Whether a column's cells are units of time.

    A column of MIN and HOURS is one of units, whatever its header. H and S may be classes.
    """
    units = [unit_in(COLUMNS["setup_hours"], cell) for cell in header.samples]
    timed = all(unit.name in ("hour", "minute", "second") and not unit.unknown for unit in units)
    return timed and any(len(cell) > 1 for cell in header.samples)


def _kind(header: Header) -> str:
    return header.column.kind if header.column else ""


def _gives_units(header: Header, owner: Header, is_named: bool = False) -> bool:
    """Whether a column's cells are units that the `owner` can have. "EA" is none of a rate."""
    assert owner.column is not None
    if is_named and _kind(owner) in ("days", "hours", "piece") and not owner.unit:
        return True
    units = [unit_in(owner.column, cell) for cell in header.samples]
    fitting = sum(bool(unit) and not unit.unknown for unit in units)
    return fitting > (0 if is_named else len(units) / 2)


def has_own_units(header: Header) -> bool:
    """Whether a column's first cells carry a unit, as in "45 s"."""
    column = header.column
    if not column or column.kind not in KINDS_WITH_TIME:
        return False
    clock = column.kind == "piece" and any(re.match(CLOCK_TIME, cell) for cell in header.samples)
    return clock or any(split_unit(column, cell)[1] for cell in header.samples)
