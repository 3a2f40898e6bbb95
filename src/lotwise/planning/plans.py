"""The plans for a table of items, as arrays."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from lotwise.model.arrays import Floats, Ints, Mask, Rows, take, where
from lotwise.model.cost import COMMON_PARTS
from lotwise.model.policies import NAMES
from lotwise.notices import Notice, worded
from lotwise.planning.binding import LIMITED_BY
from lotwise.planning.fields import (
    BACKORDERS,
    DECIDED,
    EACH,
    EACH_TODAY,
    FILL_RATES,
    PAID,
    SAVINGS,
    SEVERAL,
    SPLIT,
)
from lotwise.planning.options import Options
from lotwise.planning.reasons import Reasons
from lotwise.planning.refusals import Refusals
from lotwise.planning.remarks import Remark, remarks_in, tenths_of_years
from lotwise.planning.serving import with_deliveries
from lotwise.plant.items import Items


def result_fields(items: Items) -> list[str]:
    """The numbers that a plan for these items reports."""
    names = [*DECIDED, *COMMON_PARTS]
    if (items.most("transit_days") > 0).any():
        names.append("cost_transit")
    if "safety_stock" in items.given:
        names += ["cost_safety_stock", "safety_stock"]
    names += SPLIT
    if has_today := "current_lot" in items.given:
        names += SAVINGS
    if items.gives("backorder_cost"):
        names += BACKORDERS
    if "price_breaks" in items.breaks:
        names.append(PAID["price_breaks"])
    if items.has_freight_breaks.any():
        names.append(PAID["freight_breaks"])
    if items.gives("breakdown_cost") or items.gives("other_breakdown_cost"):
        names.append("cost_breakdown")
    if items.buyers:
        names += [*SEVERAL, *EACH, *EACH_TODAY] if has_today else [*SEVERAL, *EACH]
    return names


def _when_idle(name: str) -> float:
    """A field's value for an item with no demand, which has no cycle and no saving."""
    unknown = ("cycle_days", *SAVINGS, *EACH_TODAY, *FILL_RATES, *PAID.values())
    return np.nan if name in unknown else 0


