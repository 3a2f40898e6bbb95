"""The fields of the form for one item, as a catalogue, a calendar, and remarks on each field."""

from collections.abc import Iterable, Mapping
from typing import Any

from lotwise.columns import COLUMNS, DECISIONS, DEFECT_RANGE, REQUIRED, STAND_INS, alternatives
from lotwise.errors import InputError, LotwiseError, RefusedError
from lotwise.files.read.workbook import unpacked_size
from lotwise.intake.assemble.conversion import in_own_units
from lotwise.intake.assemble.overrides import calendar_of
from lotwise.intake.calendar import read_calendar
from lotwise.intake.catalogue import Catalogue, catalogue_of, items_of
from lotwise.intake.parse.regions import is_region
from lotwise.intake.parse.values import option_value
from lotwise.intake.settings import Settings
from lotwise.intake.sources import with_listed_buyers
from lotwise.intake.table import Table
from lotwise.notices import Notice
from lotwise.planning.checks import check
from lotwise.plant.calendar import Calendar
from lotwise.progress import Progress, silent
from lotwise.web import controls, guards
from lotwise.web.readings import reading
from lotwise.web.terms import ITEM_PAGE

Form = Mapping[str, str]
_FIELDS = COLUMNS | DECISIONS
_OTHER_FIELDS = {control.name for control in (*controls.DECISIONS, *controls.DATES)}
_SWITCHES = ("as_published", "fractional")
_LONGEST_BUYERS = 100_000
_DECIMAL = "point"  # "1,200" could be read two ways, and is read as the page prints numbers.


def catalogue_from(form: Form, progress: Progress = silent) -> Catalogue:
    """The one item that the form describes. All its faulty fields are raised together."""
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
    settings = Settings.of(decisions | keywords, progress, ITEM_PAGE)
    return catalogue_of(table.without(*DECISIONS), settings)


def calendar_from(form: Form, catalogue: Catalogue) -> Calendar:
    """The form's first day, workdays and holidays. Holidays are never taken for a path."""
    holidays: str | list[str] | None = form.get("holidays")
    if isinstance(holidays, str) and not is_region(holidays):
        holidays = [line.strip() for line in holidays.splitlines() if line.strip()]
    return read_calendar(form.get("start"), form.get("workdays"), holidays, catalogue.settings)


def readings_of(form: Form) -> dict[str, str]:
    """A remark for each field: how its number was read, or that another takes its place."""
    readings = {name: reading(_FIELDS[name], form[name], v) for name, v in _cells(form)[0].items()}
    beaten = [*STAND_INS.items(), *((name, "first_pass_yield") for name in DEFECT_RANGE)]
    beaten += [("defect_history", other) for other in alternatives("defect_history")]
    for name, other in beaten:
        if name in form and other in form:
            readings[other] = f"Not used, since “{COLUMNS[name].label}” is given."
    for name, other in STAND_INS.items():
        if name in REQUIRED and other in form and name not in form:
            readings[name] = f"Worked out from “{COLUMNS[other].label}”."
    return readings


def errors_by_field(notices: Iterable[Notice]) -> dict[str, str]:
    """Each notice under the name of the field that it concerns, or under "" if there is none."""

    def field(notice: Notice) -> str:
        if notice.place or notice.kind == "bad-buyer":
            return "buyers"
        if notice.kind == "no-calendar":
            return str(notice.facts["lacking"][0])
        return notice.column if notice.column in {*_FIELDS, *_OTHER_FIELDS} else ""

    return {field(notice): notice.worded(ITEM_PAGE) for notice in notices}


def moves_in(notices: Iterable[Notice]) -> dict[str, str]:
    """For each field whose value belongs in another, that other field."""
    misplaced = (notice for notice in notices if notice.kind == "other-column")
    return {notice.column: notice.facts["other"][0] for notice in misplaced}


def _cells(form: Form) -> tuple[dict[str, Any], list[Notice]]:
    """The values that can be read, and the faults of the others."""
    cells = {}
    faults: list[Notice] = []
    for name in filter(form.__contains__, _FIELDS):
        try:
            cells[name] = option_value(name, form[name], _DECIMAL)
        except LotwiseError as error:
            faults += error.notices
    return cells, faults


def _is_on(form: Form, name: str) -> bool:
    return form.get(name, "0") not in ("0", "False")


def _with_buyers(table: Table, form: Form) -> Table:
    """The item with the buyers that are typed into the form."""
    if "buyers" not in form:
        return table
    text = form["buyers"].encode(errors="replace")  # As bytes it cannot be taken for a path.
    guards.too_much(max(len(text), unpacked_size(text)), _LONGEST_BUYERS, "bytes of buyers")
    keywords = {"buyers": text, "together": _is_on(form, "together")}
    try:
        return with_listed_buyers(table, Settings.of(keywords, front=ITEM_PAGE))
    except InputError as error:
        if error.notices[0].kind != "unclear-number":
            raise
    return with_listed_buyers(table, Settings.of(keywords | {"decimal": _DECIMAL}, front=ITEM_PAGE))
