"""What a source is called."""

import os
import re
from pathlib import Path
from typing import Any


def split_sheet(source: Any) -> tuple[Any, str | None]:
    """ "book.xlsx#Sheet" as a path and a sheet, unless a file has that very name."""
    if not isinstance(source, str | os.PathLike):
        return source, None
    named = re.fullmatch(r"(?is)(.+?\.(?:xls[xm]?|ods))#(.+)", os.fspath(source))
    if not named or os.path.lexists(source):
        return source, None
    return named[1], named[2]


def name_of(source: Any) -> str:
    """What to call a source in a notice, if it has a name."""
    return Path(source).name if isinstance(source, str | os.PathLike) else ""
