"""New files in a draft: their parts and headers are guessed, as `lotwise init` does."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from lotwise.commands.init.parts import Part, find_parts, read_part, tables_in
from lotwise.commands.init.questions import first_settings, guesses
from lotwise.errors import InputError, errors_in
from lotwise.files.paths import InMemory
from lotwise.intake.settings import Settings
from lotwise.intake.settings_file import is_settings_file
from lotwise.web.memory import Memory
from lotwise.web.plant.draft import Choice, Draft
from lotwise.web.plant.tables import reading_settings


def with_files(draft: Draft, added: Mapping[str, str], memory: Memory[bytes]) -> Draft:
    """A file replaces one of the same name, and takes its parts."""
    names = [name for name in added if is_settings_file(name)]
    if len(names) > 1:
        raise InputError(f"{names[0]} and {names[1]} are both settings: choose one.")
    draft = replace(draft, files=draft.files | {k: v for k, v in added.items() if k not in names})
    for name in names:
        with errors_in(name):
            draft = draft.loaded(memory.get(added[name]) or b"")
    known = {each.source for each in draft.parts}
    files = (draft.table(name, memory) for name in (draft.files if names else added))
    new = [
        str(table)
        for file in files
        if file and file.name not in known
        for table in _tables_in(file)
        if str(table) not in known
    ]
    if names:  # The settings have named all that they use.
        return replace(draft, parts=[*draft.parts, *(Choice(source, "") for source in new)])
    return _guessed(draft, new, memory) if new else draft


def _tables_in(file: InMemory) -> Sequence[object]:
    try:
        return tables_in(file)
    except InputError:  # Its card will say why.
        return [file]


def _guessed(draft: Draft, new: Sequence[str], memory: Memory[bytes]) -> Draft:
    """What was only guessed before is guessed anew, beside the new tables."""
    own = {k: v for k, v in draft.keywords().get("map", {}).items() if k not in draft.guessed}
    settings = reading_settings(draft.keywords() | {"map": own})
    sources = dict.fromkeys([*(each.source for each in draft.parts), *new])
    tables = {source: table for source in sources if (table := draft.table(source, memory))}
    chosen = [each for each in draft.parts if not each.is_guess or each.source not in tables]
    choices = _choices(chosen, list(tables.values()), settings)

    def parts_of(some: Sequence[Choice]) -> list[Part]:
        return [read_part(tables[k.source], k.role, settings) for k in some if k.source in tables]

    parts = parts_of(choices)
    unsure = {*draft.guessed}
    unsure |= {k.text for part in parts if str(part.source) in new for k in part.headers}
    guessed = {k: v for k, v in guesses(parts).items() if k in unsure and k not in own}
    before = first_settings(parts_of(draft.parts)) if draft.parts else {}
    advised = _advised(draft.settings, before, first_settings(parts))
    return Draft(draft.files, choices, advised | {"map": own | guessed}, list(guessed))


def _choices(chosen: list[Choice], tables: list[InMemory], settings: Settings) -> list[Choice]:
    """With a guess for each other table. A part that is taken leaves it out, or makes it a join."""
    choices, settled = list(chosen), {each.source for each in chosen}
    for part in find_parts(tables, settings):
        if str(part.source) not in settled:
            is_taken = part.key != "join" and any(each.role == part.key for each in choices)
            role = "join" * (part.key == "items") if is_taken else part.key
            choices.append(Choice(str(part.source), role, is_guess=True))
    if not any(each.role == "items" for each in choices):
        unused = (k for k in choices if k.is_guess and k.role in ("", "join"))
        first = next(unused, None)
        choices = [replace(k, role="items") if k is first else k for k in choices]
    return sorted(choices, key=lambda each: each.role != "items")


def _advised(
    given: dict[str, Any], old: Mapping[str, Any], new: Mapping[str, Any]
) -> dict[str, Any]:
    """The advice that is new is added, and the advice that no longer holds is taken out."""
    found = {k: v for k, v in given.items() if k in new or old.get(k) != v}
    found = {k: v for k, v in new.items() if k not in old} | found
    if "defaults" in new:
        found["defaults"] = _advised(
            given.get("defaults", {}), old.get("defaults", {}), new["defaults"]
        )
    return found
