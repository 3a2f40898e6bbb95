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
    named = re.fullmatch(r"(?is)(.+?\.(?:xls[xmb]?|ods))#(.+)", text)
    return (named[1], named[2]) if named else (text, None)


def split_sheet(source: Any) -> tuple[Any, str | None]:
    """ "book.xlsx#Sheet" as a path and a sheet, unless a file has that very name."""
    if isinstance(source, InMemory):
        return replace(source, sheet=None), source.sheet
    if not isinstance(source, str | os.PathLike):
        return source, None
    path, sheet = path_and_sheet(os.fspath(source))
    return (source, None) if sheet is None or os.path.lexists(source) else (path, sheet)


def name_of(source: Any) -> str:
    """What to call a source in a notice, if it has a name."""
    source = str(source) if isinstance(source, InMemory) else source
    return Path(source).name if isinstance(source, str | os.PathLike) else ""
