"""What a header means on its own. The words are data, in vocabulary.toml."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache
from itertools import zip_longest
from pathlib import Path

from lotwise.columns import BREAKDOWNS, COLUMNS, FOR_ORDERS, GROUPS, Column
from lotwise.errors import input_error
from lotwise.intake.headers.children import child_field
from lotwise.intake.headers.header import IGNORE, ITEMS, Header, Schema, Target
from lotwise.intake.headers.periods import names_periods
from lotwise.intake.parse.units import CURRENCIES, PIECES, Unit, read_unit, squash, unit_in, words

_SURE = 6  # A row that names so many columns is the header.
_FIRST_ROWS = 20
_QUALIFIERS = {"min", "max", "multiple", "likely", "vendor", "supplier", "buyer", "customer"}
_SHORT = {"minimum": "min", "maximum": "max", "quantity": "qty"}
# Words so common that they name an input only with its unit: "Run (s)", but not "Run".
_TIMED = r"\b(h|hrs?|hours?|hourly|mins?|minutes?|s|secs?|seconds?)\b"
_NEEDS = {
    **dict.fromkeys(("run", "cycle", "ct", "setup", "changeover", "chgover", "output"), _TIMED),
    **dict.fromkeys(("runqty", "productionqty", "reworkqty", "standardrate", "stdrate"), _TIMED),
    **dict.fromkeys(
        ("rate", "machinerate", "laborrate", "labourrate"), rf"\b(currency|{CURRENCIES}) per"
    ),
    "price": r"\b(10+|1 000|hundred|thousand)\b",
}


@cache
def _data() -> dict[str, dict[str, str]]:
    import tomllib

    return tomllib.loads((Path(__file__).parent / "vocabulary.toml").read_text("utf-8"))


def spellings(name: str, *lists: str) -> list[str]:
    """A column's other names in these lists of vocabulary.toml."""
    entries = ",".join(_data().get(name, {}).get(title, "") for title in lists).split(",")
    return [" ".join(entry.split()) for entry in entries if entry.strip()]


def where_to_find(name: str) -> str:
    """A hint on where a plant keeps this column."""
    return " ".join(_data().get(name, {}).get("where", "").split())


@cache
def _words_of(schema: Schema, *lists: str) -> dict[str, tuple[Column, int]]:
    """Each word's column and rank. A column with no plain names is kept, even under its own."""
    by_word: dict[str, tuple[Column, int]] = {}
    if "kept" in lists:
        lists += (schema.dialect,)
    for name, column in schema.columns.items():
        own_name = [name] if "kept" in lists or ("names" in lists and not _is_kept(name)) else []
        for rank, spelling in enumerate([*own_name, *spellings(name, *lists)]):
            by_word.setdefault(squash(spelling), (column, rank))
    return by_word


@cache
def _unordered() -> dict[str, tuple[Column, int]]:
    """The names whose words may stand in any order, by their sorted words."""
    return {
        _sorted_words(parts): (column, 50)
        for name, column in COLUMNS.items()
        for parts in map(words, [name, *spellings(name, "names", "kept")])
        if len(parts) > 1 and _QUALIFIERS.intersection(_sorted_words(parts).split())
    }


def _sorted_words(parts: Sequence[str]) -> str:
    return " ".join(sorted(_SHORT.get(word, word) for word in parts))


_KEPT_COLUMNS = {
    "cover",
    *(column.name for column in GROUPS["As a plant keeps them"]),
    *(column.name for column in GROUPS["Failed rework, breaks and backorders"]),
    *(column.name for column in GROUPS["In a plant with bills of material"]),
    *FOR_ORDERS,
    *BREAKDOWNS,
}


def _is_kept(name: str) -> bool:
    """Whether a header that has this column's own name also passes through to the result."""
    if name in COLUMNS:
        return name in _KEPT_COLUMNS
    return name not in ("produced", "defective", "quantity", "buyer", "from_quantity")


