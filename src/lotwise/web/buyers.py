"""Buyers where there is no file of them: inside an item's JSON, and as the text of a form."""

import csv
import io
from collections.abc import Mapping, Sequence
from typing import Any

from lotwise.commands.plan.buyers import own_terms
from lotwise.errors import InputError
from lotwise.intake.headers.header import ITEMS
from lotwise.intake.headers.vocabulary import Vocabulary
from lotwise.intake.settings import Settings
from lotwise.plant.items import Items

Record = Mapping[str, Any]


def unnested(items: Sequence[Record], settings: Settings) -> tuple[list[Record], list[Record]]:
    """The items without their lists of `buyers`, and those buyers, each naming its item."""
    if not (any(map(_has_list, items)) and all(isinstance(item, dict) for item in items)):
        return list(items), []
    vocabulary = Vocabulary(ITEMS, settings.for_kind("items").map)
    headers = {key: vocabulary.read(key).name for key in {key for item in items for key in item}}
    code = min((key for key, name in headers.items() if name == "item"), default="item")
    keys = {"item": code} | {name: key for key, name in headers.items() if name == "plant"}
    plain: list[Record] = []
    buyers: list[Record] = []
    seen: dict[str, bool] = {}
    for place, item in enumerate(items, 1):
        item = {**item, code: str(place) if item.get(code) in (None, "") else item[code]}
        named = {name: item.get(key) for name, key in keys.items()}
        if str(named) in seen and (seen[str(named)] or _has_list(item)):
            raise InputError(f"The item {item[code]} stands twice, with buyers: name each once.")
        seen[str(named)] = _has_list(item)
        buyers += [{**buyer, **named} for buyer in item.pop("buyers")] if _has_list(item) else []
        plain.append(item)
    return plain, buyers


def _has_list(item: Any) -> bool:
    """Whether an item's `buyers` is a list of objects. Any other value passes through."""
    buyers = item.get("buyers") if isinstance(item, dict) else None
    is_list = isinstance(buyers, list)
    return bool(is_list and buyers and all(isinstance(buyer, dict) for buyer in buyers))


def as_text(items: Items, row: int) -> str:
    """One item's buyers as CSV. It is empty unless they are several."""
    if not (columns := own_terms(items, row, digits=15)):
        return ""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([columns, *zip(*columns.values(), strict=True)])
    return text.getvalue()
