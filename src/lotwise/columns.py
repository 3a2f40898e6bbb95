"""The input columns, declared once.

The flags, the template, the checks, the header reader, the web form and the column reference
all come from this list.
"""

import difflib
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from lotwise.errors import InputError

# The kind decides which units a header or a cell may carry.
Kind = Literal["text", "flow", "spread", "money", "share", "count", "days", "hours"]

LARGEST = 1e15  # Whole numbers are exact in a float up to here.
MOST_DELIVERIES = 100_000


@dataclass(frozen=True)
class Column:
    """One input. `default` is a number, the column that stands in, or None."""

    name: str
    kind: Kind
    unit: str
    help: str
    default: float | str | None = None
    spellings: str = ""
    positive: bool = False
    whole: bool = False
    most: float = LARGEST
    below_one: bool = False

    @property
    def flag(self) -> str:
        return "--" + self.name.replace("_", "-")

    @property
    def label(self) -> str:
        return self.name.replace("_", " ").capitalize().replace(" sd", " SD")

    @property
    def allowed(self) -> str:
        """The range, in words."""
        if self.kind == "share":
            return "a share from 0 to " + ("below 1" if self.below_one else "1")
        least = "above 0" if self.positive else "of 0 or more"
        most = f", at most {self.most:,.0f}" if self.most < LARGEST else ""
        return f"a {'whole ' if self.whole else ''}number {least}{most}"


# fmt: off
GROUPS: dict[str, tuple[Column, ...]] = {
    "Item": (
        Column("item", "text", "", "Name or code of the item.", None,
               "item no, item number, item code, item id, sku, part, part no, part number, "
               "part code, material, material no, material number, article, article no, "
               "article number, product, product code, product id, stock code, matnr, artikel, "
               "artikelnummer, materialnummer"),
        Column("policy", "text", "", "How a lot is delivered.", None, "delivery policy"),
        Column("demand", "flow", "units a year", "What the buyer uses.", None,
               "demand rate, demand quantity, usage, consumption, sales volume, bedarf",
               positive=True),
        Column("production_rate", "flow", "units a year", "Speed of the line while it runs.", None,
               "prod rate, run rate, line rate, line speed, production speed, output rate",
               positive=True),
        Column("setup_cost", "money", "a run", "Cost of starting one run.", None,
               "changeover cost, cost per setup, cost per run, rüstkosten"),
        Column("unit_cost", "money", "a unit", "Cost of making one unit.", 0,
               "cost per unit, cost per piece, piece cost, standard cost, std cost, "
               "production cost, stückkosten"),
    ),
    "Holding and shipping": (
        Column("holding_cost", "flow", "a unit a year", "Cost of stock at the vendor.", None,
               "carrying cost, vendor holding cost, supplier holding cost, "
               "inventory holding cost, inventory carrying cost, lagerkosten", positive=True),
        Column("holding_rate", "share", "of unit cost a year", "Stands in for holding_cost.", None,
               "carrying rate, holding cost rate, carrying cost rate, carrying charge",
               positive=True, below_one=True),
        Column("buyer_holding_cost", "flow", "a unit a year", "Cost of stock at the buyer.",
               "holding_cost", "buyers holding cost, customer holding cost, buyer carrying cost, "
               "customer carrying cost, holding cost buyer"),
        Column("shipment_cost", "money", "a delivery", "Fixed cost of one delivery.", None,
               "cost per delivery, cost per shipment, delivery cost, fixed delivery cost, "
               "fixed shipment cost, freight per delivery, freight per shipment"),
        Column("shipping_unit_cost", "money", "a unit", "Cost of delivering one unit.", 0,
               "unit shipping cost, shipping cost per unit, delivery cost per unit, "
               "shipment cost per unit, freight per unit"),
        Column("transit_days", "days", "days", "Time from vendor to buyer.", 0,
               "transit time, transit, transport time"),
    ),
    "Defects": (
        Column("defect_rate", "share", "of a run", "Defect rate, if every run has the same.", None,
               "defective rate, defect share, fraction defective, defect percent, defects percent, "
               "defective percent, percent defective, rework percent",
               below_one=True),
        Column("defect_min", "share", "of a run", "Defect rate of the best run.", None,
               "min defect, min defects, min defect rate, minimum defect rate, defect rate min",
               below_one=True),
        Column("defect_max", "share", "of a run", "Defect rate of the worst run.", None,
               "max defect, max defects, max defect rate, maximum defect rate, defect rate max",
               below_one=True),
        Column("defect_mode", "share", "of a run", "Likeliest rate: makes the range triangular.",
               None, "most likely defect rate, defect rate mode", below_one=True),
        Column("defect_history", "text", "", "Rates of past runs, with spaces between them. "
               "Replaces the other defect columns."),
        Column("rework_rate", "flow", "units a year", "Speed of rework.", None,
               "rework speed, repair speed"),
        Column("rework_cost", "money", "a unit", "Cost of reworking one unit.", 0,
               "repair cost, unit rework cost, nacharbeitskosten"),
        Column("rework_holding_cost", "flow", "a unit a year", "Cost of stock in rework.",
               "holding_cost", "rework carrying cost, holding cost rework"),
        Column("scrap_share", "share", "of the defects", "Defects that are scrapped.", 0, most=1),
        Column("scrap_cost", "money", "a unit", "Cost of scrapping one unit.", 0,
               "disposal cost, unit scrap cost"),
    ),
    "Limits": (
        Column("min_lot", "count", "units", "Smallest lot.", None,
               "minimum lot, min lot size, minimum lot size, minimum order quantity, "
               "min order quantity, min order qty, minimum order qty, moq, min batch size, "
               "minimum batch size, bstmi, mindestlosgröße"),
        Column("max_lot", "count", "units", "Largest lot.", None,
               "maximum lot, max lot size, maximum lot size, maximum order quantity, "
               "max order quantity, max order qty, maximum order qty, max batch size, "
               "maximum batch size, bstma", positive=True),
        Column("lot_multiple", "count", "units", "The lot is a multiple of this.", None,
               "order multiple, rounding value, lot size multiple, batch multiple, "
               "quantity multiple, qty multiple, fixed lot multiplier, bstrf, rundungswert",
               positive=True),
        Column("max_shipment", "count", "units", "Largest delivery.", None,
               "maximum shipment, max shipment size, maximum shipment size, max delivery size, "
               "truck capacity", positive=True),
        Column("max_cycle_days", "days", "days", "Longest time between runs.", None,
               "maximum cycle days, max cycle, maximum cycle", positive=True),
        Column("max_deliveries", "count", "a cycle", "Most deliveries from one lot.", 1000,
               "maximum deliveries, max number of deliveries",
               positive=True, whole=True, most=MOST_DELIVERIES),
    ),
    "Today's plan": (
        Column("current_lot", "count", "units", "Today's lot, to show the saving.", None,
               "current lot size, current batch size, current batch", positive=True),
        Column("current_deliveries", "count", "a cycle", "Today's deliveries from one lot.", None,
               "current shipments, current number of deliveries",
               whole=True, most=MOST_DELIVERIES),
        Column("current_policy", "text", "", "Today's policy.", "policy"),
    ),
    "Random demand, machine and calendar": (
        Column("demand_sd", "spread", "units over a year", "Standard deviation of demand.", 0,
               "demand std, demand std dev, demand stdev, demand standard deviation, "
               "standard deviation of demand, sd of demand"),
        Column("machine", "text", "", "The machine that makes the item.", None,
               "work center, work centre, arbpl, maschine"),
        Column("setup_hours", "hours", "hours", "Machine time for one setup.", 0,
               "setup time, changeover time, changeover hours, rüstzeit"),
        Column("days_per_year", "count", "days", "Working days in a year.", 365,
               "working days per year", positive=True, most=366),
        Column("hours_per_day", "count", "hours", "Working hours in a day.", 24,
               "working hours per day", positive=True, most=24),
    ),
}

