"""Whether the machines can cope with the plans: as result fields, warnings and a table."""

from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np

from lotwise.analysis.machine.load import Loads, hour_prices
from lotwise.intake.catalogue import Catalogue
from lotwise.model.arrays import Floats, Ints, Mask
from lotwise.notices import Notice, some, warning
from lotwise.planning.items import Items
from lotwise.planning.planner import plan_items
from lotwise.planning.plans import Plans
from lotwise.views.blocks import Block, Listing, count

_WARNED, _LISTED = 3, 500


def machines_of(catalogue: Catalogue) -> tuple[list[str], Ints]:
    """Their names, and each item's or -1. Under max_load, items that all name none share one."""
    machines = catalogue.machines
    if machines.empty.all() and catalogue.settings.options.max_load:
        return [""], np.zeros(catalogue.items.size, int)
    return list(machines.values), machines.places


def priced_items(catalogue: Catalogue) -> Items:
    """With the price of their machine's hours, under max_load. It is NaN where none is enough."""
    options = catalogue.settings.options
    if options.max_load is None:
        return catalogue.items
    whole, rows = catalogue.whole or (catalogue, slice(None))
    machine = machines_of(whole)[1]
    prices = hour_prices(whole.items, options, machine, options.max_load)
    return catalogue.items.set(hour_price=np.append(prices, 0)[machine][rows])


