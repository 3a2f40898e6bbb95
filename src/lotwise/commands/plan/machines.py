"""The machines' loads for a planner: a verdict, warnings with their remedies, and a table."""

from typing import Any

import numpy as np
import polars as pl

from lotwise.errors import input_error
from lotwise.notices import Notice, abridged, warning
from lotwise.planning.loads import EASIER_LIMITS, LARGER_LOTS, MORE_HOURS, MachineLoads
from lotwise.planning.plans import Plans
from lotwise.plant.plant import round_the_clock
from lotwise.views.blocks import Block, Listing, count, figure, rounded

_LISTED, _NAMED_IN_A_VERDICT = 500, 3

_REMEDIES = {
    MORE_HOURS: "Runs and rework alone take too long, so no lots can mend {count:it|them}: add "
    "hours, or move items.",
    EASIER_LIMITS: "Larger lots would mend {count:it|them}, but the items' limits forbid those: "
    "ease the limits.",
    LARGER_LOTS: "Larger lots can mend {count:it|them}: give {@max_load:100%}, or less.",
}
SHARE_COLUMNS = ("Load today", "New load", "Without setups")
WHOLE_COLUMNS = ("Hours short", "Cost of fitting")


def verdict(machines: MachineLoads) -> str:
    """Sentences on whether the machines cope, and at what cost."""
    if not machines.fullest_first:
        return ""
    load = _overload_text(machines) if machines.overloaded else _coping_text(machines)
    return f"{load} {_fitting_text(machines)}".strip()


def _coping_text(machines: MachineLoads) -> str:
    number, fullest = len(machines.fullest_first), machines.loads.planned[machines.fullest_first[0]]
    if machines.left_out or machines.is_partial:
        lacking = count(machines.left_out, "item") + " with no plan or no machine"
        lacking = lacking if machines.left_out else "the lines that belong to no item"
        which = "The machine's load" if number == 1 else "The fullest machine's load"
        return f"{which} is {fullest:.0%}, without the work of {lacking}."
    if number == 1:
        return f"The machine copes, at a load of {fullest:.0%}."
    every = "Both" if number == 2 else f"All {number:,}"
    return f"{every} machines cope; the fullest has a load of {fullest:.0%}."


def _overload_text(machines: MachineLoads) -> str:
    overloaded = machines.overloaded
    text = f"But {count(len(overloaded), 'machine is', 'machines are')} overloaded"
    if machines.limit:
        text += f" at {figure(100 * machines.limit)}% of the hours"
    if too_long := [machines.remedy(machine) for machine in overloaded].count(MORE_HOURS):
        which = "it" if too_long == 1 else "all of them"
        which = which if too_long == len(overloaded) else f"{too_long:,}"
        text += f"; on {which} the runs alone are too long"
    within = int((machines.loads.planned[overloaded] <= 1 + 1e-9).sum())
    if within == len(overloaded):
        text += ". It stays within 100%" if within == 1 else ". They stay within 100%"
    elif within:
        text += f". Of these, {count(within, 'stays', 'stay')} within 100%"
    return text + "."


def _fitting_text(machines: MachineLoads) -> str:
    if (
        not machines.fitting
        or (cost := machines.fitting.cost[machines.fullest_first].sum()) < 0.005
    ):
        return ""
    text = f"Fitting the lots to the hours costs {rounded(float(cost))} a year"
    if excessive := machines.excessive:
        names = [machines.names[machine] or "the machine" for machine in excessive]
        text += f", which is out of proportion on {abridged(names, _NAMED_IN_A_VERDICT)}"
    return text + "."


def load_notices(machines: MachineLoads, plans: Plans) -> list[Notice]:
    """Warnings on the loads. Machines that need the same remedy share one."""
    notices = [*machines.notices, *_excess_warnings(machines)]
    for need in _REMEDIES:
        alike = [machine for machine in machines.overloaded if machines.remedy(machine) == need]
        if len(alike) == 1:
            notices.append(_warning_for_one(machines, alike[0], need))
        elif alike:
            notices.append(_warning_for_several(machines, alike, need))
    return notices + (_uncounted(machines, plans) if machines.limit else [])


def _warning_for_one(machines: MachineLoads, machine: int, need: str) -> Notice:
    loads, name, remedy = machines.loads, machines.names[machine], _REMEDIES[need]
    text = "{machine} is overloaded: these lots need {load:.1%} of its time"
    if loads.today[machine] > 0:
        text += ", against {today:.1%} today"
    text += ", and {short:# hour a year is|# hours a year are} short."
    if need == MORE_HOURS:
        remedy = "Runs and rework alone need {runs:.1%}, so no lots can mend it: add at least "
        remedy += "{least:# hour|# hours}, or move items."
    return warning(
        "overloaded", text, remedy, column="machine", value=name, count=1,
        machine=f"machine {name}" if name else "the machine",
        load=loads.planned[machine], today=loads.today[machine], runs=loads.runs[machine],
        short=np.ceil(machines.hours_short[machine]),
        least=np.ceil((loads.runs[machine] - (machines.limit or 1)) * loads.hours[machine]),
    )  # fmt: skip


