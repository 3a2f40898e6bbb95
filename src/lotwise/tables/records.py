"""Tables that come with their types: JSON, Parquet, and Polars and pandas frames."""

import io
import json
from collections.abc import Mapping, Sequence
from typing import Any

import polars as pl

from lotwise.errors import InputError
from lotwise.tables.sheet import Sheet, cell_text, frame_of
from lotwise.tables.size import MOST_COLUMNS, MOST_JSON_BYTES, MOST_ROWS, within


def read_json(data: bytes) -> Sheet:
    """An array of objects, an object that holds one, one object, or an object on each line."""
    within(len(data), MOST_JSON_BYTES, "bytes of JSON")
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


def read_records(records: Sequence[Any]) -> Sheet:
    if not all(isinstance(record, Mapping) for record in records):
        raise InputError('Give an object for each item, as in [{"demand": 3400, ...}].')
    keys = list(dict.fromkeys(key for record in records for key in record))
    within(len(keys), MOST_COLUMNS, "columns")
    try:
        rows = [[_json_cell(record.get(key)) for key in keys] for record in records]
        return Sheet([str(key).encode().decode() for key in keys], frame_of(rows, len(keys)))
    except UnicodeError:
        raise InputError("The JSON holds half of a \\u surrogate pair: mend that text.") from None


def _json_cell(value: object) -> str | None:
    if isinstance(value, list | dict):
        return json.dumps(value, ensure_ascii=False, default=str)
    return cell_text(value)


def read_parquet(data: bytes) -> Sheet:
    try:
        rows = pl.scan_parquet(io.BytesIO(data)).select(pl.len()).collect().item()
        within(rows, MOST_ROWS, "rows")
        return read_polars(pl.read_parquet(io.BytesIO(data)))
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError) as error:
        raise InputError(f"The Parquet file is damaged ({error}): export it again.") from None


def read_polars(frame: pl.DataFrame) -> Sheet:
    return Sheet(frame.columns, pl.DataFrame([_simple(column) for column in frame]))


def _simple(column: pl.Series) -> pl.Series:
    """A column that every output format can hold."""
    kind = column.dtype
    if kind == pl.Float32:  # Through text, so that 0.1 stays 0.1.
        return column.cast(pl.String).cast(pl.Float64)
    if kind in (pl.Categorical, pl.Enum, pl.Null):
        return column.cast(pl.String)
    if kind.is_nested() or kind in (pl.Binary, pl.Object, pl.Duration, pl.Time):
        return pl.Series(column.name, [_json_cell(value) for value in column.to_list()], pl.String)
    return column


def read_pandas(frame: Any) -> Sheet:
    """NaN is an empty cell, as it is in pandas. A named index counts as columns."""
    if any(name is not None and name not in frame.columns for name in frame.index.names):
        frame = frame.reset_index()
    columns = []
    for k, (_, column) in enumerate(frame.items()):
        values = column.to_numpy()
        if values.dtype.kind in "fiu":
            columns.append(_simple(pl.Series(f"c{k}", values, nan_to_null=True)))
        else:
            pairs = zip(column.tolist(), column.isna().tolist(), strict=True)
            cells = [None if empty else _json_cell(value) for value, empty in pairs]
            columns.append(pl.Series(f"c{k}", cells, pl.String))
    return Sheet([str(name) for name in frame.columns], pl.DataFrame(columns))
