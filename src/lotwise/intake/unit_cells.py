"""Units that differ from row to row: in a column beside the value, or in the cell with it."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import polars as pl

from lotwise.columns import COLUMNS, INSTANT, Column
from lotwise.files.cells import MIXED, as_text
from lotwise.intake.header import Header
from lotwise.intake.table import Table, Texts
from lotwise.intake.units import WITH_UNIT, Unit, squash, unit_in, words
from lotwise.intake.values import split_unit
from lotwise.intake.vocabulary import Vocabulary
from lotwise.notices import Notice

_UNIT_WORDS = r"(time )?(units? of meas(ure)?|units?|uom|u ?o ?m|einheit|period|per)( code)?"
_TIMED = ("flow", "spread", "days", "hours", "piece", "hourly")
_CLOCK = r"^\s*\d+:\d\d:\d\d(\.\d+)?\s*$"


def with_unit_columns(headers: Sequence[Header], vocabulary: Vocabulary) -> list[Header]:
    """Mark the headers whose cells are the unit of another column."""
    marked = list(headers)
    for k, header in enumerate(headers):
        if header.mapped or header.is_numeric:
            continue
        name = re.fullmatch(rf"(.*?) ?\b{_UNIT_WORDS}", " ".join(words(header.text)))
        values = [each for each in headers if each is not header and each.is_number]
        times = [each for each in values if _kind(each) in ("hours", "piece") and not each.unit]
        before = [each for each in headers[max(k - 1, 0) : k] if each.is_number]
        owners = []
        if name and name[1]:
            own = vocabulary.read(f"{name[1]} {name[2] or ''}".strip()).name
            named = [
                each
                for each in values
                if each.name == own or squash(each.text).startswith(squash(name[1]))
            ]
            owners = [each for each in named if _gives_units(header, each, is_named=True)]
        elif name:  # "Time unit" is for every time that names none.
            owners = [each for each in (times if name[2] else before) if _gives_units(header, each)]
        if not owners and header.is_unread and _spells_times(header):
            owners = [each for each in before if each in times] or times[: len(times) == 1]
        if owners:
            marked[k] = replace(header.unread(), unit_of=tuple(each.name for each in owners))
    return marked


def _spells_times(header: Header) -> bool:
    """A column of MIN and HOURS is one of units, whatever its header. H and S may be classes."""
    units = [unit_in(COLUMNS["setup_hours"], cell) for cell in header.samples]
    timed = all(unit.name in ("hour", "minute", "second") and not unit.unknown for unit in units)
    return timed and any(len(cell) > 1 for cell in header.samples)


def _kind(header: Header) -> str:
    return header.column.kind if header.column else ""


def _gives_units(header: Header, owner: Header, is_named: bool = False) -> bool:
    """A column of "EA" and "KG" beside a demand is no such column."""
    assert owner.column is not None
    if is_named and _kind(owner) in ("days", "hours", "piece") and not owner.unit:
        return True
    units = [unit_in(owner.column, cell) for cell in header.samples]
    fitting = sum(bool(unit) and not unit.unknown for unit in units)
    return fitting > (0 if is_named else len(units) / 2)


def has_own_units(header: Header) -> bool:
    """Whether its first cells carry a unit, as in "45 s"."""
    column = header.column
    if not column or column.kind not in _TIMED:
        return False
    clock = column.kind == "piece" and any(re.match(_CLOCK, cell) for cell in header.samples)
    return clock or any(split_unit(column, cell)[1] for cell in header.samples)


def split_cells(header: Header, cells: pl.Series) -> tuple[pl.Series, pl.Series]:
    """The cells without their units, and those units as text."""
    column, text = header.column, as_text(cells)
    assert column is not None
    number, unit = text.str.extract(WITH_UNIT, 1), text.str.extract(WITH_UNIT, 2)
    read = {each: unit_in(column, each) for each in unit.drop_nulls().unique().head(1000)}
    fits = unit.is_in([k for k, each in read.items() if each and not each.unknown]).fill_null(False)
    fits &= text.cast(pl.Float64, strict=False).is_null()
    bare, unit = number.zip_with(fits, text), unit.set(~fits, None)
    if column.kind == "piece":  # A clock's time is read in hours, whatever the header says.
        unit = unit.set(text.str.contains(_CLOCK).fill_null(False), _ON_A_CLOCK)
    if cells.dtype == MIXED:
        bare = cells.struct.unnest().with_columns(text=bare).to_struct()
    return bare, unit


_ON_A_CLOCK = "h:mm"


def with_row_units(table: Table, header: Header, said: pl.Series, is_a_column: bool) -> Table:
    """Give each row the unit that is `said` of it, or else the header's."""
    column, texts = header.column, Texts.of(said)
    assert column is not None
    found = [_row_unit(column, header, text) for text in texts.values]
    lacks = not header.unit.name and (
        column.kind == "piece" or (is_a_column and column.kind in _TIMED)
    )
    no_unit = Notice("no-unit", "it has no unit.", "Fill that in.")
    units = texts.each(found, no_unit if lacks else header.unit)
    values = table.numbers[column.name]
    bad = texts.each([isinstance(each, Notice) for each in found], lacks, bool)
    refused = np.flatnonzero(bad & (np.abs(values) > 0) & (values != INSTANT))
    notices = [
        Notice(
            "unreadable", '{column} is "{value}": {why}', column=column.name,
            value=f"{values[row]:.10g} {texts[row]}".strip(), why=units[row],
        )
        for row in refused.tolist()
    ]  # fmt: skip
    table = table.refusing(column.name, refused, notices)
    table = table.filled(column.name, np.isin(np.arange(table.size), refused), np.nan)
    return replace(
        table, units={**table.units, column.name: np.where(bad, np.array(Unit()), units)}
    )


def _row_unit(column: Column, header: Header, text: str) -> Unit | Notice:
    unit = unit_in(column, text)
    if unit.unknown or (column.kind == "piece" and not (unit.name or header.unit.name)):
        return Notice(
            "unknown-unit", "that unit is not understood.", "Use one such as hours or min."
        )
    if unit.name and header.unit.name not in ("", unit.name) and text != _ON_A_CLOCK:
        return Notice(
            "two-units",
            "its header says {value}.",
            "Keep one of the two units.",
            value=header.unit_text,
        )
    per = unit.per if unit.per != 1 else header.unit.per
    return Unit(unit.name or header.unit.name, per=per, source=header.text)