class Plans:
    """The plans for some items, as arrays. Numbers are NaN in a row that is refused."""

    def __init__(self, items: Items, options: Options, fields: Iterable[str]) -> None:
        self.items, self.options, size = items, options, items.size
        by_buyer = (size, items.buyers.width if items.buyers else 0)
        self.numbers = {
            name: np.empty(by_buyer if name.startswith("each_") else size) for name in fields
        }
        self.policy = np.zeros(size, np.uint8)
        self.limited_by = np.zeros(size, np.uint16)
        self.remarks = np.zeros(size, np.uint32)
        self.refusals = Refusals(size)
        self.names_limits = True  # Finding which limits bind takes as long as the plan.
        self.row_notices = Reasons()  # Remarks with numbers of their own.

    def __getitem__(self, name: str) -> Floats:
        return self.numbers[name]

    @property
    def ok(self) -> Mask:
        return self.refusals.ok

    @property
    def made(self) -> Mask:
        """The rows that have a lot: they are neither refused nor idle."""
        return self["lot_size"] > 0

    @property
    def has_cycles(self) -> Mask:
        """The rows with a lot of their own, which does not follow the runs of parents."""
        return np.asarray(self.made & ~self.items.follows)

    @property
    @np.errstate(all="ignore")
    def runs_per_year(self) -> Floats:
        """Each item's runs in a year, which are 0 if it has no demand."""
        return np.where(self.items.idle, 0, self.items["days_per_year"] / self["cycle_days"])

    @property
    def weighed_cost(self) -> Floats:
        """The yearly cost that a choice weighs: the plan's own, and what its runs add elsewhere."""
        added = self.items.added_setup
        return (
            self["total_cost"] + added * self.runs_per_year if added.any() else self["total_cost"]
        )

    def long_cycles(self, rows: slice = slice(None)) -> Ints:
        """Each cycle of over a year, in tenths of years. Shorter ones are 0."""
        return tenths_of_years(self["cycle_days"][rows] / take(self.items["days_per_year"], rows))

    def view(self, rows: slice) -> "Plans":
        """Some rows, which share this table's arrays but not its notices."""
        part = Plans(self.items.take(rows), self.options, ())
        part.numbers = {name: values[rows] for name, values in self.numbers.items()}
        part.policy, part.limited_by = self.policy[rows], self.limited_by[rows]
        part.remarks, part.refusals.ok = self.remarks[rows], self.ok[rows]
        return part

    def take(self, rows: Ints) -> "Plans":
        """A copy of some rows that are ok."""
        part = Plans(self.items.take(rows), self.options, self.numbers)
        part.put(slice(None), self, rows)
        return part

    def keep(self, rows: Ints) -> "Plans":
        """A copy of some rows in rising order, with their notices and refusals."""
        part, is_kept = self.take(rows), np.isin(np.arange(self.items.size), rows)
        part.ok[:], place = self.ok[rows], np.cumsum(is_kept) - 1
        part.refusals.reasons.update(self.refusals.reasons.only(is_kept).moved(place))
        part.row_notices.update(self.row_notices.only(is_kept).moved(place))
        return part

    def fixed_on(self, items: Items) -> Items:
        """Other inputs for these items, held to the policies, lots and deliveries planned here."""
        counts = self.numbers.get("each_deliveries", self["deliveries"][:, None])
        return with_deliveries(items.under(self.policy).set(lot_size=self["lot_size"]), counts)

    def add_notices(self, row: int, *notices: Notice) -> None:
        """Add notices to a row: to its remarks, or to its reasons if it is refused."""
        (self.row_notices if self.ok[row] else self.refusals.reasons).append(row, *notices)

    def put(self, rows: Rows, other: "Plans", picked: Rows = slice(None)) -> None:
        """Copy the numbers of another table's rows into these."""
        for name in self.numbers.keys() & other.numbers.keys():
            self.numbers[name][rows] = other[name][picked]
        self.policy[rows] = other.policy[picked]
        self.limited_by[rows] = other.limited_by[picked]
        self.remarks[rows] = other.remarks[picked]

    def put_notices(self, rows: Ints, other: "Plans") -> None:
        """Take over another table's notices, whose rows are these rows here."""
        self.refusals.reasons.update(other.refusals.reasons.moved(rows))
        self.row_notices.update(other.row_notices.moved(rows))

    def put_row(self, row: int, result: dict[str, Any]) -> None:
        """Enter one plan as `row` gives it. Its notices are added to the row's remarks."""
        for name, values in self.numbers.items():
            values[row] = np.nan if result.get(name) is None else result[name]
        self.ok[row] = result["status"] == "ok"
        self.limited_by[row] = LIMITED_BY.index(result["limited_by"])
        self.add_notices(row, *result["notices"])

    def remark(self, rows: Rows, mask: Mask, remark: Remark) -> None:
        """Set a remark on those of the rows that the mask picks."""
        if mask.any():
            self.remarks[rows] |= mask * np.uint32(remark)

    def plan_idle_items(self) -> None:
        """Give the items with no demand a lot of 0."""
        rows = self.items.idle_rows
        for name in self.numbers:
            self[name][rows] = _when_idle(name)
        self.limited_by[rows] = 0
        self.ok[rows], self.remarks[rows] = True, Remark.IDLE
        self.remarks[where(self.items.is_phantom & self.items.idle, self.items.size)] = (
            Remark.PHANTOM
        )

    def blank_refused(self) -> None:
        """Empty the results of the refused rows."""
        if (rows := np.flatnonzero(~self.ok & ~self.items.idle)).size:
            for values in self.numbers.values():
                values[rows] = np.nan
            self.limited_by[rows] = self.remarks[rows] = 0

    def row(self, row: int) -> dict[str, Any]:
        """One plan as plain values, with None for NaN."""
        tenths = int(self.long_cycles(slice(row, row + 1))[0])
        remarks = remarks_in(self.remarks[row], tenths) + self.row_notices.get(row, ())
        notices = self.refusals.reasons.get(row, remarks)
        result: dict[str, Any] = {
            "status": "ok" if self.ok[row] else "error",
            "message": worded(notices, self.options.front),
            "notices": notices,
            "policy": NAMES[self.policy[row]],
        }
        for name, values in self.numbers.items():
            if name == "cycle_days":
                result["limited_by"] = LIMITED_BY[self.limited_by[row]]
            if values.ndim > 1:
                result[name] = values[row]
            else:
                result[name] = None if np.isnan(values[row]) else float(values[row])
        return result
