"""The page for a catalogue: an upload is planned once, and then looked at."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate, pairwise
from typing import Annotated, Any, Literal

import polars as pl
from fastapi import APIRouter, Depends, HTTPException, Query, Request, Response

from lotwise.columns import COLUMNS
from lotwise.commands.machine import machine_answer
from lotwise.commands.plan.changes import Changes
from lotwise.commands.plan.lead import lead
from lotwise.commands.plan.ranking import savings_chart
from lotwise.commands.plan.table import plan_answer
from lotwise.commands.report import report_page
from lotwise.commands.shared.alike import refusals_view
from lotwise.commands.shared.asking import assumptions
from lotwise.commands.shared.planned import plans_for
from lotwise.errors import InputError, LotwiseError, MissingError
from lotwise.intake.catalogue import Catalogue
from lotwise.intake.derived import DERIVED, as_planned
from lotwise.intake.header import ITEMS, Header
from lotwise.intake.periods import is_period
from lotwise.intake.reading import preview
from lotwise.intake.settings import Settings
from lotwise.intake.sources import read_catalogue
from lotwise.views import html
from lotwise.views.blocks import figure, plain, rounded
from lotwise.web import guards
from lotwise.web.buyers import as_text
from lotwise.web.terms import PAGE
from lotwise.web.uploads import Kept, Upload, download, workbook_of

router = APIRouter(prefix="/catalogue")
_PAGE, _PLACE = 50, "\0"
_SETTINGS = ("sheet", "decimal", "encoding", "policy", "days_per_year", "hours_per_day")
Size = Annotated[int, Query(ge=0)]
Sort = Literal[
    "", "item", "policy", "lot_size", "deliveries", "cycle_days", "total_cost", "saving", "status"
]


def _files(data: bytes, sizes: Sequence[int]) -> list[bytes]:
    """The items' file is followed by the others, of these sizes."""
    ends = list(accumulate([len(data) - sum(sizes), *sizes]))
    if ends[0] < 0:
        raise HTTPException(422, "The files' sizes add up to more than was sent.")
    files = [data[start:end] for start, end in pairwise([0, *ends])]
    guards.check_unpacked(*files)
    return files


def _keywords(settings: str) -> dict[str, Any]:
    given = guards.parsed(settings)
    tables = [given.get(name, {}) for name in ("map", "defaults") if isinstance(given, dict)]
    if not (tables and all(isinstance(table, dict) for table in tables)):
        raise InputError("The settings, and their map and defaults, must be objects.")
    mapping, defaults = ({k: str(v) for k, v in table.items() if v} for table in tables)
    return {name: str(given[name]) for name in _SETTINGS if given.get(name)} | {
        "map": mapping,
        "defaults": defaults,
        "together": bool(given.get("together")),
    }


@router.post("")
def upload(
    request: Request,
    data: Annotated[bytes, Depends(guards.body)],
    name: str = "items",
    settings: str = "{}",
    buyers_size: Size = 0,
    join_size: Size = 0,
) -> dict[str, Any]:
    """Plan the file in the body. Says how its columns were read, even if it cannot be planned."""
    data, buyers, join = _files(data, [buyers_size, join_size])
    more = {"buyers": buyers or None, "join": [join] * bool(join)}
    answer: dict[str, Any] = {"columns": [], "missing": []}
    with guards.long_work() as progress:
        try:
            asked = Settings.of(_keywords(settings) | more, progress, PAGE)
            try:
                catalogue = read_catalogue(data, asked)
            except LotwiseError:
                answer["columns"] = _columns(preview(data, ITEMS, asked, asked.sheet)[1])
                raise
            answer["columns"] = _columns(catalogue.table.headers)
            guards.check_work(catalogue.items)
            changes = Changes(catalogue, plans_for(catalogue))
            kept = Upload(name, data, changes, plan_answer(changes))
        except LotwiseError as error:
            missing = error.columns if isinstance(error, MissingError) else []
            return answer | {"error": plain(error.worded(PAGE)), "missing": missing}
    frame = kept.answer.frame
    machines = frame.get_column("machine", default=pl.Series()).drop_nulls().unique().sort()
    return answer | {
        "key": request.app.state.uploads.add(kept),
        "headline": plain(lead(changes)[0]),
        "notes": [
            plain(each.worded(PAGE))
            for each in kept.notices
            if each.kind not in ("headers", "passed")
        ],
        "has_savings": changes.has_savings,
        "machines": machines.head(500).to_list(),
        "charts": {"savings": savings_chart(changes) if changes.planned.height else None},
    }