def _warning_for_several(machines: MachineLoads, alike: list[int], need: str) -> Notice:
    named = [
        f"{machines.names[machine]} ({machines.loads.planned[machine]:.0%})" for machine in alike
    ]
    return warning(
        "overloaded", "{count:,} machines are overloaded: {value}.", _REMEDIES[need],
        column="machine", value=abridged(named, _LISTED), count=len(named),
    )  # fmt: skip


def _excess_warnings(machines: MachineLoads) -> list[Notice]:
    if not (fitting := machines.fitting) or not (excessive := machines.excessive):
        return []
    entries = [
        f"{machines.names[machine] or 'the machine'} pays {rounded(fitting.cost[machine])} a year "
        f"on top of {rounded(fitting.without_limit[machine])}, with lots that last up to "
        f"{_span(fitting.longest_years[machine])}"
        for machine in excessive[:_LISTED]
    ]
    text = "fitting more than doubles the cost of setups, deliveries and stock: {value}."
    remedy = "Add hours, move items or raise {@max_load} before you use these lots."
    return [warning("dear-fit", text, remedy, column="machine", value="; ".join(entries))]


def _span(years: float) -> str:
    """A length of time in years, or in weeks if it is under one."""
    return count(years, "year", digits=2) if years >= 1 else count(52 * years, "week", digits=2)


def _uncounted(machines: MachineLoads, plans: Plans) -> list[Notice]:
    """Warnings on the work that a limit does not see."""
    items, notices = plans.items, []
    for lack, rows in (
        ("no machine, and so no part in {@max_load}.", machines.of_item < 0),
        (
            "no setup_hours, so {count:its|their} setups count as no load.",
            ~items.has("setup_hours"),
        ),
    ):
        if number := int((rows & plans.made).sum()):
            text = "{count:# item has|# items have} " + lack
            notices.append(warning("no-load", text, count=number))
    return notices + round_the_clock(items, items["setup_hours"] > 0)


def load_columns(machines: MachineLoads) -> dict[str, Any]:
    """A table with a row for each machine, the fullest first."""
    rows, loads, short = machines.fullest_first, machines.loads, machines.hours_short
    needs = dict.fromkeys(machines.excessive, MORE_HOURS)
    needs = {machine: machines.remedy(machine) for machine in machines.overloaded} | needs
    columns = {
        "Machine": [machines.names[machine] for machine in rows],
        "Load today": np.where(loads.today > 0, loads.today, np.nan)[rows],
        "New load": loads.planned[rows],
        "Without setups": loads.runs[rows],
        "Hours short": np.where(short, np.ceil(short), np.nan)[rows],
        "Needs": [needs.get(machine, "") for machine in rows],
    }
    if machines.fitting:
        columns["Cost of fitting"] = machines.fitting.cost[rows]
    return columns


def machine_frame(machines: MachineLoads | None, plans: Plans) -> pl.DataFrame:
    """The result with a row for each machine, the fullest first."""
    if not machines:
        raise input_error(
            "missing", "No item names its machine:", "give {@routings}, or a column machine."
        )
    rows, fields = machines.fullest_first, machines.by_machine(plans)
    if machines.limit:
        fields["hour_price"] = machines.prices
    columns = {name: values[rows] for name, values in fields.items()}
    names = pl.Series("machine", [machines.names[machine] for machine in rows], pl.String)
    return pl.DataFrame({"machine": names, **columns}, nan_to_null=True)


def loads_view(machines: MachineLoads) -> list[Block]:
    """The table of the machines' loads."""
    if not (number := len(machines.fullest_first)):
        return []
    columns = load_columns(machines)
    formats = dict.fromkeys(SHARE_COLUMNS, ".1%") | dict.fromkeys(WHOLE_COLUMNS, "z,.0f")
    cells = [
        [format(cell, formats.get(header, "")) if cell == cell else "" for cell in column[:_LISTED]]
        for header, column in columns.items()
    ]
    align = "".join(">" if header in formats else "<" for header in columns)
    more = f"The fullest {_LISTED} of {number:,} are shown. The workbook has all."
    table = Listing(list(columns), list(zip(*cells, strict=True)), align)
    return [table, more] if number > _LISTED else [table]
