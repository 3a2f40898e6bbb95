"""Which column each header means. Where a header could mislead, we say so and do not guess."""

import difflib
import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from lotwise.columns import COLUMNS, Column, column_name
from lotwise.errors import InputError
from lotwise.intake.units import SIGNS, Unit, read_unit
from lotwise.notices import Notice, warning

IGNORE = "ignore"
_SURE = 6  # A row that names so many columns is the header.
_NAMES_OF_LAST_RESORT = ("id", "code", "itemname", "partname", "productname", "name", "description")
_MISLEADING = {
    r"(component|assembly|planned)?scrap(rate|factor)?(percent|pct|percentage)?|ausschuss.*": (
        "is usually a share of output, while scrap_share is a share of the defects. If that "
        "share of each run is thrown away, use {@map:{value}=defect_rate} "
        "with {@scrap_share:1}"
    ),
    r"(fixed|standard)?(lot|batch|order)(size|quantity|qty)|losgrösse|bstfe": (
        "is not a limit. If it is today's lot, use {@map:{value}=current_lot}"
    ),
    r"(firstpass)?yield(percent)?": "is not a defect rate: add defect_rate, which is 1 less it",
    r"(shipping|freight|transport)(cost)?": (
        "may be for a delivery or for a unit: use {@map:{value}=shipment_cost} "
        "or shipping_unit_cost"
    ),
    r"defects?|defectives?|rejects?(rate)?(percent)?|rework": (
        "may be a count or a share. If it is a share of each run, use {@map:{value}=defect_rate}"
    ),
    r"safetystock": "is not read from files: use {@safety_stock} or {@fill_rate}",
}


@dataclass(frozen=True)
class Header:
    """A header as written, and what it was read as. With no column it passes through."""

    text: str
    column: Column | None = None
    unit: Unit = Unit()  # noqa: RUF009 (frozen)
    mapped: bool = False
    sample: str = ""  # Its first value.

    @property
    def name(self) -> str:
        return self.column.name if self.column else ""

    @property
    def is_number(self) -> bool:
        """Whether its cells are read as numbers."""
        return bool(self.column and self.column.kind != "text" and not self.unit.unknown)

    @property
    def unit_text(self) -> str:
        if not (self.column and self.unit.name):
            return ""
        if self.column.kind in ("flow", "spread"):
            return f"per {self.unit.name}"
        return f"in {self.unit.name}{'s' * (self.column.kind != 'share')}"

    def __str__(self) -> str:
        meaning = f" as {self.column.name}" if self.column else ""
        return f'"{self.text}"{meaning}' + (f" ({self.unit_text})" if self.unit_text else "")


def words(text: str) -> list[str]:
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", text[:200]))
    text = text.casefold().replace("%", " percent ").replace("/", " per ").replace("#", " no ")
    text = "".join(" currency " if sign in SIGNS else sign for sign in text)
    return re.findall(r"[^\W_]+|¢", re.sub("['’]s", "s", text))


def squash(text: str) -> str:
    return "".join(words(text))


