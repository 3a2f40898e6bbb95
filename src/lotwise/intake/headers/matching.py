"""The headers of a table, taken together and with their first values."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

from lotwise.columns import COLUMNS, DEFECT_RANGE, FOR_ORDERS, REQUIRED, alternatives
from lotwise.errors import input_error
from lotwise.files.cells import samples
from lotwise.files.grid import Grid
from lotwise.intake.headers.children import child_field
from lotwise.intake.headers.context import in_context
from lotwise.intake.headers.doubts import about_mapped, about_unread, rework_rate_error
from lotwise.intake.headers.header import DATE, DEFECTS, ITEMS, MARKERS, QUANTITIES, Header, Schema
from lotwise.intake.headers.markers import with_markers
from lotwise.intake.headers.periods import is_period, with_period_columns
from lotwise.intake.headers.unit_columns import has_own_units, with_unit_columns
from lotwise.intake.headers.vocabulary import Vocabulary
from lotwise.intake.parse.choices import CHOICES, choice_code
from lotwise.intake.parse.dates import is_date
from lotwise.intake.parse.units import squash
from lotwise.notices import Notice, warning

LAST_RESORT = ("id", "code", "itemname", "partname", "productname", "name", "description")
_COVER = r"0?[.,][5-9]\d*|1([.,]0*)?|([5-9]\d|100)([.,]\d+)? ?%"
_NOT_OF_THE_SALE = r"modif|updated|lastupdate|changed|geändert|writedate|expir|bestbefore|valid"
_SAFE_IN_A_RESULT = ("plant", "description", "price_unit")


def read_headers(
    grid: Grid,
    vocabulary: Vocabulary,
    fixed: Collection[str],
    is_result: bool = False,
    by_periods: bool = True,
) -> tuple[list[Header], list[Notice]]:
    """What each header of a grid means, and notices on those in doubt.

    `fixed` are the columns that the settings override, so that no header need give them.

    In a result, the inputs stand under their own names and units, and the rest passes through.
    Today's stocks are read only for a plan `by_periods`, so a bad one stops no other command.
    """
    alone = with_samples([vocabulary.read(text) for text in grid.headers], grid)
    alone = [
        header.unread() if header.name in FOR_ORDERS and not by_periods else header
        for header in alone
    ]
    for other in alone:
        if other.name == "rework_rate" and other.unit.unknown == "percent":
            raise rework_rate_error(other.text)
    claimed = {header.name for header in alone if header.mapped}
    headers = [
        header if _reading_holds(header, claimed, is_result) else header.unread()
        for header in alone
    ]
    doubts: list[Notice] = []
    if not is_result:
        headers, doubts = in_context(with_unit_columns(headers, vocabulary), vocabulary)
    headers = _with_item([_with_time_unit(header, headers) for header in headers])
    if "line_type" in vocabulary.schema.columns:
        headers = with_markers(headers)
    if vocabulary.schema.is_ledger:
        headers = _with_date(_without_revenue(headers))
    headers = vocabulary.schema.refine(headers)
    if vocabulary.schema is not ITEMS:
        headers = _preferring_lines(headers)
    headers, notices = _one_each(_with_price(headers, vocabulary), fixed)
    names = {header.name for header in headers}
    if "produced" in names and names.intersection(DEFECTS):  # They say it all.
        headers = [
            header.unread() if header.name in ("good", "first_pass_yield") else header
            for header in headers
        ]
    headers, more = _with_periods(
        headers, vocabulary.schema, {*fixed, *(header.name for header in headers)}
    )
    notices += more + doubts
    present = {*fixed, *(header.name for header in headers)}
    is_timed = "piece_time" in present
    present |= {
        other for name in present for other in alternatives(name) if name not in DEFECT_RANGE
    }
    for header, guess in zip(headers, alone, strict=True):
        target = vocabulary.target(header.text) if header.mapped else None
        if target and header.is_number:
            notices += about_mapped(header, target)
        elif header.is_unread and not (header.mapped or header.text.startswith("input_")):
            notices += about_unread(guess, vocabulary, present, is_timed) or _left_out(
                guess, present, is_result
            )
    return headers, notices


def with_samples(headers: Sequence[Header], grid: Grid) -> list[Header]:
    """The headers, each with the first values of its column."""
    pairs = zip(headers, samples(grid.cells), strict=False)
    return [replace(header, samples=values) for header, values in pairs]


def _reading_holds(header: Header, claimed: Collection[str], is_result: bool) -> bool:
    """Whether a header's own reading holds. One of the looser words needs values that fit."""
    if header.mapped or not header.column:
        return True
    if header.unit.unknown or header.name in claimed:
        return False
    if not header.is_kept or header.text == header.name:
        return True
    if is_result and header.name not in _SAFE_IN_A_RESULT:
        return False
    if header.name == "price_unit" and "price" not in squash(header.text) and header.rank > 1:
        return all(re.fullmatch(r"1[0.,]*", cell) for cell in header.samples)
    if header.name in CHOICES:
        return all(choice_code(header.name, cell) is not None for cell in header.samples)
    if header.name == "cover":  # More often it is the days or months that stock lasts.
        return header.unit.name == "percent" or all(
            re.fullmatch(_COVER, cell) for cell in header.samples
        )
    if header.name in ("date", "due"):
        return 2 * sum(is_date(cell) or cell.isdecimal() for cell in header.samples) > len(
            header.samples
        )
    return header.is_numeric or not header.is_number


