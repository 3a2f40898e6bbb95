"""A user's files as a catalogue."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import polars as pl

from lotwise.columns import FOR_ORDERS
from lotwise.errors import InputError, errors_in
from lotwise.files.paths import name_of
from lotwise.intake.assemble.conversion import in_own_units
from lotwise.intake.assemble.joins import joined
from lotwise.intake.assemble.keys import match_key, sure_match
from lotwise.intake.assemble.overrides import calendar_of, with_settings
from lotwise.intake.catalogue import Catalogue, catalogue_of
from lotwise.intake.headers.header import BUYERS, ITEMS, PRICE_LISTS, RUNS, SALES, TableKind
from lotwise.intake.headers.periods import is_period
from lotwise.intake.headers.vocabulary import Vocabulary
from lotwise.intake.item import Item, cells_of
from lotwise.intake.parse.units import squash
from lotwise.intake.parse.values import Quantity
from lotwise.intake.settings import Settings
from lotwise.intake.sheet.reading import open_grid, read_table, table_of
from lotwise.intake.table import Table, Texts
from lotwise.intake.tables.buyers import with_buyers
from lotwise.intake.tables.demand import sold_by_buyer, with_period_demand, with_sales
from lotwise.intake.tables.history import with_history
from lotwise.intake.tables.price_lists import as_breaks, is_price_list
from lotwise.intake.tables.sales import sales_of
from lotwise.model.arrays import ALL, Ints
from lotwise.notices import Notice, quoted, warning


def read_catalogue(source: Any, settings: Settings) -> Catalogue:
    """The source is a path, a stream, a frame, records, an Item or a list of Items."""
    own = with_period_demand(_named(_read_items(source, settings)), settings)
    joins = [
        _read(each, ITEMS, settings, f"joined table {k}") for k, each in enumerate(settings.join, 1)
    ]
    table, tables = joined(own, joins, settings), [own, *joins]
    if "plant" in own and "plant" in settings.overrides:
        text, remedy = "{@plant} renames the plant of every row, and picks none.", "Leave it out."
        table = table.noting(warning("plant-renamed", text, remedy))
    table = with_settings(table, settings, ["plant"])
    listed, sold = (
        None if settings.buyers is None else _read(settings.buyers, BUYERS, settings, "the buyers"),
        None,
    )
    if settings.sales is not None:
        tables.append(lines := _read(settings.sales, SALES, settings, "the sales"))
        with errors_in(lines.place):
            sales, found = sales_of(lines, settings), sure_match(table, lines)
            table = with_sales(table.noting(*_placed(lines)), sales, found, settings)
            if settings.buyers_from_sales or (
                settings.has_buyers and not (listed and "demand" in listed)
            ):
                sold = sold_by_buyer(sales, found, settings)
    if listed:
        tables.append(listed)
        table = table.noting(*_placed(listed))
    if listed or sold is not None:
        table = with_buyers(table, listed, sold, settings)
    if settings.history is not None:
        tables.append(runs := _read(settings.history, RUNS, settings, "the history"))
        with errors_in(runs.place):
            table = with_history(table.noting(*_placed(runs)), runs, settings.history_weights)
    forecast = None
    if settings.forecast is not None:
        tables.append(forecast := _read(settings.forecast, SALES, settings, "the forecast"))
        table = table.noting(*_placed(forecast))
    table = table.noting(*_repeated(table), *_unused(settings, tables))
    if not settings.only:
        return replace(catalogue_of(table, settings, may_idle=True), forecast=forecast)
    rows = _picked(table, settings.only)
    picked = catalogue_of(table.keep(rows), settings, may_idle=True)
    if settings.options.max_load is None and not settings.by_periods:
        return picked
    whole = replace(catalogue_of(table, settings, may_idle=True), forecast=forecast)
    return replace(picked, whole=(whole, rows))


def with_listed_buyers(item: Table, settings: Settings) -> Table:
    """For one item that came from no table."""
    item = in_own_units(item, calendar_of(item, settings)).without(*settings.overrides)
    listed = _read(settings.buyers, BUYERS, settings, "the buyers")
    if "item" not in item:
        item = item.filled("item", ALL, "1")
        listed = listed if np.ptp(listed.text("item").places) else listed.without("item")
    return with_buyers(item.noting(*_placed(listed)), listed, None, settings)


def _read(source: Any, kind: TableKind, settings: Settings, role: str) -> Table:
    place = name_of(source) or role
    if name_of(source) and [name_of(each) for each in settings.sources].count(place) > 1:
        place += f" ({role.removeprefix('the ')})"
    with errors_in(place):
        if kind is not ITEMS:
            return read_table(source, kind, settings, place)
        columns, prices = Vocabulary(ITEMS, settings.map), Vocabulary(PRICE_LISTS, settings.map)
        grid = open_grid(source, columns, settings, None)
        if is_price_list(grid, prices):
            return as_breaks(table_of(grid, prices, settings, place))
        table = table_of(grid, columns, settings, place)
        return with_period_demand(table, settings) if "item" in table else table


def _placed(table: Table) -> list[Notice]:
    return [each.found_in(table.place) for each in table.notices]


def _unused(settings: Settings, tables: Sequence[Table]) -> list[Notice]:
    """Settings that found nothing to act on."""
    headers = [each for table in tables for each in table.headers]
    if (
        (settings.start or settings.end)
        and settings.sales is None
        and not any(map(is_period, headers))
    ):
        text, remedy = (
            "{@from} and {@to} give the span of sales, but there are none:",
            "give {@sales}.",
        )
        raise InputError(Notice("unused", text, remedy))
    if settings.buyers_from_sales and settings.sales is None:
        raise InputError(Notice("unused", "{@buyers_from_sales} needs sales:", "give {@sales}."))
    notices = []
    if settings.together and not settings.has_buyers:
        notices.append(Notice("unused", "{@together} does nothing without {@buyers}."))
    if settings.history_weights and settings.history is None:
        notices.append(Notice("unused", "{@history_weights} does nothing without {@history}."))
    known = {
        squash(name) for each in headers for name in (each.text, each.text.rpartition(" (")[0])
    }
    for header in settings.map:
        if squash(header) not in known and settings.map[header].is_optional:
            continue
        if squash(header) not in known:
            text = '{@map} names "{value}", but the headers are {headers}.'
            listed = quoted(dict.fromkeys(each.text for each in headers if each.text))
            if settings.history is None:
                raise InputError(Notice("no-such-header", text, value=header, headers=listed))
            notices.append(warning("no-such-header", text, value=header, headers=listed))
        elif settings.map[header].name in FOR_ORDERS and not settings.by_periods:
            notices.append(Notice("unused", 'Only {@orders()} uses "{value}".', value=header))
        elif not any(
            each.mapped and squash(each.text).startswith(squash(header)) for each in headers
        ):
            text = '{@map} gives "{value}" the column {column}, which its table cannot have.'
            notices.append(warning("unused", text, value=header, column=settings.map[header].name))
    return notices


def _read_items(source: Any, settings: Settings) -> Table:
    distribution = np.array(None)
    source = [source] if isinstance(source, Item) else source
    if isinstance(source, list | tuple) and source and isinstance(source[0], Item):
        records, known = zip(*map(cells_of, source), strict=True)
        source = [
            {"item": None}
            | {k: str(v) if isinstance(v, Quantity) else v for k, v in record.items()}
            for record in records
        ]
        distribution = np.array(known) if any(known) else distribution
    table = read_table(source, ITEMS, settings, name_of(source), settings.sheet)
    return replace(table, distribution=distribution)


def _named(table: Table) -> Table:
    """An item with no name is called by its row's number."""
    names = table.text("item")
    if not names.empty.any():
        return table
    numbers = pl.int_range(1, table.size + 1, eager=True).cast(pl.String)
    return table.with_texts(item=Texts.of(names.series.fill_null(numbers), repeats=False))


def _repeated(table: Table) -> list[Notice]:
    """A code that stands twice at one plant."""
    hashes = np.sort(table.texts["item"].series.hash().to_numpy())
    if np.diff(hashes).all():  # Different hashes mean different codes.
        return []
    keys = pl.DataFrame({k: table.texts[k].series for k in ("item", "plant") if k in table})
    codes = keys.filter(keys.is_duplicated())["item"].unique(maintain_order=True).to_list()
    text = "several rows have the code {items}. Each is planned as an item of its own."
    remedy = "Keep one row for each item. If these are rows of sales, give {@sales} instead."
    return [warning("repeated-item", text, remedy, items=codes)] * bool(codes)


def _picked(table: Table, only: Sequence[str]) -> Ints:
    names = match_key(table.texts["item"].series)
    wanted = match_key(pl.Series(only).str.strip_chars()).to_list()
    for name in wanted:
        if name not in names:
            text = '{@item} "{value}" is not in the table, whose items start {first}.'
            raise InputError(Notice("no-such-item", text, value=name, first=quoted(names.head(5))))
    return names.is_in(wanted).arg_true().cast(pl.Int64).to_numpy()
