"""The guided import. Each request brings the whole draft, so that a reload loses nothing."""

from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Annotated, Any

from fastapi import APIRouter, Depends, HTTPException, Request, Response
from pydantic import TypeAdapter, ValidationError

from lotwise.commands.init.text import settings_text
from lotwise.errors import LotwiseError
from lotwise.views.blocks import plain
from lotwise.web import guards
from lotwise.web.catalogue.planned import Planned
from lotwise.web.downloads import download
from lotwise.web.plant.adding import with_files
from lotwise.web.plant.answer import answer_view
from lotwise.web.plant.draft import Draft
from lotwise.web.plant.trial import Trial
from lotwise.web.terms import PAGE

router = APIRouter(prefix="/plant")
Body = Annotated[bytes, Depends(guards.body)]


@dataclass(frozen=True)
class Asked:
    draft: Draft
    added: dict[str, str] = field(default_factory=dict)  # Names of new files, with their keys.


_ASKED = TypeAdapter(Asked)


def _asked(data: Body) -> Asked:
    try:
        asked = _ASKED.validate_json(data)
    except ValidationError:
        raise HTTPException(422, "That is no draft of a plant: choose “Start again”.") from None
    tables = max(len(asked.draft.parts), len(asked.draft.files) + len(asked.added))
    guards.too_much(tables, guards.MOST_TABLES, "files or sheets")
    return asked


Sent = Annotated[Asked, Depends(_asked)]


@router.post("/files")
def keep_file(request: Request, data: Body) -> dict[str, str]:
    """Keep the file in the body in memory."""
    guards.check_unpacked(data)
    return {"key": request.app.state.files.add(data)}


@router.post("/add")
def add(request: Request, asked: Sent) -> dict[str, Any]:
    """The draft with more files, or with the settings that one of them holds."""
    with guards.long_work():
        return asdict(with_files(asked.draft, asked.added, request.app.state.files))


@router.post("")
def plan(request: Request, asked: Sent) -> dict[str, Any]:
    """How the tables are read, what is lacking, and the plan if nothing is."""
    with guards.long_work() as progress:
        trial = Trial.of(asked.draft, request.app.state.files, progress)
        view = trial.view()
        if not trial.catalogue:
            return view
        try:
            kept = Planned.of(trial.stored["items"].name, trial.stored, trial.catalogue)
            answer = answer_view(kept, trial.left_out())
            return view | {"answer": answer, "key": request.app.state.planned.add(kept)}
        except LotwiseError as error:
            return view | {"questions": [plain(error.worded(PAGE))]}


@router.post("/settings")
def settings_file(request: Request, asked: Sent) -> Response:
    """The draft as a settings file, to be saved beside the exports."""
    with guards.long_work() as progress:
        trial = Trial.of(asked.draft, request.app.state.files, progress)
    path, draft = Path("plant.toml"), asked.draft
    text = settings_text(path, trial.parts, draft.keywords(), draft.guessed, trial.findings)
    return download(text.encode(errors="replace"), "", path.name, "application/toml")