def _left_out(guess: Header, present: Collection[str], is_result: bool) -> list[Notice]:
    """A notice for a column that a user has added to a result under one of the looser words."""
    if not (is_result and guess.column and not guess.unit.unknown and guess.name not in present):
        return []
    text = '"{value}" was not read, since this is a result file.'
    remedy = "To read it, use {@map:{value}={column}}."
    return [Notice("unread-header", text, remedy, column=guess.name, value=guess.text)]


def _with_time_unit(header: Header, headers: Sequence[Header]) -> Header:
    """The header, or an unread one if it is a piece time with no unit.

    A piece time is not read without a unit, since seconds, minutes and hours are all usual.
    """
    if not header.column or header.column.kind != "piece" or header.unit.name:
        return header
    if has_own_units(header) or any(header.name in other.unit_of for other in headers):
        return header
    if header.mapped:
        text = '"{value}" is a time with no unit:'
        remedy = "give one, as in {@map:{value}={column} seconds}."
        raise input_error("no-unit", text, remedy, column=header.name, value=header.text)
    return header.unread()


def _with_item(headers: list[Header]) -> list[Header]:
    """The headers, with a column of names as the item if there is no column of codes.

    With no column of codes, a name will do. A column that only counts the rows is none.
    """

    def counts_rows(header: Header) -> bool:
        return header.is_kept and list(header.samples) == [
            str(k + 1) for k in range(len(header.samples))
        ]

    free = {squash(header.text): k for k, header in enumerate(headers) if not header.mapped}
    place = next((free[name] for name in LAST_RESORT if name in free), None)
    if place is None or any(
        header.name == "item" and not counts_rows(header) for header in headers
    ):
        return headers
    headers = [header.unread() if header.name == "item" else header for header in headers]
    headers[place] = replace(headers[place].unread(), column=COLUMNS["item"])
    return headers


def _without_revenue(headers: list[Header]) -> list[Header]:
    """The headers, with "Sales" unread unless it is the only quantity and is whole."""
    several = sum(header.name == "quantity" for header in headers) > 1

    def is_money(header: Header) -> bool:
        is_vague = (
            header.name == "quantity" and not header.mapped and squash(header.text) == "sales"
        )
        return is_vague and (
            several or not all(re.fullmatch(r"-?\d+([.,]\d{3})*", cell) for cell in header.samples)
        )

    return [header.unread() if is_money(header) else header for header in headers]


def _with_date(headers: list[Header]) -> list[Header]:
    """The headers, with an unknown one read as the date if its values are dates."""
    if any(header.name in ("date", "due") for header in headers):
        return headers

    def is_dates(header: Header) -> bool:
        is_dated = [is_date(cell) and not cell.isdecimal() for cell in header.samples]
        is_free = header.is_unread and not header.mapped
        is_of_the_record = re.search(_NOT_OF_THE_SALE, squash(header.text))
        return is_free and not is_of_the_record and 2 * sum(is_dated) > len(is_dated)

    return [
        replace(header, column=DATE, is_kept=True) if is_dates(header) else header
        for header in headers
    ]


