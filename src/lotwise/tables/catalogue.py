"""A user's table as items to plan, with the flags, defaults and history applied."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import polars as pl

from lotwise.columns import COLUMNS, NUMBERS, rivals
from lotwise.errors import InputError, RefusedError
from lotwise.model.arrays import Ints, Mask, Objects
from lotwise.notices import LIBRARY, Notice
from lotwise.planning.assumptions import default_notes, require_columns
from lotwise.planning.distributions import History
from lotwise.planning.items import Items
from lotwise.planning.policy_names import policy_code, unknown_policy
from lotwise.progress import Progress, silent
from lotwise.tables.headers import Header, Vocabulary, squash
from lotwise.tables.history import RUN_COLUMNS, add_history
from lotwise.tables.reading import Reading
from lotwise.tables.sheet import match_key
from lotwise.tables.sources import open_sheet
from lotwise.tables.table import Table, read_table, rework_rate_error
from lotwise.tables.units import factor

_CALENDAR = ("days_per_year", "hours_per_day")
_ZERO_IS_NONE = ("max_lot", "lot_multiple", "max_shipment", "max_cycle_days", "current_lot")


@dataclass(frozen=True)
class Catalogue:
    """`table` keeps what the arrays in `items` cannot: text, unread cells and other columns."""

    items: Items
    table: Table

    @property
    def names(self) -> pl.Series:
        return self.table.texts["item"]

    @property
    def notes(self) -> list[str]:
        return self.table.notes


def read_catalogue(
    source: Any, reading: Reading, progress: Progress = silent, distribution: Objects | None = None
) -> Catalogue:
    """`distribution` has, for each row, None or a distribution that no column can express."""
    runs_only = RUN_COLUMNS.keys() - COLUMNS.keys() if reading.history is not None else ()
    mapping = {header: name for header, name in reading.map.items() if name not in runs_only}
    vocabulary = Vocabulary(mapping=mapping)
    sheet = open_sheet(source, reading, vocabulary, progress)
    if reading.history is None:
        _check_mapping(mapping, sheet.headers)
    for text in sheet.headers:
        header = vocabulary.read(text)
        if header.column == COLUMNS["rework_rate"] and header.unit.unknown == "percent":
            raise rework_rate_error(text)
    table = read_table(sheet, reading, vocabulary)
    del sheet  # Its text is large, and no longer needed.
    table.notes[:0] = _header_notes(table.headers)
    return _catalogue(table, reading, distribution)


def preview(source: Any, reading: Reading, progress: Progress) -> tuple[list[Header], pl.DataFrame]:
    """Each header on its own, and the cells, for a table that cannot be read as a whole."""
    vocabulary = Vocabulary(mapping=reading.map)
    sheet = open_sheet(source, reading, vocabulary, progress)
    headers = (vocabulary.read(text) for text in sheet.headers)
    return [Header(each.text) if each.unit.unknown else each for each in headers], sheet.cells


def _catalogue(table: Table, reading: Reading, distribution: Objects | None) -> Catalogue:
    if "item" not in table.texts or table.texts["item"].null_count():
        numbers = pl.int_range(1, table.size + 1, eager=True).cast(pl.String)
        table.texts["item"] = table.texts.get("item", numbers).fill_null(numbers)
    _apply(table, reading, _CALENDAR)
    _convert_units(table, reading)
    if reading.history is not None:
        add_history(table, reading)
    _apply(table, reading, [name for name in COLUMNS if name not in _CALENDAR])
    if reading.only:
        rows = _picked(table, reading)
        table, distribution = table.keep(rows), None if distribution is None else distribution[rows]
    items = Items(table.size, table.numbers)
    if distribution is not None and not reading.overrides_defects:
        items = replace(items, distribution=distribution)
    if "defect_history" in table.texts:
        items = replace(items, distribution=_histories(table, items))
    policy, current = _policies(table, "policy", 0), _policies(table, "current_policy", -1)
    items = replace(items, policy=policy, current_policy=current, faults=_faults(table))
    unknown = ", ".join(str(each) for each in table.headers if each.text and not each.column)
    warnings = "".join(f" {note}" for note in table.notes if note.startswith("Warning"))
    hint = f' If one of {unknown} holds it, use --map "HEADER=column".' if unknown else ""
    require_columns(
        items, *[Notice("hint", "{value}", value=(hint + warnings).strip())] * bool(hint + warnings)
    )
    named = "policy" in table.texts and not table.texts["policy"].null_count()
    table.notes += [each.worded(LIBRARY) for each in default_notes(items, named)]
    return Catalogue(items, table)


def _check_mapping(mapping: Mapping[str, str], headers: list[str]) -> None:
    for header in mapping:
        if squash(header) not in map(squash, headers):
            listed = ", ".join(f'"{text}"' for text in headers if text)
            raise InputError(f'--map names "{header}", but the headers are {listed}.')


def _header_notes(headers: list[Header]) -> list[str]:
    read = [str(each) for each in headers if each.column and each.text != each.column.name]
    passed = [str(each) for each in headers if each.text and not each.column]
    notes = [f"Read {'; '.join(read)}."] if read else []
    signs = {sign for each in headers if each.column for sign in re.findall("[$€£¥]", each.text)}
    if len(signs) > 1:
        notes.append("Warning: the headers name several currencies; none is converted.")
    return notes + ([f"Passed through: {', '.join(passed)}."] if passed else [])


@np.errstate(all="ignore")  # A calendar that makes no sense is refused later, row by row.
def _convert_units(table: Table, reading: Reading) -> None:
    calendar = Items(table.size, table.numbers)
    for header in table.headers:
        column = header.column
        if not column or column.kind == "text" or column.name in reading.overrides:
            continue
        values = table.numbers[column.name]
        if header.unit.name:
            values = values * factor(header.text, column, header.unit.name, calendar)
        if (
            header.unit.name == "day"
            and column.kind != "days"
            and not calendar.has("days_per_year").all()
        ):
            table.notes.append(
                f'Warning: "{header.text}" was taken over 365 days. '
                "If it counts working days, give --days-per-year."
            )
        if column.name in _ZERO_IS_NONE and (zero := values == 0).any():
            values = np.where(zero, np.nan, values)
            table.notes.append(f"{column.name} is 0 for {zero.sum():,} item(s), read as none.")
        table.numbers[column.name] = values


def _apply(table: Table, reading: Reading, names: Any) -> None:
    """Put in the overrides, and then the defaults, for these columns."""
    for name in [name for name in reading.overrides if name in names]:
        gone = [name, *(rival for rival in rivals(name) if rival not in reading.overrides)]
        for each in gone:
            table.numbers.pop(each, None)
            table.texts.pop(each, None)
        table.unread = table.unread.filter(~pl.col("column").is_in(gone))
        _fill(table, name, reading.overrides[name], np.ones(table.size, bool))
    for name in [name for name in reading.defaults if name in names]:
        said = [name, *rivals(name)]
        empty = np.ones(table.size, bool)
        for each in said:
            if each in table.numbers:
                empty &= np.isnan(table.numbers[each])
            elif each in table.texts:
                empty &= table.texts[each].is_null().to_numpy()
        empty[table.unread.filter(pl.col("column").is_in(said))["row"].to_numpy()] = False
        if empty.any():
            value = reading.defaults[name]
            _fill(table, name, value, empty)
            shown = f"{value:.10g}" if name in NUMBERS else value
            table.notes.append(f"Filled {name} = {shown} for {empty.sum():,} item(s).")


def _fill(table: Table, name: str, value: Any, rows: Mask) -> None:
    if name in NUMBERS:
        table.numbers[name] = np.where(rows, value, table.numbers.get(name, np.nan))
    else:
        before = table.texts.get(name, pl.lit(None, pl.String))
        filled = pl.when(pl.Series(rows)).then(pl.lit(value)).otherwise(before)
        table.texts[name] = pl.select(filled).to_series()


def _picked(table: Table, reading: Reading) -> Ints:
    names = match_key(table.texts["item"])
    wanted = match_key(pl.Series(reading.only).str.strip_chars()).to_list()
    for name in wanted:
        if name not in names:
            some = ", ".join(f'"{each}"' for each in names.head(5))
            raise InputError(f'--item "{name}" is not in the table, whose items start {some}.')
    return names.is_in(wanted).arg_true().cast(pl.Int64).to_numpy()


def _policies(table: Table, column: str, default: int) -> Ints:
    if column not in table.texts:
        return np.array(default)
    names = table.texts[column]
    codes = {name: policy_code(name) for name in names.drop_nulls().unique()}
    if unknown := {
        k: unknown_policy(column, k).worded(LIBRARY) for k, code in codes.items() if code is None
    }:
        rows = names.is_in(list(unknown)).arg_true()
        reason = pl.col("cell").replace_strict(unknown)
        table.refuse(rows.to_numpy(), column, reason, cell=names.gather(rows))
    known = {name: code for name, code in codes.items() if code is not None}
    if not known:
        return np.array(default)
    return names.replace_strict(known, default=default, return_dtype=pl.Int8).to_numpy()


def _histories(table: Table, items: Items) -> Objects:
    found = np.array(np.broadcast_to(items.distribution, table.size))
    cells = table.texts["defect_history"]
    rows = cells.is_not_null().arg_true()
    faults = {}
    for row, text in zip(rows, cells.gather(rows), strict=True):
        try:
            found[row] = History.from_text(text)
        except RefusedError as error:
            faults[row] = str(error)
    if faults:
        reasons = pl.Series(list(faults.values()))
        table.refuse(np.array(list(faults)), "defect_history", pl.col("why"), why=reasons)
    if len(rows):
        table.notes.append(f"Past runs give the defect rates of {len(rows):,} item(s).")
    return found


def _faults(table: Table) -> dict[str, Objects]:
    if not table.unread.height:
        return {}
    by_row = table.unread.group_by("row").agg(pl.col("reason").str.join(" "))
    faults = np.full(table.size, None)
    faults[by_row["row"].to_numpy()] = [
        Notice("unreadable", "{value}", value=each) for each in by_row["reason"]
    ]
    return {"": faults}