class Vocabulary:
    """The columns that a kind of file can have, and the user's own map.

    `key` is the column that marks a sheet as being of this kind.
    """

    def __init__(
        self,
        columns: Mapping[str, Column] = COLUMNS,
        mapping: Mapping[str, str] | None = None,
        key: str = "demand",
    ) -> None:
        self.columns, self.key = columns, key
        self.mapping = {
            header: column_name(target or IGNORE, [*columns, IGNORE])
            for header, target in (mapping or {}).items()
        }
        self._spellings = {
            squash(spelling): column
            for column in columns.values()
            for spelling in (column.name, *column.spellings.split(","))
            if spelling
        }
        self._seen: dict[str, Header] = {}

    def read(self, text: str) -> Header:
        """What a header means on its own. It may have a column and an unknown unit."""
        if text not in self._seen:
            self._seen[text] = self._read(text)
        return self._seen[text]

    def _read(self, text: str) -> Header:
        parts = words(text)
        target = self.mapping.get(text)
        for named, name in self.mapping.items():
            if not target and named not in self._seen and squash(named) == "".join(parts):
                target = name
        if target:
            if target == IGNORE:
                return Header(text, mapped=True)
            header = self._with_unit(text, self.columns[target], parts, 0, 0)
            return replace(header, unit=Unit(header.unit.name), mapped=True)
        nearest = Header(text)
        for length in range(min(len(parts), 6), 0, -1):
            for start in range(min(len(parts), 12) - length + 1):
                column = self._spellings.get("".join(parts[start : start + length]))
                if column:
                    header = self._with_unit(text, column, parts, start, length)
                    if not header.unit.unknown:
                        return header
                    nearest = nearest if nearest.column else header
        return nearest

    def _with_unit(
        self, text: str, column: Column, parts: list[str], start: int, length: int
    ) -> Header:
        percent = bool({"percent", "pct", "percentage"} & set(parts))
        if percent and column.name == "holding_cost":
            column = self.columns["holding_rate"]
        rest = parts[:start] + parts[start + length :]
        if percent and column.kind == "share":
            rest.append("percent")
        return Header(text, column, read_unit(column, " ".join(rest)))

    def holds_numbers(self, header: str) -> bool:
        return self.read(header).is_number

    def known(self, row: Sequence[str]) -> set[str]:
        headers = (self.read(cell.strip()) for cell in row if re.search(r"[^\W\d]", cell))
        return {each.column.name for each in headers if each.column and not each.unit.unknown}

    def find_header(self, rows: Sequence[Sequence[str]]) -> tuple[int, int]:
        """The first row that names the most columns, and how many it names."""
        scores = []
        for row in rows:
            scores.append(len(self.known(row)))
            if scores[-1] >= _SURE:
                return len(scores) - 1, scores[-1]
        filled = [sum(bool(cell.strip()) for cell in row) for row in rows]
        if max(scores) > 1:
            return scores.index(max(scores)), max(scores)
        # With so little to go on, the header is the first row that is about as full as any.
        place = next(k for k, count in enumerate(filled) if count >= 0.75 * max(filled))
        return place, scores[place]

    def read_all(self, texts: Sequence[str]) -> tuple[list[Header], list[Notice]]:
        """The headers of a file, taken together."""
        found = [self.read(text) for text in texts]
        claimed = {each.column for each in found if each.mapped}
        headers = [
            Header(each.text)
            if each.unit.unknown or (each.column in claimed and not each.mapped)
            else each
            for each in found
        ]
        if not any(each.column == self.columns["item"] for each in headers):
            free = {squash(each.text): k for k, each in enumerate(headers) if not each.mapped}
            for name in [name for name in _NAMES_OF_LAST_RESORT if name in free][:1]:
                headers[free[name]] = replace(headers[free[name]], column=self.columns["item"])
        present: dict[str, Header] = {}
        for each in headers:
            if each.column and present.setdefault(each.column.name, each) is not each:
                notice = Notice(
                    "two-headers", '"{first}" and "{value}" both mean {column}.',
                    "Remove one, or use {@map:{value}=ignore}.",
                    column=each.column.name, value=each.text, first=present[each.column.name].text,
                )  # fmt: skip
                raise InputError(notice)
        notices = []
        for header, guess in zip(headers, found, strict=True):
            if header.mapped and header.column and header.column.kind != "text":
                notices += _unconverted(header, header.column)
            if not (header.column or header.mapped or header.text.startswith("input_")):
                notices += self._warn(guess, present)
        return headers, notices

    def _warn(self, header: Header, present: Mapping[str, Header]) -> list[Notice]:
        def unread(why: str, remedy: str = "", **facts: str) -> list[Notice]:
            text = '"{value}" was not read. It ' + why
            return [warning("unread-header", text, remedy, value=header.text, **facts)]

        plain = squash(re.sub(r"[(\[].*", "", header.text))
        for pattern, reason in _MISLEADING.items():
            if self.columns is COLUMNS and re.fullmatch(pattern, plain):
                return unread(f"{reason}.")
        lacking = {k: column for k, column in self._spellings.items() if column.name not in present}
        for close in difflib.get_close_matches(plain, list(self._spellings), n=1, cutoff=0.8):
            if close in lacking and close != plain:
                remedy = "if so, rename it or use {@map:{value}={column}}."
                return unread("looks like {column}:", remedy, column=lacking[close].name)
        column = header.column
        if column and column.name not in present and column.kind != "text":
            return unread(
                'looks like {column}, but "{words}" is not understood.',
                'If its unit is "{unit}", use {@map:{value}={column}}.',
                column=column.name, words=header.unit.unknown, unit=column.unit,
            )  # fmt: skip
        return []


def _unconverted(header: Header, column: Column) -> list[Notice]:
    """A mapped header is trusted, but words that look like a unit are worth a warning."""
    doubtful = r"\b(10+|0+s?|k|thousands?|millions?|shift|hours|minutes|seconds)\b"
    doubtful += "" if column.kind == "share" else "|percent"
    if found := re.search(doubtful, read_unit(column, " ".join(words(header.text))).unknown):
        text = '"{value}" was read as {column} ({unit}), and "{word}" was not converted.'
        facts = {"column": column.name, "value": header.text, "unit": column.unit, "word": found[0]}
        return [warning("unconverted", text, **facts)]
    return []