def _columns(headers: Sequence[Header]) -> list[dict[str, str]]:
    return [
        {
            "header": each.text,
            "column": "demand" if is_period(each) else each.name,
            "unit": "one period"
            if is_period(each)
            else each.unit_text or "".join(f"of {name}" for name in each.unit_of),
            "sample": "".join(each.samples[:1])[:60],
        }
        for each in headers
        if each.text
    ]


@router.get("/{key}/rows")
def rows(
    kept: Kept,
    search: str = "",
    sort: Sort = "",
    descending: bool = False,
    page: Annotated[int, Query(ge=0, le=10**6)] = 0,
) -> dict[str, Any]:
    """A page of results, each with the form fields that open it as one item."""
    frame, inputs = kept.answer.frame.with_row_index(_PLACE), as_planned(kept.catalogue.table)
    if search:
        texts = pl.col(
            name for name in ("item", "status", "message", "limited_by", "machine") if name in frame
        )
        frame = frame.filter(
            pl.any_horizontal(texts.str.to_lowercase().str.contains(search.lower(), literal=True))
        )
    if sort in frame:
        frame = frame.sort(sort, descending=descending, nulls_last=True, maintain_order=True)
    shown = [
        {
            "item": plain(kept.catalogue.names[row[_PLACE]]),
            "policy": row["policy"],
            "lot_size": figure(row["lot_size"]),
            "deliveries": figure(row["deliveries"]),
            "cycle_days": figure(row["cycle_days"], 4),
            "total_cost": rounded(row["total_cost"]),
            "saving": rounded(row.get("saving"), row["total_cost"]),
            "status": plain(row["message"])
            if not row["lot_size"]
            else row["limited_by"] and f"Limited by {row['limited_by']}",
            "refused": row["status"] != "ok",
            "fields": {
                name: str(cell).removesuffix(".0" * isinstance(cell, float))
                for name, cell in (
                    inputs.cells(row[_PLACE])
                    | {
                        k: row[k]
                        for k in COLUMNS
                        if row.get(k) is not None and k not in DERIVED.values()
                    }
                ).items()
            }
            | _buyers_fields(kept.catalogue, row[_PLACE]),
        }
        for row in frame.slice(page * _PAGE, _PAGE).iter_rows(named=True)
    ]
    return {"rows": shown, "first": page * _PAGE, "total": frame.height}


def _buyers_fields(catalogue: Catalogue, row: int) -> dict[str, str]:
    text = as_text(catalogue.items, row)
    return {"buyers": text, "together": "1" * catalogue.settings.together} if text else {}


@router.get("/{key}/machine")
def machine(kept: Kept, name: str, rework_offline: bool = False) -> dict[str, Any]:
    """One machine's schedule."""
    rows = (kept.catalogue.table.text("machine").series == name).arg_true().to_numpy()
    if not rows.size:
        raise InputError(f'No item has the machine "{name[:60]}": choose another.')
    guards.too_much(rows.size, guards.MOST_ON_A_MACHINE, "items on a machine")
    with guards.long_work() as progress:
        own = kept.catalogue.keep(rows.astype(int))
        own = replace(own, settings=replace(own.settings, progress=progress))
        answer = machine_answer(own, rework_offline=rework_offline)
    warnings = [each.worded(PAGE) for each in answer.notices if each.is_warning]
    has_runs = (answer.frame["lot_size"] > 0).any()
    return {
        "html": {
            "machine": html.render(
                [*warnings, *answer.view(), *refusals_view(answer.refusals, PAGE)]
            )
        },
        "charts": {"machine": answer.picture().spec if has_runs else None},
    }


@router.get("/{key}/workbook")
def workbook(kept: Kept) -> Response:
    return workbook_of(kept, kept.answer, assumptions(kept.catalogue, kept.notices), "plan.xlsx")


@router.get("/{key}/report")
def report(kept: Kept) -> Response:
    with guards.long_work():
        return download(
            report_page(kept.changes, kept.answer, *kept.orders).encode(),
            kept.name,
            "report.html",
            "text/html",
        )
