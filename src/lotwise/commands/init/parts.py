"""Which file holds the items, the sales, the history, the buyers or more columns."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import polars as pl

from lotwise.columns import NUMBERS
from lotwise.errors import InputError
from lotwise.files.grid import Grid, as_text
from lotwise.files.paths import name_of, split_sheet
from lotwise.files.read import contents, is_workbook
from lotwise.files.read.workbook import sheet_names
from lotwise.intake.header import BUYERS, ITEMS, PRICE_LISTS, RUNS, SALES, Header, TableKind
from lotwise.intake.headers import read_headers, with_samples
from lotwise.intake.layout import with_units_row
from lotwise.intake.periods import is_period
from lotwise.intake.price_lists import is_price_list
from lotwise.intake.reading import open_grid
from lotwise.intake.settings import Settings
from lotwise.intake.vocabulary import Vocabulary
from lotwise.intake.worksheet import upright
from lotwise.planning.fields import is_result_file

_MASTER_DATA = (
    "demand",
    "unit_cost",
    "description",
    "min_lot",
    "lot_multiple",
    "current_lot",
    "price_unit",
)


@dataclass(frozen=True)
class Part:
    """`key` is the setting that names it, such as items or sales. It is empty if it has no part."""

    source: str
    key: str
    headers: Sequence[Header] = ()
    weight: tuple[int, ...] = ()  # How much it looks like the list of the items.
    has_quantity: bool = False


def find_parts(files: Sequence[str], settings: Settings) -> list[Part]:
    parts = [_part(source, settings) for file in files for source in _sources(file)]
    lists = [each for each in parts if each.weight]
    if not lists:
        raise InputError(
            "None of these files lists the items, with one row for each: add the item master."
        )
    items = max(lists, key=lambda each: each.weight)
    parts = [replace(each, key="items") if each is items else each for each in parts]
    parts = _with_forecast(parts)
    runs = next((each for each in parts if each.key == "history" and each.has_quantity), None)
    if runs and not _has_demand(parts):  # What was made stands in for what was sold.
        parts.append(Part(runs.source, "sales", _headers(runs.source, SALES, settings)[1]))
    return parts


def _with_forecast(parts: list[Part]) -> list[Part]:
    """It is shaped like sales, and told by its name. With no other demand, it gives that too."""
    found = [k for k in parts if k.key == "sales" and "forecast" in name_of(k.source).lower()]
    others = [each for each in parts if each not in found]
    return [
        *(others if _has_demand(others) else parts),
        *(replace(k, key="forecast") for k in found),
    ]


def _has_demand(parts: Sequence[Part]) -> bool:
    return any(
        each.key == "sales" or any(h.name == "demand" or is_period(h) for h in each.headers)
        for each in parts
    )


def _sources(file: str) -> list[str]:
    """The file, or each of its sheets."""
    path, sheet = split_sheet(file)
    data = contents(path)
    names = sheet_names(data) if sheet is None and is_workbook(data) else []
    return [f"{file}#{name}" for name in names] if len(names) > 1 else [file]


def _headers(source: str, kind: TableKind, settings: Settings) -> tuple[Grid, list[Header]]:
    """A question about the headers is asked later, when the settings are tried."""
    vocabulary = Vocabulary(kind)
    grid = with_units_row(
        upright(open_grid(source, vocabulary, settings, None), vocabulary), vocabulary
    )
    try:
        return grid, read_headers(grid, vocabulary, (), is_result_file(grid.headers))[0]
    except InputError:
        alone = with_samples([vocabulary.read(text) for text in grid.headers], grid)
        return grid, [each.unread() if each.unit.unknown else each for each in alone]


def _part(source: str, settings: Settings) -> Part:
    try:
        (grid, own), (_, sold), (_, made), (_, bought), (_, priced) = (
            _headers(source, kind, settings) for kind in (ITEMS, SALES, RUNS, BUYERS, PRICE_LISTS)
        )
    except InputError as error:
        if split_sheet(source)[1]:
            return Part(source, "")
        raise error.found_in(name_of(source)) from None
    if is_price_list(grid, Vocabulary(PRICE_LISTS)):
        return Part(source, "join", priced)
    inputs, sales, runs, buyers = (
        {each.name for each in headers if each.column} for headers in (own, sold, made, bought)
    )
    planning = {name for name in inputs if name in NUMBERS} - {
        "demand",
        "defect_rate",
        "first_pass_yield",
    }
    distinct = _distinct(grid, own, "item", "plant")
    repeats = distinct < 0.8 * grid.cells.height
    # An item master's "Buyer" is the one who orders it, so some item must have several.
    has_several = "item" not in buyers or distinct < grid.cells.height
    own_inputs = inputs - {"item", "plant", "description"}
    is_terms = bool(own_inputs) and own_inputs <= {*BUYERS.names, *BUYERS.aliases}
    is_terms &= _distinct(grid, bought, "item", "plant", "buyer") >= 0.8 * grid.cells.height
    has_periods = any(map(is_period, sold))
    if "buyer" in buyers and has_several and is_terms and not ("date" in sales or has_periods):
        return Part(source, "buyers", bought)
    counted = len(runs & {"produced", "defective", "good"}) > 1
    if "item" in runs and (
        (counted and (repeats or not planning))
        or (repeats and not planning and runs & {"defect_rate", "first_pass_yield"})
    ):
        return Part(source, "history", made, has_quantity="quantity" in sales)
    lines = "quantity" in sales and (repeats or ("date" in sales and not planning))
    if "item" in sales and (lines or (has_periods and not planning)):
        return Part(source, "sales", sold)
    if not inputs - {"description"}:
        return Part(source, "")
    by_machine = "hourly_rate" in inputs and not inputs & {
        "demand",
        "piece_time",
        "production_rate",
        "unit_cost",
    }
    lists_items = not by_machine and ("item" in inputs or "demand" in inputs)
    master = len(inputs.intersection(_MASTER_DATA))
    return Part(
        source,
        "join",
        own,
        (int(not repeats), int("demand" in inputs), master, distinct) if lists_items else (),
    )


def _distinct(grid: Grid, headers: Sequence[Header], *names: str) -> int:
    """The rows that differ in these columns."""
    places = {each.name: k for k, each in reversed(list(enumerate(headers))) if each.name in names}
    keys = {name: as_text(grid.cells.to_series(k)) for name, k in places.items()}
    return pl.DataFrame(keys).n_unique() if keys else grid.cells.height