# Decisions that a call may fix. They are checked like columns, but never read from a file.
DECISIONS = {column.name: column for column in (
    Column("lot_size", "count", "units", "Fixes the lot.", positive=True),
    Column("deliveries", "count", "a cycle", "Fixes the number of deliveries.",
           whole=True, most=MOST_DELIVERIES),
    Column("safety_stock", "count", "units", "Stock that the buyer holds on top of the plan.", 0),
)}
# fmt: on

COLUMNS = {column.name: column for group in GROUPS.values() for column in group}
NUMBERS = {name: c for name, c in (COLUMNS | DECISIONS).items() if c.kind != "text"}
REQUIRED = ("demand", "production_rate", "setup_cost", "holding_cost")
LIMITS = tuple(column.name for column in GROUPS["Limits"])
LOT_LIMITS = ("min_lot", "max_lot", "lot_multiple", "max_cycle_days")
SIZE_LIMITS = (*LOT_LIMITS, "max_shipment")
CALENDAR = ("days_per_year", "hours_per_day")
DEFECT_RANGE = ("defect_min", "defect_max", "defect_mode")


def rivals(name: str) -> tuple[str, ...]:
    """The columns that say the same thing another way, and so give way when `name` is set."""
    if name in DEFECT_RANGE:
        return ("defect_rate", "defect_history")
    return {
        "defect_rate": (*DEFECT_RANGE, "defect_history"),
        "defect_history": (*DEFECT_RANGE, "defect_rate"),
        "holding_rate": ("holding_cost",),
        "holding_cost": ("holding_rate",),
    }.get(name, ())


def column_name(text: str, among: Iterable[str] = COLUMNS) -> str:
    """The column that a user names in an option, with a suggestion if there is none."""
    name = text.strip().lower().replace("-", "_").replace(" ", "_")
    known = list(among)
    if name in known:
        return name
    close = difflib.get_close_matches(name, known, n=1)
    hint = f"Did you mean {close[0]}?" if close else f"Choose from {', '.join(known)}."
    raise InputError(f"{text!r} is not a column that can be used here. {hint}")
