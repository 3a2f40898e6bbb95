"""JSON, and the lists of dicts that it gives."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

from lotwise.errors import InputError
from lotwise.files.cells import Cell, cell_of, frame_of
from lotwise.files.grid import Grid
from lotwise.files.size import MOST_COLUMNS, MOST_JSON_BYTES, check_size


def read_json(data: bytes) -> Grid:
    """JSON text as a grid.

    An array of objects, an object that holds one, one object, or an object on each line.
    """
    check_size(len(data), MOST_JSON_BYTES, "bytes of JSON")
    decoder = json.JSONDecoder(parse_constant=str, object_pairs_hook=_without_repeats)
    text = data.decode()
    try:
        try:
            value = decoder.decode(text)
        except json.JSONDecodeError as error:
            if not error.msg.startswith("Extra data"):
                raise
            value = [decoder.decode(line) for line in text.split("\n") if line.strip()]
    except (ValueError, RecursionError) as error:
        raise InputError(f"The JSON cannot be read: {error}.") from None
    if isinstance(value, dict):
        lists = [part for part in value.values() if isinstance(part, list) and part]
        tables = [part for part in lists if isinstance(part[0], dict)]
        if len(tables) == 1:
            value = tables[0]
        elif len(lists) == len(value) and len(set(map(len, lists))) == 1:
            value = [dict(zip(value, row, strict=True)) for row in zip(*lists, strict=True)]
        else:
            value = [value]
    return read_records(value)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    record = dict(pairs)
    if len(record) < len(pairs):
        keys = [key for key, _ in pairs]
        raise ValueError(f'"{max(keys, key=keys.count)}" stands twice in one object; keep one')
    return record


def read_records(records: Sequence[Any]) -> Grid:
    """A list of dicts as a grid, with a header for each key."""
    if not all(isinstance(record, Mapping) for record in records):
        raise InputError('Give an object for each item, as in [{"demand": 3400, ...}].')
    keys = list(dict.fromkeys(key for record in records for key in record))
    check_size(len(keys), MOST_COLUMNS, "columns")
    try:
        rows = [[nested_cell(record.get(key)) for key in keys] for record in records]
        return Grid([str(key).encode().decode() for key in keys], frame_of(rows, len(keys)))
    except UnicodeError:
        raise InputError("The JSON holds half of a \\u surrogate pair: mend that text.") from None


def nested_cell(value: object) -> Cell:
    """A Python value as a cell. A list or a dict becomes its JSON."""
    if isinstance(value, list | dict):
        return json.dumps(value, ensure_ascii=False, default=str)
    return cell_of(value)
