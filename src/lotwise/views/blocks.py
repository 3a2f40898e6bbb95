"""The parts of a view, and how numbers and users' text are written in them."""

import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import compress
from typing import Any

# Control codes, and the marks that reverse the direction of the text around them.
_UNSAFE = re.compile("[\0-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


Columns = Mapping[str, tuple[str, Callable[[Any], str]]]  # By header: a field, and its writer.


@dataclass(frozen=True)
class Heading:
    """The title of the blocks that follow."""

    text: str


@dataclass(frozen=True)
class Lead:
    """The sentence that matters most."""

    text: str


@dataclass(frozen=True)
class Formulas:
    """Lines of algebra, which are shown as they are written."""

    lines: Sequence[str]


@dataclass(frozen=True)
class Listing:
    """A table of text, which is not shown if it has no rows.

    `align` has "<" or ">" for each column. With `total`, the last row is set apart.
    """

    headers: Sequence[str]
    rows: Sequence[Sequence[str]]
    align: str
    total: bool = False

    @classmethod
    def of(cls, records: Iterable[Mapping[str, Any]], columns: Columns) -> "Listing":
        """A row for each record. Columns that are written by `str` stand left, and others right."""
        rows = [
            ["" if row.get(name) is None else write(row[name]) for name, write in columns.values()]
            for row in records
        ]
        align = "".join("<" if write is str else ">" for _, write in columns.values())
        return cls(list(columns), rows, align)

    def __bool__(self) -> bool:
        return bool(self.rows)

    def showing(self, optional: Mapping[str, object]) -> "Listing":
        """The table without the `optional` columns whose entry is false. The keys are headers."""
        is_kept = [optional.get(header, True) for header in self.headers]
        headers, align, *rows = (
            list(compress(cells, is_kept)) for cells in (self.headers, self.align, *self.rows)
        )
        return Listing(headers, rows, "".join(align), self.total)


Block = str | Heading | Lead | Formulas | Listing


def plain(text: str) -> str:
    """Text with nothing in it that a terminal or a chart would act on."""
    return _UNSAFE.sub(lambda match: " " if match[0] in "\t\r\n" else "?", text)


def money(value: float | None) -> str:
    """An amount with two decimals, or "" for None."""
    return "" if value is None else f"{value:z,.2f}"


def rounded(value: float | None, beside: float | None = None) -> str:
    """An amount to the nearest whole, unless it is small, or the one it stands beside is."""
    if value is None:
        return ""
    return f"{value:z,.{0 if abs(beside or value) >= 1000 or not value else 2}f}"


def figure(value: float | None, digits: int = 6) -> str:
    """A number to so many significant digits, but never cut short before its point."""
    if value is None:
        return ""
    if not value or not math.isfinite(value) or abs(value) < 1e-6:
        return f"{value:z.{digits}g}"
    places = max(digits - 1 - math.floor(math.log10(abs(value))), 0)
    text = f"{value:,.{places}f}"
    return text.rstrip("0").rstrip(".") if places else text


def days(value: float | None) -> str:
    """A number of days, which is whole unless it is under ten."""
    return figure(value, 2)


def count(number: float, one: str, many: str = "", digits: int = 6) -> str:
    """A number with its noun, in the singular where the number is shown as 1."""
    shown = figure(number, digits)
    return f"{shown} {one if shown == '1' else many or one + 's'}"


def part_name(field: str) -> str:
    """The label of a part of the cost, from its field's name."""
    return field.removeprefix("cost_").replace("_", " ").capitalize()


DECIDED: Columns = {"Lot": ("lot_size", figure), "Deliveries": ("deliveries", figure)}
