"""A draft, read as far as it goes."""

from dataclasses import dataclass, replace
from typing import Any

from lotwise.commands.init.parts import Part, read_part
from lotwise.commands.init.questions import Findings, try_out
from lotwise.commands.plan import COMMAND as PLAN
from lotwise.commands.shared.asking import keywords_for
from lotwise.errors import LotwiseError
from lotwise.files.paths import InMemory, path_and_sheet
from lotwise.intake.catalogue import Catalogue
from lotwise.intake.settings import Settings
from lotwise.notices import Notice, warning
from lotwise.progress import Progress
from lotwise.views.blocks import plain
from lotwise.web.memory import Memory
from lotwise.web.plant.draft import Draft, sources
from lotwise.web.plant.settings import Checked, missing_view, named_in, one_by_one
from lotwise.web.plant.tables import reading_settings, strays, table_view
from lotwise.web.terms import PAGE


@dataclass(frozen=True)
class Trial:
    """`parts` go with the draft's own. `wanted` are the tables whose files have yet to come."""

    draft: Draft
    checked: Checked
    parts: list[Part]
    wanted: list[str]
    stored: dict[str, Any]
    findings: Findings

    @classmethod
    def of(cls, draft: Draft, memory: Memory[bytes], progress: Progress) -> "Trial":
        checked = one_by_one(draft.keywords())
        settings = replace(reading_settings(checked.sound), progress=progress)
        tables = [(choice, draft.table(choice.source, memory)) for choice in draft.parts]
        parts = [
            _part(table, choice.role, settings)
            if table and choice.role != "holidays"
            else Part(InMemory(choice.source, b""), choice.role)
            for choice, table in tables
        ]
        wanted = [choice.source for choice, table in tables if choice.role and not table]
        stored, findings = checked.sound, Findings({}, [])
        if draft.parts and not wanted:
            try:
                stored = stored | sources([(choice, table) for choice, table in tables if table])
                keywords = keywords_for(PLAN, stored)
                keywords.pop("by_buyer", None)
                findings = try_out(keywords.pop("items"), keywords, progress, PAGE)
            except LotwiseError as error:
                findings = Findings({}, [], questions=error.notices)
        return cls(draft, checked, parts, wanted, stored, findings)

    @property
    def catalogue(self) -> Catalogue | None:
        return None if self.checked.errors else self.findings.catalogue

    def left_out(self) -> list[Notice]:
        """Tables for which no part was found, and none was chosen."""
        text, remedy = "{value} has no part, and is left out:", "see “Files”."
        unused = (each for each in self.draft.parts if each.is_guess and not each.role)
        return [warning("left-out", text, remedy, value=each.source) for each in unused]

    def view(self) -> dict[str, Any]:
        questions, mapping = self.findings.questions, self.draft.settings.get("map", {})
        unsure = {*self.draft.guessed, *(k.value for k in questions if k.kind == "rate-or-money")}
        is_whole = not (self.wanted or any(part.fault for part in self.parts))
        return {
            "tables": [
                table_view(part, self.checked.sound.get("map", {}), unsure)
                | {"source": choice.source, "role": choice.role}
                | {"is_wanted": choice.source in self.wanted}
                for choice, part in zip(self.draft.parts, self.parts, strict=True)
            ],
            "wanted": list(dict.fromkeys(path_and_sheet(each)[0] for each in self.wanted)),
            "strays": list(mapping)
            if "map" in self.checked.errors
            else strays(self.parts, mapping) * is_whole,
            "questions": [plain(each.worded(PAGE)) for each in questions],
            "asked": named_in(questions),
            "missing": missing_view(self.findings, self.checked.errors),
            "errors": self.checked.errors,
            "readings": self.checked.readings,
        }


def _part(table: InMemory, role: str, settings: Settings) -> Part:
    """If the map is at fault, the headers are still shown, so that it can be undone."""
    part = read_part(table, role, settings)
    if part.fault and settings.map:
        return replace(read_part(table, role, replace(settings, map={})), fault=part.fault)
    return part