def _with_price(headers: list[Header], vocabulary: Vocabulary) -> list[Header]:
    """The headers, with a "Price" read as the unit cost if there is a price unit.

    A "Price" may be what customers pay. Beside a price unit, it is the stock's value.
    """
    names = {header.name for header in headers}
    if "price_unit" not in names or "unit_cost" in names:
        return headers
    guesses = (
        replace(vocabulary.guess(header.text), samples=header.samples, is_kept=True)
        for header in headers
    )
    pairs = zip(headers, guesses, strict=True)
    return [
        guess
        if guess.name == "unit_cost" and header.is_unread and not header.mapped and guess.is_numeric
        else header
        for header, guess in pairs
    ]


def _preferring_lines(headers: list[Header]) -> list[Header]:
    """The headers, with a document's own unread where its lines have such a column."""
    of_lines = {header.name for header in headers if header.column and child_field(header.text)}
    of_lines -= {column.name for column in MARKERS}  # An order's status holds beside its line's.
    return [
        header.unread()
        if header.name in of_lines and not (header.mapped or child_field(header.text))
        else header
        for header in headers
    ]


def _one_each(headers: list[Header], fixed: Collection[str]) -> tuple[list[Header], list[Notice]]:
    """The headers with only one for each column, or an error that asks which."""
    chosen: dict[str, Header] = {}
    notices = []
    for header in sorted(
        (header for header in headers if header.column and not header.is_marker),
        key=lambda header: (header.is_kept, header.rank if header.is_kept else 0),
    ):
        first = chosen.setdefault(header.name, header)
        if first is header:
            continue
        facts: dict[str, Any] = {"column": header.name, "value": header.text, "first": first.text}
        text = '"{first}" and "{value}" both mean {column}.'
        vital = header.name in (
            *REQUIRED,
            "piece_time",
            "quantity",
            "produced",
            "defective",
            "scrapped",
        )
        if not header.is_kept or (first.is_kept and vital and header.name not in fixed):
            raise input_error(
                "two-headers", text, "Remove one, or use {@map:{value}=ignore}.", **facts
            )
        if (
            header.name not in (*fixed, "description", "bin", "batch")
            and squash(first.text) != "priceunit"
        ):
            say = warning if first.is_kept and header.is_number else Notice
            notices.append(say("two-headers", text, "The first was read.", **facts))
    return [
        header if chosen.get(header.name, header) is header else header.unread()
        for header in headers
    ], notices


def _with_periods(
    headers: list[Header], schema: Schema, present: Collection[str]
) -> tuple[list[Header], list[Notice]]:
    """The headers with their periods marked, unless another column gives the demand."""
    has_amounts = any(name in present for name in QUANTITIES)
    fewest = 1 if schema.is_ledger and not has_amounts else 2
    marked = with_period_columns(headers, fewest) if schema.has_periods else headers
    names = [f'"{header.text}"' for header in marked if is_period(header)]
    if not names or (schema.is_ledger and has_amounts and ("date" in present or "due" in present)):
        return [header.unread() if header.name == "overdue" else header for header in headers], []
    if schema is ITEMS and "demand" in present:
        text = "The columns from {first} to {last} were not summed, since demand is given."
        return headers, [Notice("periods", text, first=names[0], last=names[-1])]
    return [header.unread() if header.name in QUANTITIES else header for header in marked], []


def described(headers: Sequence[Header]) -> list[Notice]:
    """Notices that say which headers were read as what, and which were not read."""
    periods = [header.text for header in headers if is_period(header)]
    read = [
        str(header)
        for header in headers
        if (squash(header.text) != squash(header.name) or header.unit)
        and not header.is_unread
        and header.text
        and not is_period(header)
    ]
    read += [f'"{periods[0]}" to "{periods[-1]}" as periods'] if periods else []
    passed = [str(header) for header in headers if header.is_unread and not header.is_filtered]
    signs = {
        sign for header in headers if header.column for sign in re.findall("[$€£¥]", header.text)
    }
    notices = []
    if read:
        notices.append(Notice("headers", "Read {value}.", value="; ".join(read), entries=read))
    if len(signs) > 1:
        text = "the headers name several currencies; none is converted."
        notices.append(warning("currencies", text))
    if passed:
        text = "Not read: {value}."
        notices.append(Notice("passed", text, value=", ".join(passed), entries=passed))
    return notices
