"""A user's files as a catalogue."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import Any

import numpy as np
import polars as pl

from lotwise.columns import FOR_ORDERS
from lotwise.errors import errors_in, input_error
from lotwise.files.paths import name_of
from lotwise.intake.assemble.conversion import in_own_units
from lotwise.intake.assemble.joins import joined
from lotwise.intake.assemble.keys import match_key
from lotwise.intake.assemble.overrides import calendar_of, with_settings
from lotwise.intake.catalogue import Catalogue, catalogue_of
from lotwise.intake.headers.periods import is_period
from lotwise.intake.kinds import Tables, kind_named, table_kinds
from lotwise.intake.parse.units import squash
from lotwise.intake.settings import Settings
from lotwise.intake.sheet.reading import read_table
from lotwise.intake.table import Table
from lotwise.intake.tables.buyers import with_buyers
from lotwise.intake.tables.items import read_items
from lotwise.intake.tables.join import read_join
from lotwise.model.arrays import ALL, Ints
from lotwise.notices import Notice, OptionNames, quoted, warning


def read_catalogue(source: Any, settings: Settings) -> Catalogue:
    """The items and all the other tables of a call, as one catalogue.

    The source is a path, a stream, a frame, records, an Item or a list of Items.
    """
    tables = {"items": [read_items(source, settings)], "join": _read("join", settings)}
    table = joined(tables["items"][0], tables["join"], settings)
    if "plant" in tables["items"][0] and "plant" in settings.overrides:
        text, remedy = "{@plant} renames the plant of every row, and picks none.", "Leave it out."
        table = table.with_notices(warning("plant-renamed", text, remedy))
    table = with_settings(table, settings, ["plant"])
    for kind in table_kinds("catalogue", "orders"):
        tables[kind.name] = _read(kind.name, settings)
        table = kind.add_to(_with_notices_of(tables[kind.name], table), tables, settings)
    table = table.with_notices(*_repeated(table), *_unused(settings, tables))
    if not settings.only:
        return replace(catalogue_of(table, settings, may_idle=True), tables=tables)
    rows = _picked(table, settings.only)
    picked = catalogue_of(table.keep(rows), settings, may_idle=True)
    if settings.options.max_load is None and not settings.by_periods:
        return picked
    whole = replace(catalogue_of(table, settings, may_idle=True), tables=tables)
    return replace(picked, whole=(whole, rows))


def with_listed_buyers(item: Table, settings: Settings) -> Table:
    """A single item that came from no file, with the buyers that the settings name."""
    item = in_own_units(item, calendar_of(item, settings)).without(*settings.overrides)
    (listed,) = _read("buyers", settings)
    if "item" not in item:
        item = item.filled("item", ALL, "1")
        listed = listed if np.ptp(listed.text("item").places) else listed.without("item")
    return with_buyers(_with_notices_of([listed], item), listed, None, settings)


def _read(name: str, settings: Settings) -> list[Table]:
    """The call's tables of one kind."""
    kind, tables = kind_named(name), []
    for number, source in enumerate(settings.tables.get(name, ()), 1):
        if kind.stage == "orders" and not settings.by_periods:
            text = "Only {@orders()} uses {option}:"
            raise input_error("unused", text, "leave it out.", option=OptionNames([name]))
        role = (
            f"{'joined' if name == 'join' else name} table {number}" if kind.is_repeatable else name
        )
        place = name_of(source) or (role if kind.is_repeatable else f"the {role}")
        if [name_of(other) for other in settings.sources].count(place) > 1:
            place += f" ({role})"
        with errors_in(place):
            read = read_join if name == "join" else partial(read_table, schema=kind.schema)
            tables.append(read(source, settings=settings, place=place))
    return tables


def _with_notices_of(tables: Sequence[Table], items: Table) -> Table:
    """The items' table, with what was noticed in reading these other tables."""
    return items.with_notices(*(n.found_in(table.place) for table in tables for n in table.notices))


def _unused(settings: Settings, tables: Tables) -> list[Notice]:
    """Notices or an error for the settings that found nothing to act on."""
    headers = [header for table in chain(*tables.values()) for header in table.headers]
    if (
        (settings.start or settings.end)
        and not tables["sales"]
        and not any(map(is_period, headers))
    ):
        text = "{@from} and {@to} give the span of sales, but there are none:"
        raise input_error("unused", text, "give {@sales}.")
    if settings.buyers_from_sales and not tables["sales"]:
        raise input_error("unused", "{@buyers_from_sales} needs sales:", "give {@sales}.")
    notices = []
    if settings.together and not settings.has_buyers:
        notices.append(Notice("unused", "{@together} does nothing without {@buyers}."))
    if settings.history_weights and not tables["history"]:
        notices.append(Notice("unused", "{@history_weights} does nothing without {@history}."))
    known = {squash(header.text) for header in headers}
    known |= {squash(header.text.rpartition(" (")[0]) for header in headers}
    for header in settings.map:
        if squash(header) not in known and settings.map[header].is_optional:
            continue
        if squash(header) not in known:
            text = '{@map} names "{value}", but the headers are {headers}.'
            listed = quoted(dict.fromkeys(header.text for header in headers if header.text))
            if not tables["history"]:
                raise input_error("no-such-header", text, value=header, headers=listed)
            notices.append(warning("no-such-header", text, value=header, headers=listed))
        elif settings.map[header].name in FOR_ORDERS and not settings.by_periods:
            notices.append(Notice("unused", 'Only {@orders()} uses "{value}".', value=header))
        elif not any(
            other.mapped and squash(other.text).startswith(squash(header)) for other in headers
        ):
            text = '{@map} gives "{value}" the column {column}, which its table cannot have.'
            notices.append(warning("unused", text, value=header, column=settings.map[header].name))
    return notices


def _repeated(table: Table) -> list[Notice]:
    """A warning if a code stands twice at one plant."""
    hashes = np.sort(table.texts["item"].series.hash().to_numpy())
    if np.diff(hashes).all():  # The usual case, seen in a tenth of the time that the codes take.
        return []
    keys = pl.DataFrame(
        {name: table.texts[name].series for name in ("item", "plant") if name in table}
    )
    codes = keys.filter(keys.is_duplicated())["item"].unique(maintain_order=True).to_list()
    text = "several rows have the code {items}. Each is planned as an item of its own."
    remedy = "Keep one row for each item. If these are rows of sales, give {@sales} instead."
    return [warning("repeated-item", text, remedy, items=codes)] if codes else []


def _picked(table: Table, only: Sequence[str]) -> Ints:
    """The rows of the items with these codes."""
    names = match_key(table.texts["item"].series)
    wanted = match_key(pl.Series(only).str.strip_chars()).to_list()
    for name in wanted:
        if name not in names:
            text = '{@item} "{value}" is not in the table, whose items start {first}.'
            raise input_error("no-such-item", text, value=name, first=quoted(names.head(5)))
    return names.is_in(wanted).arg_true().cast(pl.Int64).to_numpy()
