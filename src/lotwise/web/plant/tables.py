"""Each table's headers, with samples and with what they are read as."""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from typing import Any

from lotwise.columns import Column
from lotwise.errors import InputError
from lotwise.intake.headers.header import IGNORE, Header, Target
from lotwise.intake.headers.periods import is_period
from lotwise.intake.kinds import all_columns
from lotwise.intake.parse.units import choices, squash
from lotwise.intake.parts import Part
from lotwise.intake.settings import Settings
from lotwise.views.blocks import plain
from lotwise.web.terms import PAGE

_SAMPLES, _LONGEST = 3, 28
_ITS_UNIT, _HOLDS_UNITS = "unit", "these are its units"  # In a map, and in words.
_COUNTED_BY = {"price_unit": "unit_cost", "base_quantity": "piece_time"}


def reading_settings(keywords: Mapping[str, Any]) -> Settings:
    """The settings that headers depend on. A fault in them is reported elsewhere."""
    with suppress(InputError):
        return Settings.of(
            {name: keywords.get(name) for name in ("map", "encoding", "decimal", "sheet")}
        )
    return Settings.of({})


def table_view(part: Part, mapping: Mapping[str, Any], unsure: Collection[str]) -> dict[str, Any]:
    """A table's card: its headers, and the columns that each could be read as."""
    headers = [
        header for header in part.headers if header.text and part.key not in ("", "holidays")
    ]
    columns = sorted(part.schema.columns.values(), key=lambda column: column.label)
    return {
        "fault": plain(part.fault.worded(PAGE)) if part.fault else "",
        "columns": [[IGNORE, "(not read)"], *([column.name, column.label] for column in columns)],
        "headers": [_header_view(header, part, mapping, unsure) for header in headers],
    }


def _header_view(
    header: Header, part: Part, mapping: Mapping[str, Any], unsure: Collection[str]
) -> dict[str, Any]:
    key = _key(header.text, mapping)
    name = header.name or "".join(header.unit_of[:1]) or IGNORE
    chosen = Target.of(mapping[key], all_columns()).unit if header.mapped and key in mapping else ""
    units = {"": "one period"} if is_period(header) else _units(header, part, name, chosen)
    return {
        "text": plain(header.text),
        "key": key,
        "samples": [plain(cell)[:_LONGEST] for cell in header.samples[:_SAMPLES]],
        "column": part.schema.key if is_period(header) else name,
        "unit": chosen,
        "units": list(units.items()),
        "state": "guess" if key in unsure else ("chosen" if key in mapping else ""),
    }


def _key(text: str, mapping: Mapping[str, Any]) -> str:
    """The map's own spelling of a header, or else the header itself."""
    near = (key for key in mapping if squash(key) == squash(text))
    return text if text in mapping else next(near, text)


def _units(header: Header, part: Part, name: str, chosen: str) -> dict[str, str]:
    """The units to offer for a header, by their words in a map. Its own comes first."""
    column = part.schema.columns.get(name)
    if not (column and (offered := choices(column))):
        return {chosen: chosen} if chosen else {}
    file_unit = _own_unit(header, column, part)
    units = {"": "as the file says" if chosen else file_unit}
    units |= {unit: unit for unit in offered if chosen or unit != file_unit} | {
        _ITS_UNIT: _HOLDS_UNITS
    }
    return units | {chosen: units.get(chosen, chosen)}


def _own_unit(header: Header, column: Column, part: Part) -> str:
    """The unit in which a header is read if the map gives none, in words."""
    if header.unit_of or header.unit:
        return header.unit_text or _HOLDS_UNITS
    for other in part.headers:
        if column.name in other.unit_of or _COUNTED_BY.get(other.name) == column.name:
            return f"by “{plain(other.text)}”"
    return "as the cells show" if column.kind == "share" else column.unit


def strays(parts: Sequence[Part], mapping: Mapping[str, Any]) -> list[str]:
    """Entries of the map that no table in use has a header for."""
    known = {_key(header.text, mapping) for part in parts if part.key for header in part.headers}
    return [key for key in mapping if key not in known]
