"""Open a path, a stream, bytes or a frame as a Sheet, by what it holds and not by its name."""

import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import polars as pl

from lotwise.errors import InputError
from lotwise.progress import Progress
from lotwise.tables import records
from lotwise.tables.delimited import read_delimited, refuse_other_text
from lotwise.tables.encoding import to_utf8
from lotwise.tables.headers import Vocabulary
from lotwise.tables.reading import Reading
from lotwise.tables.sheet import Sheet
from lotwise.tables.size import MOST_BYTES, within


def open_sheet(source: Any, reading: Reading, vocabulary: Vocabulary, progress: Progress) -> Sheet:
    if isinstance(source, pl.DataFrame | pl.LazyFrame):
        return records.read_polars(source.collect() if isinstance(source, pl.LazyFrame) else source)
    if hasattr(source, "iloc") and hasattr(source, "columns"):
        return records.read_pandas(source)
    if isinstance(source, list | tuple | Mapping):
        return records.read_records([source] if isinstance(source, Mapping) else source)
    progress("Reading", 0, 0)
    data = _contents(source)
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        from lotwise.tables.workbook import read_workbook

        return read_workbook(data, reading.sheet, vocabulary, progress)
    if data.startswith(b"PAR1") and b"\0" in data:
        return records.read_parquet(data)
    notes: list[str] = []
    data = to_utf8(data, reading.encoding, notes)
    if not re.search(rb"\S", data):
        raise InputError("The file is empty: export it again, or start from `lotwise template`.")
    refuse_other_text(data)
    fenced = re.fullmatch(rb"\s*```\w*\s(.*)```\s*", data, re.DOTALL)
    data = fenced[1] if fenced else data
    is_json = re.match(rb'\s*(\{\s*["}]|\[\s*([][{]|[\d", ]*\]\s*\Z))', data)
    sheet = (
        records.read_json(data) if is_json else read_delimited(data, vocabulary, reading.decimal)
    )
    sheet.notes += notes
    return sheet


def _contents(source: Any) -> bytes:
    if isinstance(source, str | os.PathLike):
        path = Path(source).expanduser()
        try:
            within(path.stat().st_size, MOST_BYTES, "bytes")
            if path.is_file():
                return path.read_bytes()
            with path.open("rb") as stream:
                return _contents(stream)
        except (OSError, ValueError) as error:
            if isinstance(error, InputError):
                raise
            reason = getattr(error, "strerror", error)
            raise InputError(f"Cannot read {path}: {reason}. Check the path.") from None
    if isinstance(source, bytes):
        return source
    if not hasattr(source, "read"):
        raise InputError(f"Cannot read a {type(source).__name__}: give a path or a data frame.")
    chunks, size = [], 0
    while chunk := source.read(1 << 24):
        chunks.append(chunk.encode() if isinstance(chunk, str) else chunk)
        size += len(chunk)
        within(size, MOST_BYTES, "bytes or more")
    return b"".join(chunks)
