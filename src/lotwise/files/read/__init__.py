"""Open a path, a stream, bytes or a frame as a Grid, by what it holds and not by its name."""

import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import polars as pl

from lotwise.errors import InputError, input_error
from lotwise.files.grid import Grid, HeaderGuide
from lotwise.files.paths import InMemory
from lotwise.files.read.delimited import read_delimited
from lotwise.files.read.encoding import to_utf8
from lotwise.files.read.frames import read_pandas, read_polars
from lotwise.files.read.json import read_json, read_records
from lotwise.files.read.parquet import read_parquet
from lotwise.files.size import MOST_BYTES, check_size
from lotwise.progress import Progress, silent


def read_grid(
    source: Any,
    guide: HeaderGuide,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    progress: Progress = silent,
) -> Grid:
    """The headers and cells of a source of any kind."""
    if isinstance(source, pl.DataFrame | pl.LazyFrame):
        return read_polars(source.collect() if isinstance(source, pl.LazyFrame) else source)
    if hasattr(source, "iloc") and hasattr(source, "columns"):
        return read_pandas(source)
    if isinstance(source, list | tuple | Mapping):
        return read_records([source] if isinstance(source, Mapping) else source)
    progress("Reading", 0, 0)
    data = contents(source)
    if is_workbook(data):
        from lotwise.files.read.workbook import read_workbook

        return read_workbook(data, sheet, guide, progress)
    if data.startswith(b"PAR1") and b"\0" in data:
        return read_parquet(data)
    data, notices = to_utf8(data, encoding)
    if not re.search(rb"\S", data):
        raise input_error(
            "empty", "The file is empty:", "export it again, or start from {@template()}."
        )
    _refuse_other_text(data)
    fenced = re.fullmatch(rb"\s*```\w*\s(.*)```\s*", data, re.DOTALL)
    data = fenced[1] if fenced else data
    is_json = re.match(rb'\s*(\{\s*["}]|\[\s*([][{]|[\d", ]*\]\s*\Z))', data)
    grid = read_json(data) if is_json else read_delimited(data, guide, decimal)
    return grid.with_notices(*notices)


def _refuse_other_text(data: bytes) -> None:
    """Raise an error for a file that looks like a table to a person, but is not read."""
    start = data[:2000].lstrip().lower()
    if start.startswith((b"<?xml", b"<html", b"<!doctype", b"<table", b"mime-version")):
        raise InputError(
            "The file is a web page or XML, whatever its name says: "
            "open it in a spreadsheet and save it as .xlsx or CSV."
        )
    if start.startswith(b"%pdf") or len(re.findall(rb"[\x01-\x08\x0e-\x19]", start)) > 10:
        raise InputError(
            "The file is not a table: save it as CSV, .xlsx, .xlsb, .xls, .ods, Parquet or JSON."
        )


def is_workbook(data: bytes) -> bool:
    """Whether the bytes begin as a zipped or an old Excel workbook does."""
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def contents(source: Any) -> bytes:
    """The bytes of a path, a stream or an upload, within the limit on size."""
    if isinstance(source, str | os.PathLike):
        path = Path(source).expanduser()
        try:
            check_size(path.stat().st_size, MOST_BYTES, "bytes")
            if path.is_file():
                return path.read_bytes()
            with path.open("rb") as stream:
                return contents(stream)
        except (OSError, ValueError) as error:
            if isinstance(error, InputError):
                raise
            reason = getattr(error, "strerror", error)
            is_from_windows = os.sep == "/" and "\\" in str(path)
            remedy = "Write / between its folders" if is_from_windows else "Check the path"
            raise InputError(f"Cannot read {path}: {reason}. {remedy}.") from None
    if isinstance(source, bytes | InMemory):
        return source if isinstance(source, bytes) else source.data
    if not hasattr(source, "read"):
        raise InputError(f"Cannot read a {type(source).__name__}: give a path or a data frame.")
    chunks, size = [], 0
    while chunk := source.read(1 << 24):
        chunks.append(chunk.encode() if isinstance(chunk, str) else chunk)
        size += len(chunk)
        check_size(size, MOST_BYTES, "bytes or more")
    return b"".join(chunks)
