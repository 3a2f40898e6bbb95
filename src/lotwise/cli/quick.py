"""Plan one item from flags without Polars, which takes longer to load than the rest to run."""

import json
from argparse import Namespace
from collections.abc import Mapping
from typing import Any

from lotwise.cli import console
from lotwise.cli.terms import COMMAND_LINE
from lotwise.commands.plan.one import plan_view
from lotwise.commands.shared.planned import only_case, record
from lotwise.intake.catalogue import catalogue_of
from lotwise.intake.derived import as_planned
from lotwise.intake.settings import Settings
from lotwise.intake.table import Table

_NEED_TABLES = (
    "file",
    "join",
    "sales",
    "from",
    "to",
    "history",
    "history_weights",
    "buyers",
    "buyers_from_sales",
    "together",
    "by_buyer",
    "output",
    "chart",
    "for_excel",
    "max_load",
)


def is_quick(arguments: Namespace) -> bool:
    if arguments.command != "plan":
        return False
    needs_tables = map(vars(arguments).get, _NEED_TABLES)
    return all(each is None or each is False for each in needs_tables) and arguments.format != "csv"


def plan_from_flags(arguments: Namespace, keywords: Mapping[str, Any]) -> bool:
    """Returns whether the item was refused."""
    table = Table.of_one({"item": arguments.item[0]} if arguments.item else {})
    catalogue = catalogue_of(table, Settings.of(keywords, front=COMMAND_LINE))
    case = only_case(catalogue)
    result = record(case)
    console.show_reading(catalogue.notices)
    console.tell([result["message"]] * (not case.ok))
    if arguments.format == "json":
        result |= {
            name: value
            for name, value in as_planned(catalogue.table).cells(0).items()
            if name not in result
        }
        print(f"[\n{json.dumps(result, separators=(',', ':'))}\n]")
    elif case.ok:
        console.show(plan_view(case))
    return not case.ok
