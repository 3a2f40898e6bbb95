"""What a source is called."""

import os
import re
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class InMemory:
    """A file that came with its name, which is never looked for on the disk."""

    name: str
    data: bytes = field(repr=False)
    sheet: str | None = None

    def __str__(self) -> str:
        return self.name if self.sheet is None else f"{self.name}#{self.sheet}"


def path_and_sheet(text: str) -> tuple[str, str | None]:
    """The path and the sheet in a text such as "book.xlsx#Sheet"."""
    named = re.fullmatch(r"(?is)(.+?\.(?:xls[xmb]?|ods))#(.+)", text)
    return (named[1], named[2]) if named else (text, None)


def split_sheet(source: Any) -> tuple[Any, str | None]:
    """A source and the sheet that it names after a #, unless a file has that very name."""
    if isinstance(source, InMemory):
        return replace(source, sheet=None), source.sheet
    if not isinstance(source, str | os.PathLike):
        return source, None
    path, sheet = path_and_sheet(os.fspath(source))
    return (source, None) if sheet is None or os.path.lexists(source) else (path, sheet)


def name_of(source: Any) -> str:
    """A source's file name for a notice, or "" if it has none."""
    source = str(source) if isinstance(source, InMemory) else source
    return Path(source).name if isinstance(source, str | os.PathLike) else ""
