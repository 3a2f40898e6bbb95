"""Each table's headers, with samples and with what they are read as."""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from lotwise.columns import Column
from lotwise.errors import InputError
from lotwise.intake.headers.header import IGNORE, LOOKED_UP, Header, Target
from lotwise.intake.headers.periods import is_period
from lotwise.intake.kinds import SCOPES, all_columns
from lotwise.intake.parse.units import choices, squash
from lotwise.intake.parts import Part
from lotwise.intake.settings import Settings
from lotwise.views.blocks import plain
from lotwise.web.plant.values import values_view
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


@dataclass(frozen=True)
class Cards:
    """What the cards of a draft's tables are made from.

    `unsure` are the keys of the map that are our guesses. `asked` are the headers whose rows have
    yet to be chosen.
    """

    parts: Sequence[Part]
    mapping: Mapping[str, Any]
    filters: Mapping[str, Sequence[str]]
    unsure: Collection[str]
    asked: Collection[str]

    def view(self, part: Part) -> dict[str, Any]:
        """A table's card: its headers, and the columns that each could be read as."""
        headers = enumerate(part.headers if part.key not in ("", "holidays") else ())
        columns = sorted(part.schema.columns.values(), key=lambda column: column.label)
        return {
            "fault": plain(part.fault.worded(PAGE)) if part.fault else "",
            "columns": [[IGNORE, "(not read)"], *([c.name, c.label] for c in columns)],
            "headers": [
                self._header_view(header, part) | self._filter_view(header, place, part)
                for place, header in headers
                if header.text
            ],
        }

    def _header_view(self, header: Header, part: Part) -> dict[str, Any]:
        key = self._key(header, part, self.mapping)
        name = header.name or "".join(header.unit_of[:1]) or IGNORE
        is_chosen = key in self.mapping
        unit = (
            Target.of(self.mapping[key], all_columns()).unit if header.mapped and is_chosen else ""
        )
        units = {"": "one period"} if is_period(header) else _units(header, part, name, unit)
        return {
            "text": plain(header.text),
            "key": key,
            "samples": [plain(cell)[:_LONGEST] for cell in header.samples[:_SAMPLES]],
            "column": part.schema.key if is_period(header) else name,
            "unit": unit,
            "units": list(units.items()),
            "state": "guess" if key in self.unsure else ("chosen" if is_chosen else ""),
        }

    def _filter_view(self, header: Header, place: int, part: Part) -> dict[str, Any]:
        key = self._key(header, part, self.filters)
        kept = self.filters.get(key)
        return {
            "filter_key": key,
            "values": values_view(header, part.grid.cells.to_series(place), kept)
            if part.grid
            else [],
            "is_filtered": kept is not None,
            "is_asked": header.text in self.asked,
        }

    def _key(self, header: Header, part: Part, entries: Collection[str]) -> str:
        """The key of the entry for a header. A new one leaves other kinds of table alone."""
        if existing := _keys_for(header, part, entries):
            return existing[0]
        others = (other for other in self.parts if other.key not in ("", part.key))
        is_shared = any(squash(h.text) == squash(header.text) for p in others for h in p.headers)
        return f"{part.key}:{header.text}" if is_shared else header.text


def _keys_for(header: Header, part: Part, entries: Collection[str]) -> list[str]:
    """The keys of the entries that concern a header, the one that holds first."""
    split = {key: SCOPES.split(key) for key in entries}
    fitting = [
        key
        for key, (kind, text) in split.items()
        if kind in ("", part.key) and squash(text) == squash(header.text)
    ]
    return sorted(fitting, key=lambda key: (not split[key][0], split[key][1] != header.text))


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


def strays(parts: Sequence[Part], entries: Collection[str]) -> list[str]:
    """The entries of the map or of the filters that no table in use has a header for."""
    in_use = [part for part in parts if part.key]
    known = {key for part in in_use for h in part.headers for key in _keys_for(h, part, entries)}
    looked_up = {squash(h.text) for part in in_use if part.key == "lookup" for h in part.headers}
    return [
        key
        for key in entries
        if key not in known
        and squash(SCOPES.split(key)[1].removesuffix(LOOKED_UP)) not in looked_up
    ]
