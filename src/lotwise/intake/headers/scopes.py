"""Settings that go by a header: the map and the filters.

An entry holds for every table that has the header, or for one kind of table. The second is written
`{"sales": {"Qty": …}}` in Python and in settings, and "sales:Qty" in a flag and within lotwise.
"""

from collections.abc import Collection, Mapping
from typing import Any, TypeVar

from lotwise.errors import bad_option, input_error
from lotwise.intake.headers.header import LOOKED_UP
from lotwise.intake.parse.units import squash
from lotwise.notices import OptionNames

Entry = TypeVar("Entry")


class Scopes:
    """Reads and writes the keys of such a setting, given the names of the `kinds` of table."""

    def __init__(self, kinds: Collection[str]) -> None:
        self.kinds = kinds

    def split(self, key: str) -> tuple[str, str]:
        """The kind of table that a key is for, or "" for all, and its header."""
        kind, colon, header = key.partition(":")
        return (kind, header.strip()) if colon and kind in self.kinds else ("", key)

    def flat(self, option: str, given: Any) -> dict[str, Any]:
        """An option's entries, with those under a kind's name moved up beside the others."""
        if not isinstance(given, Mapping):
            raise bad_option(option, given, 'give it by header, as in {{"HEADER": "…"}}.')
        entries: dict[str, Any] = {}
        for key, value in given.items():
            if not isinstance(value, Mapping):
                entries[str(key)] = value
            elif (kind := str(key).lower().replace("-", "_")) in self.kinds:
                entries |= {f"{kind}:{header}": entry for header, entry in value.items()}
            else:
                raise input_error(
                    "unknown-kind", '{option} has entries under "{value}", which is no table:',
                    "choose from {kinds}, or put a header with a point into quotes.",
                    option=OptionNames([option]), value=key, kinds=", ".join(self.kinds),
                )  # fmt: skip
        return entries

    def of_kind(self, entries: Mapping[str, Entry], kind: str) -> dict[str, Entry]:
        """The entries that hold for one kind of table, by header. Its own win.

        Those for a lookup follow its columns into every table, under a name that says so.
        """
        by_kind = self.by_kind(entries)
        own = {header + LOOKED_UP: entry for header, entry in by_kind.get("lookup", {}).items()}
        own |= by_kind.get(kind, {})
        beaten = set(map(squash, own))
        return {k: v for k, v in by_kind[""].items() if squash(k) not in beaten} | own

    def by_kind(self, entries: Mapping[str, Entry]) -> dict[str, dict[str, Entry]]:
        """The entries by kind and header. Those for all tables come first, under ""."""
        groups: dict[str, dict[str, Entry]] = {"": {}}
        for key, entry in entries.items():
            kind, header = self.split(key)
            groups.setdefault(kind, {})[header] = entry
        return groups

    def merged(self, old: Mapping[str, Entry], new: Mapping[str, Entry]) -> dict[str, Entry]:
        """The old entries, with the new in the place of those that they cover."""
        covered = {(kind, squash(header)) for kind, header in map(self.split, new)}

        def is_covered(key: str) -> bool:
            kind, header = self.split(key)
            return bool(covered & {(kind, squash(header)), ("", squash(header))})

        return {key: entry for key, entry in old.items() if not is_covered(key)} | dict(new)
