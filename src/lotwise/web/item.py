"""The page for one item: each request holds the form's fields."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import nullcontext
from typing import Annotated, Any

from fastapi import APIRouter, Depends, HTTPException, Response

from lotwise.analysis.simulation.experiment import playable
from lotwise.columns import COLUMNS, DECISIONS, DEFECT_RANGE, STAND_INS, rivals
from lotwise.commands.chart import OF_ONE_ITEM
from lotwise.commands.compare import compare_view
from lotwise.commands.explain.words import explain_view
from lotwise.commands.plan.changes import Changes
from lotwise.commands.plan.one import plan_view
from lotwise.commands.plan.table import plan_answer
from lotwise.commands.report import report_page
from lotwise.commands.schedule.words import timetable_view
from lotwise.commands.shared.planned import only_case, plans_for
from lotwise.commands.simulate import path_chart, simulated, simulation_view
from lotwise.commands.sweep.words import sensitivity_view
from lotwise.errors import LotwiseError, RefusedError
from lotwise.files.read.workbook import unpacked_size
from lotwise.intake.catalogue import Catalogue, catalogue_of, items_of
from lotwise.intake.conversion import in_own_units
from lotwise.intake.overrides import calendar_of
from lotwise.intake.settings import Settings
from lotwise.intake.sources import with_listed_buyers
from lotwise.intake.table import Table
from lotwise.intake.values import option_value
from lotwise.notices import Notice
from lotwise.planning.case import Case
from lotwise.planning.checks import check
from lotwise.progress import Progress, silent
from lotwise.views import html
from lotwise.views.blocks import Block, days, figure, rounded
from lotwise.web import guards
from lotwise.web.downloads import download
from lotwise.web.readings import reading
from lotwise.web.terms import PAGE

router = APIRouter()
_FIELDS = COLUMNS | DECISIONS
_SWITCHES = ("as_published", "fractional")
_LONGEST_BUYERS = 100_000


def _form(data: Annotated[bytes, Depends(guards.body)]) -> dict[str, str]:
    fields = guards.parsed(data)
    if not isinstance(fields, dict):
        raise HTTPException(422, "Give the form's fields as one object.")
    return {name: text for name, v in fields.items() if v is not None and (text := str(v).strip())}


Form = Annotated[dict[str, str], Depends(_form)]


def _catalogue(form: Mapping[str, str], progress: Progress = silent) -> Catalogue:
    cells, faults = _cells(form)
    decisions = {name: cells[name] for name in DECISIONS if name in cells}
    table = Table.of_one(cells)
    table = _with_buyers(in_own_units(table, calendar_of(table, Settings.of({}))), form)
    table, items = items_of(table)  # Here a fault has its field, even that of a missing input.
    if faults := faults or list(check(items).reasons.get(0, ())):
        raise RefusedError(*faults)
    guards.check_work(items)
    keywords: dict[str, Any] = {name: _is_on(form, name) for name in _SWITCHES}
    keywords |= {name: form.get(name) for name in ("shipping_paid_by", "fill_rate")}
    settings = Settings.of(decisions | keywords, progress, PAGE)
    return catalogue_of(table.without(*DECISIONS), settings)


def _cells(form: Mapping[str, str]) -> tuple[dict[str, Any], list[Notice]]:
    cells = {}
    faults: list[Notice] = []
    for name in form.keys() & _FIELDS.keys():
        try:
            cells[name] = option_value(name, form[name])
        except LotwiseError as error:
            faults += error.notices
    return cells, faults


def _case(form: Mapping[str, str], progress: Progress = silent) -> Case:
    catalogue = _catalogue(form, progress)
    case = only_case(catalogue, measure=False)
    if not case.ok:
        raise RefusedError(*case["notices"])
    said = (k for k in catalogue.notices if k.is_warning or k.kind == "passed")
    return case.remarked(*(each for each in said if each.kind != "gave-way"))


def _readings(form: Mapping[str, str]) -> dict[str, str]:
    """By field: how its number was read, or that it gives way to another."""
    found = {name: reading(_FIELDS[name], form[name], v) for name, v in _cells(form)[0].items()}
    beaten = [*STAND_INS.items(), *((name, "first_pass_yield") for name in DEFECT_RANGE)]
    beaten += [("defect_history", other) for other in rivals("defect_history")]
    for name, other in beaten:
        if name in form and other in form:
            found[other] = f"Not used, since “{COLUMNS[name].label}” is given."
    return found


def _is_on(form: Mapping[str, str], name: str) -> bool:
    return form.get(name, "0") not in ("0", "False")


def _with_buyers(table: Table, form: Mapping[str, str]) -> Table:
    if "buyers" not in form:
        return table
    text = form["buyers"].encode(errors="replace")  # As bytes it cannot be taken for a path.
    guards.too_much(max(len(text), unpacked_size(text)), _LONGEST_BUYERS, "bytes of buyers")
    settings = Settings.of({"buyers": text, "together": _is_on(form, "together")}, front=PAGE)
    return with_listed_buyers(table, settings)


def _by_field(notices: Iterable[Notice]) -> dict[str, str]:
    def field(notice: Notice) -> str:
        if notice.place or notice.kind == "bad-buyer":
            return "buyers"
        return notice.column * (notice.column in _FIELDS)

    return {field(each): each.worded(PAGE) for each in notices}


@router.post("/plan")
def plan(form: Form) -> dict[str, Any]:
    """The plan, or the errors by field."""
    try:
        with guards.long_work() if "fill_rate" in form else nullcontext(silent) as progress:
            case = _case(form, progress)
    except LotwiseError as error:
        return {"errors": _by_field(error.notices), "readings": _readings(form)}
    figures = {
        "lot": figure(case["lot_size"]),
        "deliveries": figure(case["deliveries"]),
        "cycle": figure(case["cycle_days"], 4),
        "cost": rounded(case["total_cost"]),
    }
    lead, *rest = plan_view(case)
    return {
        "errors": {},
        "readings": _readings(form),
        "figures": figures,
        "days": days(case["cycle_days"]),
        "html": {"decision": html.render([lead]), "plan": html.render(rest)},
    }


@router.post("/details")
def details(form: Form) -> dict[str, Any]:
    """What follows the plan: timetable, comparison, algebra and charts."""
    views: dict[str, Callable[[Case], list[Block]]] = {
        "timetable": timetable_view,
        "compare": compare_view,
        "inputs": sensitivity_view,
        "algebra": lambda each: explain_view(each)[1:],
    }
    answer: dict[str, Any] = {"html": {}, "charts": {}}
    with guards.long_work() as progress:
        case = _case(form, progress)
        for name, view in views.items():
            progress(name, 0, 0)
            answer["html"][name] = html.render(view(case))
        for name, draw in OF_ONE_ITEM.items():
            progress(name, 0, 0)
            answer["charts"][name] = draw(case)
    return answer


@router.post("/simulate")
def simulation(form: Form) -> dict[str, Any]:
    """Play the plan, with the safety stock for `fill_rate` if that is given."""
    with guards.long_work() as progress:
        replaced = ["safety_stock"] * ("fill_rate" in form)
        case = _case({k: v for k, v in form.items() if k not in replaced}, progress)
        result = simulated(playable(case).or_raise(), None, progress)
    return {
        "html": {"simulation": html.render(simulation_view([result]))},
        "charts": {"simulation": path_chart(case)},
    }


@router.post("/report")
def report(form: Form) -> Response:
    with guards.long_work() as progress:
        catalogue = _catalogue(form, progress)
        changes = Changes(catalogue, plans_for(catalogue))
        page = report_page(changes, plan_answer(changes))
    return download(page.encode(errors="replace"), form.get("item", ""), "report.html", "text/html")
