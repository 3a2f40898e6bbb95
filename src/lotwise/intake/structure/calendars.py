"""Speeds that the items give by the hour, before it is known which machine's hours those are."""

from dataclasses import replace

import numpy as np

from lotwise.columns import CALENDAR
from lotwise.intake.assemble.conversion import converted, factors
from lotwise.intake.assemble.overrides import calendar_of
from lotwise.intake.kinds import Tables
from lotwise.intake.settings import Settings
from lotwise.intake.table import Table
from lotwise.notices import Notice

_STAND_IN = {"hours_per_day": 24.0}
_SPEEDS = ("production_rate", "rework_rate")


def with_stand_in_hours(settings: Settings, tables: Tables) -> Settings:
    """The settings, with hours that stand in for those that the table of machines will give."""
    if not any("hours_per_day" in table for table in tables["machines"]):
        return settings
    return replace(settings, defaults=_STAND_IN | dict(settings.defaults))


def on_their_machines(before: Table, after: Table, settings: Settings) -> Table:
    """The items `after` they have got their machines' calendars, with their speeds to match."""
    standing_in = replace(settings, defaults=_STAND_IN | dict(settings.defaults))
    old, new = (calendar_of(table, standing_in) for table in (before, after))
    has_hours = np.broadcast_to(calendar_of(after, settings).has(CALENDAR[1]), after.size)
    for name in after.converted.keys() & _SPEEDS:
        units = after.converted[name]
        change = factors(name, units, new) / factors(name, units, old)
        after = after.with_numbers(**{name: converted(after.numbers[name], change)})
        by_the_hour = factors(name, units, new) != factors(name, units, new.set(hours_per_day=0.5))
        text, remedy = (
            "{column} is by the hour, but it has no machine with hours:",
            "give it hours_per_day.",
        )
        rows = by_the_hour & ~has_hours & after.has_entry(name)
        after = after.with_faults(name, rows, Notice("no-calendar", text, remedy, column=name))
    return after
