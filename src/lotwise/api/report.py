"""One HTML file that works offline: the decision first, then the evidence."""

from collections.abc import Sequence
from typing import Any

from lotwise.api.job import Job
from lotwise.api.timetables import events_of
from lotwise.columns import COLUMNS
from lotwise.model.example import PAPER
from lotwise.planning.case import Case
from lotwise.views import html
from lotwise.views.blocks import Block, Listing, count, figure, plain
from lotwise.views.catalogue import catalogue_view, weightiest
from lotwise.views.charts.costs import defects_chart, lot_chart, policies_chart
from lotwise.views.charts.export import svg
from lotwise.views.charts.inputs import sensitivity_chart
from lotwise.views.charts.plant import savings_chart
from lotwise.views.charts.stocks import stocks_chart
from lotwise.views.charts.style import Spec
from lotwise.views.compare import compare_view
from lotwise.views.explain import explain_view
from lotwise.views.plan import plan_view
from lotwise.views.schedule import schedule_view
from lotwise.views.sweep import sensitivity_view

_LISTED, _REFUSALS, _IN_FULL, _EVENTS = 100, 500, 3, 120


def report_page(job: Job) -> str:
    frame = job.frame
    planned, refused = frame.with_row_index("\0").filter(status="ok"), frame.filter(status="error")
    inputs: list[Block] = []
    if frame.height == 1 and planned.height:
        case = job.case(0)
        title = "Lot size and deliveries" + ("" if case.name == "1" else f" for {case.name}")
        sections, inputs = _one_item(case), [_inputs(case)]
    else:
        title = f"Lot sizes and deliveries for {count(frame.height, 'item')}"
        headline, *table = catalogue_view(frame, _LISTED, by_cost=True)
        sections = [_section("", [headline], savings_chart(frame) if planned.height else None)]
        if refused.height:
            rows = [[message[:600]] for message in refused["message"].head(_REFUSALS)]
            more = f"{_REFUSALS} of {refused.height:,} are shown. A workbook of the plan has all."
            blocks: list[Block] = [
                Listing(["Reason"], rows, "<"),
                more * (refused.height > _REFUSALS),
            ]
            sections.append(_section("Refused rows", blocks))
        sections += [_section("The items that matter most", table)] if table else []
        weight = weightiest(frame)
        for row in planned.sort(weight, descending=True, nulls_last=True)["\0"].head(_IN_FULL):
            case = job.case(row)
            sections.append(_section(f"Item {case.name}", plan_view(case), lot_chart(case)))
    source = f"The model grows from {PAPER}."
    sections.append(_section("Assumptions", [*inputs, *job.assumptions, source]))
    return html.page(
        "report.html", title=plain(title), sections=sections, stylesheet=html.stylesheet()
    )


def timetable_view(case: Case) -> list[Block]:
    """The mean run's timetable, cut to a length that a page can show."""
    events = events_of(case)
    events = events if case.input("transit_days") else events.drop("arrival_day")
    blocks = schedule_view(events.head(_EVENTS), case.cycle.defects.mean.item(), case["lot_size"])
    return [
        *blocks,
        f"{_EVENTS} of {events.height:,} events are shown." * (events.height > _EVENTS),
    ]


def _one_item(case: Case) -> list[dict[str, Any]]:
    return [
        _section("", plan_view(case)),
        _section("Timetable", timetable_view(case), stocks_chart(case)),
        _section("How the cost changes", [], lot_chart(case), defects_chart(case)),
        _section("The other policies", compare_view(case), policies_chart(case)),
        _section("Which inputs matter", sensitivity_view(case), sensitivity_chart(case)),
        _section("The algebra", explain_view(case)[1:]),
    ]


def _inputs(case: Case) -> Listing:
    rows = [
        [name, figure(case.input(name), 10), column.unit]
        for name, column in COLUMNS.items()
        if case.items.has(name)
    ]
    return Listing(["Input", "Value", "Unit"], rows, "<><")


def _section(title: str, blocks: Sequence[Block], *charts: Spec | None) -> dict[str, Any]:
    pictures = [svg(chart) for chart in charts if chart]
    return {"title": plain(title), "body": html.render(blocks), "pictures": pictures}
