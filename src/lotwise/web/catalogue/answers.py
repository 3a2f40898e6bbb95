"""What more is asked of a planned catalogue: a machine's schedule, the orders, and downloads."""

from dataclasses import replace
from typing import Any

from fastapi import APIRouter, HTTPException, Response

from lotwise.commands.machine import COMMAND as MACHINE
from lotwise.commands.orders import COMMAND as ORDERS
from lotwise.commands.plan.table import plan_answer
from lotwise.commands.report import report_page
from lotwise.commands.shared.alike import refusals_view
from lotwise.commands.shared.asking import assumptions
from lotwise.commands.shared.command import Answer
from lotwise.errors import InputError
from lotwise.views import html
from lotwise.views.chart import Spec
from lotwise.web import guards
from lotwise.web.catalogue.planned import Kept
from lotwise.web.controls import SEARCH_SECONDS
from lotwise.web.downloads import download, workbook_of
from lotwise.web.terms import PAGE

router = APIRouter(prefix="/{key}")
_LISTED = 300


@router.get("/machine")
def machine(kept: Kept, name: str, rework_offline: bool = False) -> dict[str, Any]:
    """One machine's schedule."""
    with guards.long_work() as progress:
        catalogue, flags = kept.read_for(MACHINE, progress)
        whole = catalogue.whole[0] if catalogue.whole else catalogue
        rows = (whole.machines.series == name).arg_true().to_numpy()
        if not rows.size:
            raise InputError(f'No item has the machine "{name[:60]}": choose another.')
        guards.too_much(rows.size, guards.MOST_ON_A_MACHINE, "items on a machine")
        flags |= {"timetable": False} | ({"rework_offline": True} if rework_offline else {})
        answer = MACHINE.run(whole.keep(rows.astype(int)), **flags)
    warnings = [each.worded(PAGE) for each in answer.notices if each.is_warning]
    blocks = [*answer.view(), *warnings, *refusals_view(answer.refusals, PAGE)]
    return {"html": {"machine": html.render(blocks)}, "charts": {"machine": _chart(answer)}}


@router.post("/orders")
def orders(kept: Kept) -> dict[str, Any]:
    """Plan the orders, as the catalogue's settings say."""
    with guards.long_work() as progress:
        catalogue, flags = kept.read_for(ORDERS, progress)
        if isinstance(seconds := flags.setdefault("seconds", SEARCH_SECONDS), int | float):
            guards.too_much(seconds, guards.MOST_SEARCH_SECONDS, "seconds to search")
        answer = ORDERS.run(catalogue, **flags, most_shown=_LISTED)
    kept.orders[:] = [replace(answer, notices=[*catalogue.notices, *answer.notices])]
    lead, *rest = answer.view()
    known = {each.worded(PAGE) for each in kept.notices}
    said = [each for each in kept.orders[0].notices if each.worded(PAGE) not in known]
    first = [each.worded(PAGE) for each in said if each.kind == "no-stock"]
    last = [each.worded(PAGE) for each in said if each.kind != "no-stock"]
    return {
        "html": {
            "orders-lead": html.render([lead, *first]),
            "orders": html.render([*rest, *last, *refusals_view(answer.refusals, PAGE)]),
        },
        "charts": {"orders": _chart(answer)},
    }


def _chart(answer: Answer) -> Spec | None:
    return answer.picture().spec if (answer.frame["lot_size"] > 0).any() else None


@router.get("/workbook")
def workbook(kept: Kept) -> Response:
    answer = plan_answer(kept.changes, True) if kept.stored.get("by_buyer") else kept.answer
    return workbook_of(answer, assumptions(kept.catalogue, kept.notices), kept.name, "plan.xlsx")


@router.get("/orders-workbook")
def orders_workbook(kept: Kept) -> Response:
    if not kept.orders:
        raise HTTPException(404, "No orders have been planned yet: plan them first.")
    answer = kept.orders[0]
    notes = assumptions(kept.catalogue, answer.notices)
    return workbook_of(answer, notes, kept.name, "orders.xlsx")


@router.get("/report")
def report(kept: Kept) -> Response:
    with guards.long_work():
        page = report_page(kept.changes, kept.answer, next(iter(kept.orders), None))
    return download(page.encode(), kept.name, "report.html", "text/html")
