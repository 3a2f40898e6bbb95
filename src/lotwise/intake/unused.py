"""Settings that find nothing to act on. None of them is passed over in silence."""

from collections.abc import Iterable, Sequence
from itertools import chain

from lotwise.columns import FOR_ORDERS
from lotwise.errors import InputError, input_error
from lotwise.intake.headers.header import Header
from lotwise.intake.headers.periods import is_period
from lotwise.intake.kinds import SCOPES, Tables, kind_named
from lotwise.intake.parse.units import squash
from lotwise.intake.settings import Settings
from lotwise.notices import Notice, OptionNames, quoted, warning


def unused_settings(settings: Settings, tables: Tables) -> list[Notice]:
    """Notices for such settings, or an error where the plan would not be the one asked for."""
    has_periods = any(map(is_period, _headers(tables, "")))
    if (settings.start or settings.end) and not tables["sales"] and not has_periods:
        text = "{@from} and {@to} give the span of sales, but there are none:"
        raise input_error("unused", text, "give {@sales}.")
    if settings.buyers_from_sales and not tables["sales"]:
        raise input_error("unused", "{@buyers_from_sales} needs sales:", "give {@sales}.")
    _require_lookups_used(settings, tables)
    notices = []
    if settings.together and not settings.has_buyers:
        notices.append(Notice("unused", "{@together} does nothing without {@buyers}."))
    if settings.history_weights and not tables["history"]:
        notices.append(Notice("unused", "{@history_weights} does nothing without {@history}."))
    for key in settings.where:
        notices += _about_filter(key, settings, tables)
    for key in settings.map:
        notices += _about_map(key, settings, tables)
    return notices


def _headers(tables: Tables, kind: str) -> list[Header]:
    """The headers of all tables of one kind, or of all for "". A lookup's are among the others."""
    chosen = chain(*tables.values()) if kind in ("", "lookup") else tables.get(kind, ())
    return [header for table in chosen for header in table.headers]


def _is_among(header: str, texts: Iterable[str]) -> bool:
    """Whether a setting's header is one of these, which may have gained a unit in brackets."""
    return any(squash(header) in (squash(text), squash(text.rpartition(" (")[0])) for text in texts)


def _is_for_another_command(key: str, settings: Settings) -> bool:
    kind, header = SCOPES.split(key)
    if kind == "lookup":  # Its columns may go to a table that is not read.
        listed = (text for grid in settings.lookups.values() for text in grid.headers)
        return bool(settings.headers_elsewhere) and _is_among(header, listed)
    if kind:
        return kind_named(kind).stage == "orders" and not settings.by_periods
    return _is_among(header, settings.headers_elsewhere)


def _no_such_header(option: str, key: str, headers: Sequence[Header]) -> Notice:
    kind, header = SCOPES.split(key)
    listed = quoted(dict.fromkeys(header.text for header in headers if header.text))
    text = '{option} names "{value}", but the headers are {headers}.'
    if kind:
        found = "their headers are {headers}" if headers else "no such table is read"
        text = '{option} names "{value}" for the {kind}, but ' + found + "."
    named = OptionNames([option])
    return Notice("no-such-header", text, option=named, value=header, headers=listed, kind=kind)


def _about_filter(key: str, settings: Settings, tables: Tables) -> list[Notice]:
    kind, header = SCOPES.split(key)
    headers = _headers(tables, kind)
    if _is_among(header, (other.text for other in headers if other.is_filtered)):
        return []
    if _is_for_another_command(key, settings):
        return [Notice("unused", 'Only {@orders()} uses "{value}".', value=header)]
    raise InputError(_no_such_header("where", key, headers))


def _about_map(key: str, settings: Settings, tables: Tables) -> list[Notice]:
    (kind, header), name = SCOPES.split(key), settings.map[key].name
    headers = _headers(tables, kind)
    if not _is_among(header, (other.text for other in headers)):
        if _is_for_another_command(key, settings):
            return []
        notice = _no_such_header("map", key, headers)
        if not tables["history"]:
            raise InputError(notice)
        notice.is_warning = True
        return [notice]
    if name in FOR_ORDERS and not settings.by_periods:
        return [Notice("unused", 'Only {@orders()} uses "{value}".', value=header)]
    is_used = any(
        other.mapped and squash(other.text).startswith(squash(header)) for other in headers
    )
    if is_used or _is_for_another_command(key, settings):
        return []
    text = '{@map} gives "{value}" the column {column}, which its table cannot have.'
    return [warning("unused", text, value=header, column=name)]


def _require_lookups_used(settings: Settings, tables: Tables) -> None:
    notices = (notice for table in chain(*tables.values()) for notice in table.notices)
    used = {notice.facts["table"] for notice in notices if notice.kind == "looked-up"}
    for place, grid in settings.lookups.items():
        if place not in used and not _is_among(grid.headers[0], settings.headers_elsewhere):
            raise input_error(
                "unused", 'No table has a column "{header}" with its values:',
                "put the column to match on first, under the header that the lines have for it.",
                header=grid.headers[0],
            ).found_in(place)  # fmt: skip
