"""The query of `POST /api/plan`: every option of `plan`, bar those that concern files."""

from collections.abc import Iterable
from difflib import get_close_matches
from typing import Any

from pydantic import TypeAdapter, ValidationError

from lotwise.errors import InputError
from lotwise.intake.kinds import TABLE_NAMES
from lotwise.intake.settings import KEYWORDS

_OF_FILES = (*TABLE_NAMES, "history_weights", "buyers_from_sales", "sheet", "encoding", "where")
_REPEATED = ("item", "map", "default")
_NAMES = [name.replace("defaults", "default") for name in KEYWORDS if name not in _OF_FILES]
_TYPED = {"fractional": bool, "as_published": bool, "together": bool, "seed": int}
_ADAPTERS: dict[str, TypeAdapter[Any]] = {name: TypeAdapter(kind) for name, kind in _TYPED.items()}


def _schema(name: str) -> dict[str, Any]:
    one = _ADAPTERS[name].json_schema() if name in _TYPED else {"type": "string"}
    return {"type": "array", "items": one} if name in _REPEATED else one


DESCRIPTION = {
    "parameters": [{"name": name, "in": "query", "schema": _schema(name)} for name in _NAMES]
}


def keywords(parameters: Iterable[tuple[str, str]]) -> dict[str, Any]:
    """The parameters of a query as the library's keywords."""
    keywords: dict[str, Any] = {"item": [], "map": {}, "default": {}}
    for name, text in parameters:
        if name not in _NAMES:
            nearest = "".join(
                f" Did you mean {close}?" for close in get_close_matches(name, _NAMES, 1)
            )
            why = "it concerns files" if name in _OF_FILES else "it is no option of plan"
            raise InputError(f'The query cannot have "{name[:60]}": {why}.{nearest}')
        if name == "item":
            keywords[name].append(text)
        elif name in _REPEATED:
            key, sign, value = text.rpartition("=") if name == "map" else text.partition("=")
            if not (sign and key.strip()):
                raise InputError(f"{name} is {text[:60]!r}: write it as {name}=NAME=VALUE.")
            _set(keywords[name], key.strip(), value.strip())
        else:
            _set(keywords, name, _value(name, text))
    keywords["defaults"] = keywords.pop("default")
    return keywords


def _set(values: dict[str, Any], name: str, value: Any) -> None:
    if name in values:
        raise InputError(f"{name[:60]} stands twice in the query: keep one.")
    values[name] = value


def _value(name: str, text: str) -> Any:
    try:
        return _ADAPTERS[name].validate_python(text) if name in _TYPED else text
    except ValidationError:
        remedy = "a whole number" if name == "seed" else "true or false"
        raise InputError(f"{name} is {text[:60]!r}: give {remedy}.") from None
