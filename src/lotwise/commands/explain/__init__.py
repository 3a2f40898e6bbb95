"""`lotwise explain`: the algebra that leads to a plan, with the item's numbers."""

from typing import Any, Unpack

from lotwise.analysis.algebra import algebra, buyers_algebra, in_its_bracket, with_followers_setups
from lotwise.commands.explain.origins import origins_view
from lotwise.commands.explain.plant import InPlant
from lotwise.commands.explain.tree import tree_picture
from lotwise.commands.explain.words import explain_view
from lotwise.commands.plan.chart import lot_chart
from lotwise.commands.shared.asking import call
from lotwise.commands.shared.causes import refusal_lines, refused
from lotwise.commands.shared.command import Answer, Command, Picture
from lotwise.commands.shared.keywords import TableKeywords
from lotwise.commands.shared.planned import (
    MOST_IN_FULL,
    by_item,
    case_of,
    each_case,
    first_picture,
    plans_for,
    record,
)
from lotwise.intake.catalogue import Catalogue
from lotwise.intake.item import Item
from lotwise.notices import LIBRARY
from lotwise.planning.case import Case
from lotwise.planning.fields import HEAD_FIELDS
from lotwise.views.blocks import Block
from lotwise.views.document import Document

_COEFFICIENTS = ("a1", "a2", "a3", "a4", "a5", "n_star")


def explain(source: Any = None, **options: Unpack[TableKeywords]) -> Document:
    """The algebra that leads to a plan, with the item's numbers, as a text to print.

    For a table or a settings file, it also shows where the inputs come from. Pick with `item`.

    Args:
        source: The items: the path of a table or of a .toml settings file, a Polars or pandas
            frame, an Item, or a list of Items or of dicts.
        **options: Any input column, to override it, and the keywords of `TableKeywords`, such as
            `policy`, `sales`, `join`, `map` and `defaults`. docs/library.md lists them all.
    """
    keywords: dict[str, Any] = dict(options)
    source = keywords.pop("item", None) if source is None else source
    if isinstance(source, Item):
        return Document(explain_view(case_of(source, keywords)))
    answer = call(COMMAND, source, **keywords)
    return Document([*answer.view(), *refusal_lines(answer.refusals, LIBRARY)])


def _answer(catalogue: Catalogue) -> Answer:
    from lotwise.commands.shared.results import frame_of_records, with_keys

    plans, plant = plans_for(catalogue), InPlant.of(catalogue)
    rows = [record(case) | _coefficients(case) for case in each_case(catalogue, plans)]
    frame = frame_of_records(rows, (*HEAD_FIELDS, "limited_by", "total_cost", *_COEFFICIENTS))

    def view() -> list[Block]:
        shown = enumerate(each_case(catalogue, plans, MOST_IN_FULL))
        views = (
            (
                case.name,
                _words(case, [*origins_view(catalogue, row), *(plant.view(row) if plant else [])]),
            )
            for row, case in shown
            if case.ok
        )
        return by_item(catalogue, views)

    def picture() -> Picture:
        if plant and catalogue.has_bill:
            return tree_picture(plant)
        return first_picture(catalogue, plans, lot_chart)

    refusals = refused(catalogue.names.series, plans)
    return Answer(with_keys(frame, catalogue), view, picture, refusals)


def _words(case: Case, origins: list[Block]) -> list[Block]:
    lead, *steps = explain_view(case) if case.made else [case["message"]]
    return [lead, *origins, *steps]


def _coefficients(case: Case) -> dict[str, float | None]:
    """The paper's coefficients for the range of n that the plan lies in."""
    if not case.has_cycles:
        return {}
    n, flat = case["deliveries"] - case.policy.extra, in_its_bracket(with_followers_setups(case))
    if case.is_apart:  # Each buyer has its own a2 and a5.
        shared = buyers_algebra(flat)
        return {name: getattr(shared, name) for name in ("a1", "a3", "a4")}
    piece = next(piece for piece in algebra(flat) if n <= piece.most)
    return {name: getattr(piece, name) for name in _COEFFICIENTS}


COMMAND = Command("explain", _answer, ["items.csv --item 000417"])
