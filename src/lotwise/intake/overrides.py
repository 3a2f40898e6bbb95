"""The settings' values in a table: an override replaces a column, and a default fills its gaps."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from lotwise.columns import CALENDAR, COLUMNS, rivals
from lotwise.intake.settings import Settings
from lotwise.intake.table import Table
from lotwise.intake.values import shown
from lotwise.model.arrays import ALL
from lotwise.notices import Notice
from lotwise.planning.items import Items


def with_settings(table: Table, settings: Settings, names: Collection[str] = COLUMNS) -> Table:
    for name, value in settings.overrides.items():
        if name in names:
            gone = [name, *(rival for rival in rivals(name) if rival not in settings.overrides)]
            table = table.without(*gone).filled(name, ALL, value)
            if "defect_history" in gone:
                table = replace(table, distribution=np.array(None))
    for name, value in settings.defaults.items():
        if name in names and (empty := ~table.says(name, *rivals(name))).any():
            notice = Notice(
                "filled", "Filled {column} = {value} for {count:,} item(s).",
                column=name, value=shown(value), count=int(empty.sum()),
            )  # fmt: skip
            table = table.filled(name, empty, value).noting(notice)
    return table


def calendar_of(table: Table, settings: Settings) -> Items:
    numbers = with_settings(table, settings, CALENDAR).numbers
    return Items(table.size, {name: numbers[name] for name in CALENDAR if name in numbers})
