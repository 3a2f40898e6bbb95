"""What is wrong with each setting on its own, and what the settings still lack."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from lotwise.columns import COLUMNS, NUMBERS
from lotwise.commands.init.questions import Findings
from lotwise.errors import InputError, LotwiseError
from lotwise.intake.catalogue import items_of
from lotwise.intake.headers.vocabulary import where_to_find
from lotwise.intake.parse.values import option_value
from lotwise.intake.settings import KEYWORDS, Settings
from lotwise.intake.table import Table
from lotwise.notices import Notice
from lotwise.planning.checks import check_values
from lotwise.views.blocks import count, plain
from lotwise.web.controls import CONTROLS
from lotwise.web.readings import reading
from lotwise.web.terms import PAGE

_DEFAULT = "defaults."


@dataclass
class Checked:
    """The settings sorted into the `valid` ones, `errors`, and `readings` of their numbers.

    In the keys of the last two, a default has a prefix.
    """

    valid: dict[str, Any] = field(default_factory=lambda: {"defaults": {}})
    errors: dict[str, str] = field(default_factory=dict)
    readings: dict[str, str] = field(default_factory=dict)


def one_by_one(keywords: Mapping[str, Any]) -> Checked:
    """The settings, each checked alone, so that one fault does not stop the others."""
    checked, decimal = Checked(), keywords.get("decimal")
    entries = {name: value for name, value in keywords.items() if name != "defaults"}
    entries |= {_DEFAULT + name: value for name, value in keywords["defaults"].items()}
    for key, value in entries.items():
        name = key.removeprefix(_DEFAULT)
        try:
            if name in NUMBERS:
                checked.readings[key] = _figure(name, value, decimal)
            elif name in KEYWORDS:
                Settings.of({"decimal": decimal, "dates": keywords.get("dates"), name: value})
        except LotwiseError as error:
            checked.errors[key] = plain(error.worded(PAGE))
        else:
            (checked.valid if key == name else checked.valid["defaults"])[name] = value
    return checked


def _figure(name: str, typed: Any, decimal: str | None) -> str:
    """How a typed number was read. It raises an error if that is out of range."""
    value = option_value(name, typed, decimal)
    if isinstance(value, float):
        reasons = check_values(items_of(Table.of_one({name: value}))[1]).reasons.get(0, ())
        if beyond := [notice for notice in reasons if notice.kind == "out-of-range"]:
            raise InputError(*beyond)
    return reading(NUMBERS[name], typed, value)


def missing_view(findings: Findings, errors: Mapping[str, str]) -> list[dict[str, str]]:
    """The figures that are still needed, but for those that were given with a fault."""
    return [
        {
            "name": name,
            "label": COLUMNS[name].label,
            "unit": COLUMNS[name].unit + (f", for {count(lacking, 'item')}" if lacking else ""),
            "where": PAGE.in_own_terms(_where_to_find(name, findings)),
        }
        for name, lacking in findings.missing.items()
        if name not in errors and _DEFAULT + name not in errors
    ]


def _where_to_find(name: str, findings: Findings) -> str:
    if name == "holding_cost" and findings.catalogue and "holding_rate" in findings.catalogue.table:
        return "These items have no unit cost for a holding rate to work on. Or add their prices."
    return where_to_find(name) or COLUMNS[name].help


def named_in(notices: Sequence[Notice]) -> list[str]:
    """The controls that these notices ask for."""
    asked = re.findall(r"\{@(\w+)", " ".join(notice.text + notice.remedy for notice in notices))
    return [name for name in CONTROLS if name in asked]
