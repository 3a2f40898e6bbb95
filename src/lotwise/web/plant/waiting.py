"""Files under new names take the parts for which saved settings wait."""

from collections.abc import Sequence
from dataclasses import replace
from difflib import SequenceMatcher

from lotwise.files.paths import InMemory
from lotwise.intake.parts import Part, guess_part, is_named_forecast
from lotwise.web.memory import Memory
from lotwise.web.plant.draft import Choice, Draft
from lotwise.web.plant.likeness import has_same_stem, is_stock, stem
from lotwise.web.plant.tables import reading_settings


def without_stand_ins(draft: Draft) -> Draft:
    """The draft with its parts waiting again, since a later file may suit one of them better."""
    parts = [
        Choice(choice.instead_of, choice.role) if choice.instead_of else choice
        for choice in draft.parts
        if not choice.suggested
    ]
    return replace(draft, parts=parts)


def with_stand_ins(draft: Draft, tables: Sequence[InMemory], memory: Memory[bytes]) -> Draft:
    """The draft with some of these `tables` in its waiting parts. The likeliest pairs go first."""
    if not (waiting := draft.waiting(memory)):
        return draft
    settings = reading_settings(draft.keywords())
    present = [choice.source for choice in draft.parts if choice.source not in waiting]
    pairs = [
        (_suitability(part, source, draft), source, str(part.source))
        for part in (guess_part(table, settings) for table in tables)
        for source in waiting
        # What is named like a table that is here already is a newer one of those.
        if has_same_stem(str(part.source), source)
        or not any(has_same_stem(str(part.source), other) for other in present)
    ]
    taken: dict[str, str] = {}
    for (evidence, *_), source, table in sorted(pairs, reverse=True):
        if evidence and source not in taken and table not in taken.values():
            taken[source] = table
    parts = [
        Choice(taken[choice.source], choice.role, instead_of=choice.source)
        if choice.source in taken
        else choice
        for choice in draft.parts
    ]
    return replace(draft, parts=parts)


def _suitability(part: Part, source: str, draft: Draft) -> tuple[int, tuple[int, ...], float]:
    """How well a table suits the parts of `source`. The first number is 0 if it does not at all.

    Headers count for more than the name. The likeliest list of the items goes before the joins.
    """
    roles = {choice.role for choice in draft.parts if choice.source == source}
    name = str(part.source)
    is_namesake = has_same_stem(name, source) and not part.fault
    by_headers = any(_has_headers_for(part, role, source) for role in roles)
    weight = part.weight if "items" in roles else ()
    return 2 * by_headers + is_namesake, weight, SequenceMatcher(None, name, source).ratio()


def _has_headers_for(part: Part, role: str, source: str) -> bool:
    if role == "items":
        return part.has_master_data
    if role == "join":  # Stock in the place of a routing would lose the routing unnoticed.
        is_for_stock = "stock" in stem(source) or has_same_stem(str(part.source), source)
        return part.key in ("join", "stock") and (is_for_stock or not is_stock(part))
    if role == "sales":
        return part.key == "sales" and not is_named_forecast(part.source)
    if role == "forecast":
        return part.key in ("sales", "forecast") and "sales" not in stem(str(part.source))
    return part.key == role
