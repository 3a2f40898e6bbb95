"""A user's files as a catalogue."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import polars as pl

from lotwise.errors import InputError
from lotwise.intake.catalogue import Catalogue, catalogue_of
from lotwise.intake.conversion import in_own_units
from lotwise.intake.header import ITEMS, Header
from lotwise.intake.headers import with_samples
from lotwise.intake.history import with_history
from lotwise.intake.item import Item, cells_of
from lotwise.intake.keys import match_key
from lotwise.intake.overrides import calendar_of
from lotwise.intake.reading import open_grid, read_table
from lotwise.intake.settings import Settings
from lotwise.intake.table import Table, Texts
from lotwise.intake.units import squash
from lotwise.intake.values import Quantity
from lotwise.intake.vocabulary import Vocabulary
from lotwise.model.arrays import Ints
from lotwise.notices import Notice, quoted, warning


def read_catalogue(source: Any, settings: Settings) -> Catalogue:
    """The source is a path, a stream, a frame, records, an Item or a list of Items."""
    table = _named(_read_items(source, settings))
    table = in_own_units(table.without(*settings.overrides), calendar_of(table, settings))
    if settings.history is not None:
        table = with_history(table, settings)
    if settings.only:
        table = table.keep(_picked(table, settings.only))
    return catalogue_of(table, settings, may_idle=True)


def preview(source: Any, settings: Settings) -> list[Header]:
    """Each header on its own, for a table that cannot be read as a whole."""
    vocabulary = Vocabulary(ITEMS, settings.map)
    grid = open_grid(source, vocabulary, settings, settings.sheet)
    headers = with_samples([vocabulary.read(text) for text in grid.headers], grid)
    return [each.unread() if each.unit.unknown else each for each in headers]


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
    table = read_table(source, ITEMS, settings, settings.sheet)
    if settings.history is None:
        _check_mapping(settings.map, [each.text for each in table.headers])
    notices = [*_header_notices(table.headers), *table.notices]
    return replace(table, distribution=distribution, notices=notices)


def _named(table: Table) -> Table:
    """An item with no name is called by its row's number."""
    names = table.text("item")
    if not names.empty.any():
        return table
    numbers = pl.int_range(1, table.size + 1, eager=True).cast(pl.String)
    return table.with_texts(item=Texts.of(names.series.fill_null(numbers), repeats=False))


def _check_mapping(mapping: Iterable[str], headers: list[str]) -> None:
    for header in mapping:
        if squash(header) not in map(squash, headers):
            text = '{@map} names "{value}", but the headers are {headers}.'
            listed = quoted(filter(None, headers))
            raise InputError(Notice("no-such-header", text, value=header, headers=listed))


def _header_notices(headers: Sequence[Header]) -> list[Notice]:
    read = [str(each) for each in headers if each.column and each.text != each.column.name]
    passed = [str(each) for each in headers if each.text and not each.column]
    signs = {sign for each in headers if each.column for sign in re.findall("[$€£¥]", each.text)}
    currencies = warning("currencies", "the headers name several currencies; none is converted.")
    return [
        *[Notice("headers", "Read {value}.", value="; ".join(read))] * bool(read),
        *[currencies] * (len(signs) > 1),
        *[Notice("passed", "Passed through: {value}.", value=", ".join(passed))] * bool(passed),
    ]


def _picked(table: Table, only: Sequence[str]) -> Ints:
    names = match_key(table.texts["item"].series)
    wanted = match_key(pl.Series(only).str.strip_chars()).to_list()
    for name in wanted:
        if name not in names:
            text = '{@item} "{value}" is not in the table, whose items start {first}.'
            raise InputError(Notice("no-such-item", text, value=name, first=quoted(names.head(5))))
    return names.is_in(wanted).arg_true().cast(pl.Int64).to_numpy()
