"""How the page calls columns, options and commands: by its own labels and steps."""

import re
from functools import cache
from typing import Any

from lotwise.columns import COLUMNS, DECISIONS, SIDE_COLUMNS
from lotwise.notices import Front
from lotwise.web.controls import CONTROLS, ROLES

_COLUMNS = COLUMNS | DECISIONS | SIDE_COLUMNS
_LABELS = {k: v.label for k, v in _COLUMNS.items()} | {k: v.label for k, v in CONTROLS.items()}
_PLACES = {
    "orders": "the step “Orders”",
    "simulate": "the simulation",
    "template": "the sample plant",
}
_NAME = re.compile(r"\{[^{}]*\}|\b[a-z]+(?:_[a-z]+)+\b")  # A gap is passed over whole.
_USERS_TEXT = ("value", "header", "headers", "buyer", "machine")


class _Labels(Front):
    def option(self, name: str, value: str) -> str:
        if name == "map":
            header, _, column = value.rpartition("=")
            is_named = value and header != "HEADER"
            return f"“Read as” {_plain(column)} for “{header}”" if is_named else "“Read as”"
        if name == "defaults":
            return "a figure under “Settings”"
        if name in ROLES and name not in CONTROLS:
            return f"a file with the part “{ROLES[name]}”"
        return f"“{_LABELS.get(name, name)}” {value}".rstrip()

    def command(self, name: str) -> str:
        return _PLACES.get(name, name)

    def spelled(self, template: str, facts: dict[str, Any]) -> tuple[str, dict[str, Any]]:
        ours = {
            name: _plain(fact)
            for name, fact in facts.items()
            if isinstance(fact, str) and (name not in _USERS_TEXT or template == "{value}")
        }
        return _template(template), facts | ours


def _plain(text: str) -> str:
    """Without the underscores in the names of columns and settings."""
    return _NAME.sub(
        lambda found: found[0].replace("_", " ") if found[0] in _LABELS else found[0], text
    )


_template = cache(_plain)
PAGE = _Labels()
