"""A draft, read as far as it goes."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from lotwise.columns import FOR_ORDERS
from lotwise.commands.init.questions import Findings, try_out
from lotwise.commands.orders import COMMAND as ORDERS
from lotwise.commands.plan import COMMAND as PLAN
from lotwise.commands.shared.asking import keywords_for, read_for
from lotwise.errors import LotwiseError
from lotwise.files.paths import InMemory, path_and_sheet
from lotwise.intake.catalogue import Catalogue
from lotwise.intake.parts import Part, read_part
from lotwise.intake.settings import Settings
from lotwise.notices import Notice
from lotwise.progress import Progress
from lotwise.views.blocks import plain
from lotwise.web.memory import Memory
from lotwise.web.plant.draft import Draft, sources
from lotwise.web.plant.notes import Note, notes_on
from lotwise.web.plant.settings import Checked, missing_view, named_in, one_by_one
from lotwise.web.plant.tables import Cards, reading_settings, strays
from lotwise.web.terms import PAGE


@dataclass(frozen=True)
class Trial:
    """A draft with its tables read, and with what that found.

    `parts` go with the draft's own. `wanted` are the tables whose files have yet to come.
    """

    draft: Draft
    checked: Checked
    parts: list[Part]
    wanted: list[str]
    stored: dict[str, Any]
    findings: Findings

    @classmethod
    def of(cls, draft: Draft, memory: Memory[bytes], progress: Progress) -> "Trial":
        checked = one_by_one(draft.keywords())
        settings = replace(reading_settings(checked.valid), progress=progress)
        tables = [(choice, draft.table(choice.source, memory)) for choice in draft.parts]
        parts = [
            _part(table, choice.role, settings)
            if table and choice.role != "holidays"
            else Part(InMemory(choice.source, b""), choice.role)
            for choice, table in tables
        ]
        wanted = draft.waiting(memory)
        stored, findings = checked.valid, Findings({}, [])
        if draft.parts and not wanted:
            try:
                stored = stored | sources([(choice, table) for choice, table in tables if table])
                keywords = keywords_for(PLAN, stored)
                flags = {flag.name: keywords.pop(flag.name, None) for flag in PLAN.flags}
                findings = try_out(keywords.pop("items"), keywords, progress, PAGE, flags["start"])
            except LotwiseError as error:
                findings = Findings({}, [], questions=error.notices)
        return cls(draft, checked, parts, wanted, stored, findings)

    @property
    def catalogue(self) -> Catalogue | None:
        return None if self.checked.errors else self.findings.catalogue

    @cached_property
    def notes(self) -> list[Note]:
        return notes_on(self.draft, self.parts, self._notices_for_orders() or self.findings.notices)

    def _notices_for_orders(self) -> Sequence[Notice]:
        """The notices that orders would give, if several tables have today's stock."""
        lists = (part for part in self.parts if part.key in ("items", "join", "stock"))
        stocks = [header.name for part in lists for header in part.headers]
        if self.catalogue and any(stocks.count(name) > 1 for name in FOR_ORDERS):
            keywords, progress = keywords_for(ORDERS, self.stored), self.catalogue.settings.progress
            with suppress(LotwiseError):  # The orders will say what is wrong.
                return read_for(ORDERS, keywords.pop("items"), keywords, progress, PAGE)[0].notices
        return ()

    def view(self) -> dict[str, Any]:
        """The state of the files and the settings, as the page takes it."""
        questions, mapping = self.findings.questions, self.draft.settings.get("map", {})
        unsure = {
            *self.draft.guessed,
            *(question.value for question in questions if question.kind == "rate-or-money"),
        }
        is_whole = not (self.wanted or any(part.fault and part.key for part in self.parts))
        unmatched = strays(self.parts, mapping) if is_whole else []
        filters = self.draft.settings.get("where", {})
        unfiltered = strays(self.parts, filters) if is_whole else []
        cards = Cards(
            self.parts,
            self.checked.valid.get("map", {}),
            Settings.of({"where": self.checked.valid.get("where")}).where,
            unsure,
            {question.facts["header"] for question in questions if question.kind == "which-rows"},
        )
        return {
            "tables": [
                cards.view(part)
                | {"source": choice.source, "role": choice.role}
                | {"is_wanted": choice.source in self.wanted}
                for choice, part in zip(self.draft.parts, self.parts, strict=True)
            ],
            "wanted": list(dict.fromkeys(path_and_sheet(source)[0] for source in self.wanted)),
            "strays": list(mapping) if "map" in self.checked.errors else unmatched,
            "stray_filters": list(filters) if "where" in self.checked.errors else unfiltered,
            "notes": [note.view() for note in self.notes],
            "questions": [plain(question.worded(PAGE)) for question in questions],
            "asked": named_in(questions),
            "missing": missing_view(self.findings, self.checked.errors),
            "errors": self.checked.errors,
            "readings": self.checked.readings,
        }


def _part(table: InMemory, role: str, settings: Settings) -> Part:
    """A table's headers. If the map is at fault they are still shown, so that it can be undone."""
    part = read_part(table, role, settings)
    if part.fault and settings.map:
        return replace(read_part(table, role, replace(settings, map={})), fault=part.fault)
    return part
