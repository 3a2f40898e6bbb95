"""Files for the browser to save."""

import io
import re
from collections.abc import Sequence
from urllib.parse import quote

from fastapi import Response

from lotwise.commands.shared.command import Answer
from lotwise.files.write import write
from lotwise.web import guards

_WORKBOOK = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def download(content: bytes, source: str, ending: str, kind: str) -> Response:
    """A response that the browser saves, under a name made of the `source` and the `ending`."""
    stem = re.sub(r"[^\w-]+", "_", source.rsplit(".", 1)[0]).strip("_")[:80]
    name = f"{stem}-{ending}" if stem else ending
    disposition = f"attachment; filename=\"{ending}\"; filename*=UTF-8''{quote(name)}"
    return Response(content, media_type=kind, headers={"Content-Disposition": disposition})


def workbook_of(answer: Answer, notes: Sequence[str], source: str, ending: str) -> Response:
    """An answer as a workbook for the browser to save."""
    stream = io.BytesIO()
    with guards.long_work() as progress:
        write(answer.frame, "xlsx", stream, notes, progress, sheets=answer.sheets)
    return download(stream.getvalue(), source, ending, _WORKBOOK)
