"""`lotwise plan`. One item needs no Polars, so the table's module is loaded late."""

from typing import TYPE_CHECKING, Any, Unpack

from lotwise.commands.plan.result import Plan, plan_of
from lotwise.commands.shared.asking import call
from lotwise.commands.shared.command import Answer, Command, Flag
from lotwise.commands.shared.keywords import PlanKeywords, TableKeywords
from lotwise.commands.shared.planned import case_of
from lotwise.intake.catalogue import Catalogue
from lotwise.intake.item import Item

if TYPE_CHECKING:
    import polars as pl


def plan(item: Item, **options: Unpack[PlanKeywords]) -> Plan:
    """The cheapest lot and number of deliveries for an item, within its limits.

    >>> item = Item(demand=1000, production_rate=2000, setup_cost=100, holding_cost=10)
    >>> plan(item, policy="continuous").lot_size
    200
    """
    return plan_of(case_of(item, options))


def plan_table(
    source: Any, *, by_buyer: bool | None = None, **options: Unpack[TableKeywords]
) -> "pl.DataFrame":
    """A row for each item, in order: its plan or why it was refused, and its inputs.

    A source is a path, a Polars or pandas frame, an Item, or a list of Items or of dicts. Notes on
    how it was read go to the logger "lotwise". With `by_buyer`, there is a row for each buyer.
    """
    return call(COMMAND, source, by_buyer=by_buyer, **options).frame


def _answer(catalogue: Catalogue, by_buyer: bool = False) -> Answer:
    from lotwise.commands.plan.table import lean_answer

    return lean_answer(catalogue, by_buyer)


_ONE_ITEM = (
    "--demand 3400 --production-rate 60000 --setup-cost 20000 \\\n"
    "      --holding-cost 20 --shipment-cost 4350"
)

COMMAND = Command(
    "plan",
    _answer,
    ["items.csv", "items.xlsx --policy best --output plan.xlsx", _ONE_ITEM],
    [Flag("by_buyer", "a row for each buyer of each item", action="store_true")],
)
