"""The catalogues that the page has planned, kept in memory for a while, and their downloads."""

import io
import re
import secrets
import threading
from collections import OrderedDict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Annotated
from urllib.parse import quote

from fastapi import Depends, HTTPException, Request, Response

from lotwise.commands.plan.changes import Changes
from lotwise.commands.shared.command import Answer
from lotwise.files.write import write
from lotwise.intake.catalogue import Catalogue
from lotwise.notices import Notice
from lotwise.web import guards

WORKBOOK = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


@dataclass(frozen=True)
class Upload:
    """`data` is the items' file, and `orders` holds the last that were planned for it."""

    name: str
    data: bytes
    changes: Changes
    answer: Answer
    orders: list[Answer] = field(default_factory=list)

    @property
    def catalogue(self) -> Catalogue:
        return self.changes.catalogue

    @property
    def notices(self) -> list[Notice]:
        return [*self.catalogue.notices, *self.answer.notices]


class Uploads:
    """The last few, each under a key that cannot be guessed."""

    def __init__(self) -> None:
        self._kept: OrderedDict[str, Upload] = OrderedDict()
        self._lock = threading.Lock()

    def add(self, upload: Upload) -> str:
        key = secrets.token_urlsafe(16)
        with self._lock:
            self._kept[key] = upload
            if len(self._kept) > 8:
                self._kept.popitem(last=False)
        return key

    def get(self, key: str) -> Upload:
        if upload := self._kept.get(key):
            return upload
        raise HTTPException(404, "That upload is no longer in memory: choose the file again.")


def _upload(key: str, request: Request) -> Upload:
    uploads: Uploads = request.app.state.uploads
    return uploads.get(key)


Kept = Annotated[Upload, Depends(_upload)]


def download(content: bytes, source: str, ending: str, kind: str) -> Response:
    stem = re.sub(r"[^\w-]+", "_", source.rsplit(".", 1)[0]).strip("_")[:80] or "items"
    disposition = f"attachment; filename=\"{ending}\"; filename*=UTF-8''{quote(f'{stem}-{ending}')}"
    return Response(content, media_type=kind, headers={"Content-Disposition": disposition})


def workbook_of(kept: Upload, answer: Answer, notes: Sequence[str], ending: str) -> Response:
    stream = io.BytesIO()
    with guards.long_work() as progress:
        write(answer.frame, "xlsx", stream, notes, progress, sheets=answer.sheets)
    return download(stream.getvalue(), kept.name, ending, WORKBOOK)
