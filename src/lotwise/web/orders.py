"""The page's orders: a kept catalogue, planned by periods."""

import time
from dataclasses import replace
from typing import Annotated, Any

from fastapi import APIRouter, Depends, HTTPException, Query, Response

from lotwise.commands.orders import orders_answer
from lotwise.commands.shared.alike import refusals_view
from lotwise.commands.shared.asking import assumptions
from lotwise.intake.sources import read_catalogue
from lotwise.views import html
from lotwise.web import guards
from lotwise.web.terms import PAGE
from lotwise.web.uploads import Kept, workbook_of

router = APIRouter(prefix="/catalogue/{key}")
_LISTED = 300


@router.post("/orders")
def orders(
    kept: Kept,
    forecast: Annotated[bytes, Depends(guards.body)],
    periods: int | None = None,
    period: str | None = None,
    start: str | None = None,
    workdays: str | None = None,
    seconds: Annotated[float, Query(gt=0)] = 20,
) -> dict[str, Any]:
    """The body is a forecast, or empty for steady demand."""
    guards.check_unpacked(forecast)
    guards.too_much(seconds, guards.MOST_SEARCH_SECONDS, "seconds to search")
    with guards.long_work() as progress:
        settings = replace(
            kept.catalogue.settings, by_periods=True, forecast=forecast or None, progress=progress,
            began=time.monotonic(),
        )  # fmt: skip
        catalogue = read_catalogue(kept.data, settings)
        answer = orders_answer(catalogue, periods, period, seconds, start, workdays, None, _LISTED)
    kept.orders[:] = [replace(answer, notices=[*catalogue.notices, *answer.notices])]
    lead, *rest = answer.view()
    known = {each.worded(PAGE) for each in kept.notices}
    said = [text for each in kept.orders[0].notices if (text := each.worded(PAGE)) not in known]
    has_runs = (answer.frame["lot_size"] > 0).any()
    return {
        "html": {
            "orders-lead": html.render([lead]),
            "orders": html.render([*rest, *said, *refusals_view(answer.refusals, PAGE)]),
        },
        "charts": {"orders": answer.picture().spec if has_runs else None},
    }


@router.get("/orders-workbook")
def workbook(kept: Kept) -> Response:
    if not kept.orders:
        raise HTTPException(404, "No orders have been planned yet: plan them first.")
    answer = kept.orders[0]
    return workbook_of(kept, answer, assumptions(kept.catalogue, answer.notices), "orders.xlsx")