class Vocabulary:
    """The columns that a kind of table can have, and the user's own map."""

    def __init__(self, schema: Schema, mapping: Mapping[str, Target] | None = None) -> None:
        self.schema, self.key = schema, schema.key
        self.words = _words_of(schema, "names", "kept")
        self._mapping = {
            header: replace(target, name=name)
            for header, target in (mapping or {}).items()
            if (name := schema.aliases.get(target.name, target.name)) in (*schema.columns, IGNORE)
        }
        self._seen: dict[str, Header] = {}

    def read(self, text: str) -> Header:
        """What a header means on its own. It may have a column and an unknown unit."""
        if text not in self._seen:
            target = self.target(text)
            self._seen[text] = self.read_as(text, target) if target else self.unmapped(text)
        return self._seen[text]

    def target(self, text: str) -> Target | None:
        """What the user's map says of a header, if anything."""
        near = (
            v for k, v in self._mapping.items() if k not in self._seen and squash(k) == squash(text)
        )
        return self._mapping.get(text) or next(near, None)

    def also_map(self, text: str, like: str) -> None:
        """Map a header that has gained words as the shorter one `like` is mapped."""
        if target := self.target(like):
            self._mapping[text] = target

    def unmapped(self, text: str) -> Header:
        """What a header means by the vocabulary alone. That of a line may name its table."""
        header = self._by_its_words(text)
        if (header.column and not header.unit.unknown) or not (field := child_field(text)):
            return header
        for name in (field, field.rpartition("/")[2]):  # As in Product/Internal Reference.
            if (child := self._by_its_words(name)).column and not child.unit.unknown:
                return replace(child, text=text, is_kept=True)
        return header

    def _by_its_words(self, text: str) -> Header:
        plain = self._search(text, _words_of(self.schema, "names"), freely=False)
        if plain.column and not plain.unit.unknown:
            return plain
        kept = replace(self._search(text, self.words, freely=True), is_kept=True)
        if (
            self.schema.has_speeds
            and (not kept.column or kept.unit.unknown)
            and (bare := _bare_unit(text))
        ):
            return bare
        if self.schema is ITEMS and (not kept.column or kept.unit.unknown):
            turned = self._search(text, _unordered(), freely=True, in_order=False)
            if turned.column and not turned.unit.unknown:
                return replace(turned, is_kept=True)
        return kept if kept.column and not (plain.column and kept.unit.unknown) else plain

    def guess(self, text: str) -> Header:
        """What a header may mean, by words that are too unsure to use unasked."""
        header = self._search(text, _words_of(self.schema, "guesses"), freely=True)
        return Header(text) if header.unit.unknown else header

    def _search(
        self,
        text: str,
        known: Mapping[str, tuple[Column, int]],
        freely: bool,
        in_order: bool = True,
    ) -> Header:
        """A header read by the longest known name in it whose other words are a unit."""
        parts, nearest = words(text), Header(text)
        for length in range(min(len(parts), 6), 0, -1):
            for start in range(min(len(parts), 12) - length + 1):
                name = parts[start : start + length]
                if (word := "".join(name) if in_order else _sorted_words(name)) not in known:
                    continue
                column, rank = known[word]
                rest = parts[:start] + parts[start + length :]
                header = replace(self._with_unit(text, column, rest, text, freely), rank=rank)
                if (
                    known is self.words
                    and "hourly_rate" in self.schema.columns
                    and not re.search(_NEEDS.get(word, ""), " ".join(rest))
                ):
                    continue
                if not header.unit.unknown:
                    return header
                nearest = nearest if nearest.column or len(word) < 5 else header
        return nearest

    def read_as(self, text: str, target: Target) -> Header:
        """A header read as a map says."""
        if target.name == IGNORE:
            return Header(text, mapped=True)
        if target.unit == "unit":
            return Header(text, mapped=True, unit_of=(target.name,))
        unit_text = target.unit or text
        header = self._with_unit(
            text, self.schema.columns[target.name], words(unit_text), unit_text, True
        )
        assert header.column is not None
        if target.unit and header.unit.unknown:
            header = replace(header, unit=replace(unit_in(header.column, unit_text), source=text))
        if target.unit and header.unit.unknown:
            text, remedy = '{column} cannot have the unit "{value}" in a map:', "its own is {unit}."
            usual = self.schema.columns[target.name].unit or "none"
            raise input_error(
                "unknown-unit", text, remedy, column=target.name, value=unit_text, unit=usual
            )
        return replace(header, unit=replace(header.unit, unknown=""), mapped=True)

    def _with_unit(
        self, text: str, column: Column, rest: list[str], unit_text: str, freely: bool
    ) -> Header:
        """A header for this column, with the unit that its other words give."""
        percent = bool({"percent", "pct", "percentage"} & set(words(unit_text)))
        if percent and column.name == "holding_cost":
            column = COLUMNS["holding_rate"]
        rest = [*rest, "percent"] if percent and column.kind == "share" else rest
        unit = read_unit(column, " ".join(rest), freely)
        if freely and unit.unknown in spellings(column.name, "symbols") and _is_symbol(unit, text):
            unit = replace(unit, unknown="")
        return Header(text, column, replace(unit, source=text))

    def holds_numbers(self, header: str) -> bool:
        """Whether a header means a numeric column."""
        return self.read(header).is_number

    def known(self, row: Sequence[str]) -> set[str]:
        """The columns that the cells of a row would name, if it were the header."""
        headers = (self.read(cell.strip()) for cell in row if re.search(r"[^\W\d]", cell))
        return {
            header.column.name for header in headers if header.column and not header.unit.unknown
        }

    def find_header(self, rows: Sequence[Sequence[str]]) -> tuple[int, set[str]]:
        """The place of the first row that names the most columns, and those columns.

        The place is -1 for a worksheet, whose labels run downwards.
        """
        named = []
        for row in rows:
            named.append(self.known(row))
            if len(named[-1]) >= _SURE:
                return len(named) - 1, named[-1]
            if (
                len(named) > _FIRST_ROWS
                and len(max(named, key=len)) > 2
                and all(map(has_amounts, rows[len(named) - 5 : len(named)]))
            ):
                break  # A header that names more would have come by now.
            if len(named) <= _FIRST_ROWS and self.schema.has_periods and names_periods(row):
                named[-1] |= {self.key, "date"}
        best = max(named, key=len)
        if self.schema is ITEMS and len(best) < 4:
            downwards = max(
                map(self.known, zip_longest(*rows, fillvalue="")), key=len, default=best
            )
            if len(downwards - {"item", "machine", "plant"}) > max(len(best), 2):
                return -1, downwards
        if len(best) > 1:
            return named.index(best), best
        # With so little to go on, the header is the first row that is about as full as any.
        filled = [sum(bool(cell.strip()) for cell in row) for row in rows]
        place = next(k for k, count in enumerate(filled) if count >= 0.75 * max(filled))
        return place, named[place]


def _is_symbol(unit: Unit, text: str) -> bool:
    """Whether a letter in a header is a textbook's symbol. D is yearly demand, but d is daily."""
    match = re.search(rf"[(\[,=] ?({re.escape(unit.unknown)})\b", text, re.IGNORECASE)
    return bool(match and (match[1] != "d" or unit.name))


def _bare_unit(text: str) -> Header | None:
    """A header that is only a unit, such as "Sec/pc", read as the column with that unit."""
    header_words = " ".join(words(text))
    for name, shape in (
        ("piece_time", rf"per ([\d ]+)?({PIECES})$"),
        ("production_rate", rf"^({PIECES}) per|^[pu]ph$"),
    ):
        unit = replace(read_unit(COLUMNS[name], header_words), source=text)
        if (
            re.search(shape, header_words)
            and unit.name in ("hour", "minute", "second")
            and not unit.unknown
        ):
            return Header(text, COLUMNS[name], unit, is_kept=True, rank=99)
    return None


def has_amounts(row: Sequence[str]) -> bool:
    """Whether any cell of a row is a plain number."""
    return any(re.fullmatch(r"[\d.,]+", cell.strip()) for cell in row)