@dataclass(frozen=True)
class MachineLoads:
    """An entry for each machine. `of_item` is each item's machine, or -1."""

    names: list[str]
    of_item: Ints
    loads: Loads
    limit: float | None

    @classmethod
    def of(cls, catalogue: Catalogue, plans: Plans) -> "MachineLoads | None":
        options = catalogue.settings.options
        if "machine" not in catalogue.table and options.max_load is None:
            return None
        whole, rows = catalogue.whole or (catalogue, slice(None))
        if whole is not catalogue:
            plans = plan_items(priced_items(whole), options, lean=True)
            plans.items = whole.items
        names, machine = machines_of(whole)
        return cls(names, machine[rows], Loads.of(plans, machine, len(names)), options.max_load)

    @cached_property
    def hours_short(self) -> Floats:
        beyond = self.loads.planned - (self.limit or 1)
        return np.where(beyond > 1e-9, beyond * self.loads.hours, 0)

    @cached_property
    def _shown(self) -> list[int]:
        """The items' machines, worst first."""
        used = np.unique(self.of_item[self.of_item >= 0])
        return [int(k) for k in used[np.argsort(-self.loads.planned[used], kind="stable")]]

    @cached_property
    def overloaded(self) -> list[int]:
        return [k for k in self._shown if self.hours_short[k]]

    def fields(self, plans: Plans) -> dict[str, Floats]:
        found = {"machine_load": self.loads.planned, "machine_hours_short": self.hours_short}
        if "current_lot" in plans.items.given:
            found["current_machine_load"] = self.loads.today
        found = {name: np.append(values, np.nan)[self.of_item] for name, values in found.items()}
        return found | ({"hour_price": plans.items.given["hour_price"]} if self.limit else {})

    def verdict(self) -> str:
        """What belongs beside a saving."""
        if not self._shown:
            return ""
        within = f" at {self.limit or 1:.0%} of the hours" * bool(self.limit)
        if not self.overloaded:
            fullest = self.loads.planned[self._shown[0]]
            if len(self._shown) == 1:
                return f"The machine copes, at a load of {fullest:.0%}."
            every = "Both" if len(self._shown) == 2 else f"All {len(self._shown):,}"
            return f"{every} machines cope; the fullest has a load of {fullest:.0%}."
        too_long = sum(map(self._runs_too_long, self.overloaded))
        return (
            f"But {count(len(self.overloaded), 'machine is', 'machines are')} overloaded{within}"
            + f"; on {too_long:,} the runs alone are too long" * bool(too_long)
            + "."
        )

    def _runs_too_long(self, machine: int) -> bool:
        return bool(self.loads.runs[machine] >= (self.limit or 1))

    def _is_held_back(self, machine: int) -> bool:
        return bool(self.limit or self.loads.least[machine] > 1)

    def _need(self, machine: int) -> str:
        lots = "easier limits" if self._is_held_back(machine) else "larger lots"
        return "more hours" if self._runs_too_long(machine) else lots

    def notices(self, plans: Plans) -> list[Notice]:
        many = len(self.overloaded) > _WARNED
        notices = [self._summary()] if many else list(map(self._warning, self.overloaded))
        if self.limit:
            items = plans.items
            for text, rows in (
                ("no machine, and so no part in {@max_load}.", self.of_item < 0),
                (
                    "no setup_hours, so {count:its|their} setups count as no load.",
                    ~items.has("setup_hours"),
                ),
            ):
                if number := int((rows & plans.made).sum()):
                    text = "{count:# item has|# items have} " + text
                    notices.append(warning("no-load", text, count=number))
            notices += round_the_clock(items, items["setup_hours"] > 0)
        return notices

    def _summary(self) -> Notice:
        named = [f"{self.names[k]} ({self.loads.planned[k]:.0%})" for k in self.overloaded]
        mendable = [self._need(k) for k in self.overloaded].count("larger lots")
        remedy = "Larger lots can mend {mendable:,}: give {@max_load:100%}, or less. " * bool(
            mendable
        )
        remedy += "{rest:,} need more hours, fewer items or easier limits." * (
            mendable < len(named)
        )
        return warning(
            "overloaded", "{count:,} machines are overloaded: {value}.", remedy,
            column="machine", value=some(named, _LISTED), count=len(named),
            mendable=mendable, rest=len(named) - mendable,
        )  # fmt: skip

    def _warning(self, k: int) -> Notice:
        loads, limit = self.loads, self.limit or 1
        text = "{machine} is overloaded: these lots need {load:.1%} of its time"
        text += ", against {today:.1%} today" * bool(loads.today[k] > 0)
        text += ", and {short:,.0f} hours a year are short."
        if self._runs_too_long(k):
            remedy = "Runs and rework alone need {runs:.1%}, so no lots can mend it: add at least "
            remedy += "{least:,.0f} hours, or move items."
        elif self._is_held_back(k):
            remedy = "Larger lots would mend it, but the items' limits forbid them: ease those."
        else:
            remedy = "Larger lots can mend it: give {@max_load:100%}, or less."
        return warning(
            "overloaded", text, remedy, column="machine", value=self.names[k],
            machine=f"machine {self.names[k]}" if self.names[k] else "the machine",
            load=loads.planned[k], today=loads.today[k], runs=loads.runs[k],
            short=np.ceil(self.hours_short[k]),
            least=np.ceil((loads.runs[k] - limit) * loads.hours[k]),
        )  # fmt: skip

    def columns(self) -> dict[str, Any]:
        """A row for each machine, the fullest first."""
        rows, loads = self._shown, self.loads
        return {
            "Machine": [self.names[k] for k in rows],
            "Load today": np.where(loads.today > 0, loads.today, np.nan)[rows],
            "New load": loads.planned[rows],
            "Without setups": loads.runs[rows],
            "Hours short": np.where(self.hours_short, np.ceil(self.hours_short), np.nan)[rows],
            "Needs": [self._need(k) * bool(self.hours_short[k]) for k in rows],
        }

    def view(self) -> list[Block]:
        columns, forms = self.columns(), ("", ".1%", ".1%", ".1%", ",.0f", "")
        rows = [
            [format(cell, form) * bool(cell == cell) for cell, form in zip(row, forms, strict=True)]
            for row in islice(zip(*columns.values(), strict=True), _LISTED)
        ]
        more = f"The fullest {_LISTED} of {len(self._shown):,} are shown. The workbook has all."
        table: list[Block] = [Listing(list(columns), rows, "<>>>><")]
        return [*table, more * (len(rows) < len(self._shown))] * bool(rows)


def round_the_clock(items: Items, matters: Mask) -> list[Notice]:
    """For a steady plan it `matters` only with setups, since rates are by the year."""
    text, remedy = "the machine is taken to work 24 hours a day.", "If not, give {@hours_per_day}."
    return [warning("24-hours", text, remedy)] * bool((matters & ~items.has("hours_per_day")).any())
