"""`lotwise explain`."""

from functools import partial
from typing import Unpack

from lotwise.analysis.algebra import algebra
from lotwise.commands.explain.words import explain_view
from lotwise.commands.plan.chart import lot_chart
from lotwise.commands.shared.command import Answer, Command
from lotwise.commands.shared.keywords import PlanKeywords
from lotwise.commands.shared.planned import (
    case_of,
    each_case,
    each_view,
    first_picture,
    plans_for,
    record,
)
from lotwise.intake.catalogue import Catalogue
from lotwise.intake.item import Item
from lotwise.planning.case import Case
from lotwise.planning.fields import HEAD_FIELDS
from lotwise.views.document import Document

_COEFFICIENTS = ("a1", "a2", "a3", "a4", "a5", "n_star")


def explain(item: Item, **options: Unpack[PlanKeywords]) -> Document:
    """The algebra that leads to an item's plan, with its numbers."""
    return Document(explain_view(case_of(item, options)))


def _answer(catalogue: Catalogue) -> Answer:
    from lotwise.commands.shared.results import frame_of_records, refusals_in

    plans = plans_for(catalogue)
    rows = [record(case) | _coefficients(case) for case in each_case(catalogue, plans)]
    frame = frame_of_records(rows, (*HEAD_FIELDS, "limited_by", "total_cost", *_COEFFICIENTS))
    view = partial(each_view, catalogue, plans, explain_view)
    return Answer(
        frame, view, partial(first_picture, catalogue, plans, lot_chart), refusals_in(frame)
    )


def _coefficients(case: Case) -> dict[str, float | None]:
    """Those of the stretch of n that the plan lies in."""
    if not case.made:
        return {}
    n = case["deliveries"] - case.policy.extra
    piece = next(each for each in algebra(case) if n <= each.most)
    return {name: getattr(piece, name) for name in _COEFFICIENTS}


COMMAND = Command("explain", _answer, ["items.csv --item 000417"])
