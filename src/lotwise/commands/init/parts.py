"""Which file holds the items, the sales, the history, the buyers or more columns."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import polars as pl

from lotwise.columns import NUMBERS
from lotwise.errors import InputError
from lotwise.files.cells import as_text
from lotwise.files.grid import Grid
from lotwise.files.paths import InMemory, name_of, split_sheet
from lotwise.files.read import contents, is_workbook
from lotwise.files.read.workbook import sheet_names
from lotwise.intake.headers.header import BUYERS, ITEMS, PRICE_LISTS, RUNS, SALES, Header, TableKind
from lotwise.intake.headers.periods import is_period
from lotwise.intake.headers.vocabulary import Vocabulary
from lotwise.intake.settings import Settings
from lotwise.intake.sheet.reading import preview
from lotwise.intake.tables.price_lists import is_price_list

_MASTER_DATA = (
    "demand",
    "unit_cost",
    "description",
    "min_lot",
    "lot_multiple",
    "current_lot",
    "price_unit",
)


KINDS = {
    "items": ITEMS, "join": ITEMS, "sales": SALES, "forecast": SALES, "history": RUNS,
    "buyers": BUYERS,
}  # fmt: skip
_RESULT_SHEETS = ("Assumptions", "Changes", "Machines", "Refused")
Source = str | InMemory


@dataclass(frozen=True)
class Part:
    """`key` is the setting that names it, such as items or sales. It is empty if it has no part."""

    source: Source
    key: str
    headers: Sequence[Header] = ()
    weight: tuple[int, ...] = ()  # How much it looks like the list of the items.
    has_quantity: bool = False
    kind: TableKind = ITEMS
    fault: InputError | None = None  # Why it cannot be read.

    @property
    def has_master_data(self) -> bool:
        """Whether it lists items, with something that an item master has."""
        return bool(self.weight) and any(header.name in _MASTER_DATA for header in self.headers)


def read_part(source: Source, key: str, settings: Settings) -> Part:
    """A table whose part is known."""
    try:
        sheet = settings.sheet if key == "items" else None
        grid, headers = preview(source, kind := KINDS.get(key, ITEMS), settings, sheet)
        if key == "join" and is_price_list(grid, Vocabulary(PRICE_LISTS, settings.map)):
            headers = preview(source, kind := PRICE_LISTS, settings)[1]
    except InputError as error:
        return Part(source, key, fault=error.found_in(name_of(source)))
    return Part(source, key, headers, kind=kind)


def find_parts(sources: Sequence[Source], settings: Settings) -> list[Part]:
    parts = [guess_part(source, settings) for source in sources]
    items = max(parts, key=lambda each: each.weight)
    parts = [replace(k, key="items") if k is items and k.weight else k for k in parts]
    parts = _with_forecast(parts)
    runs = next((each for each in parts if each.key == "history" and each.has_quantity), None)
    if runs and not _has_demand(parts):  # What was made stands in for what was sold.
        parts.append(read_part(runs.source, "sales", settings))
    return parts


def _with_forecast(parts: list[Part]) -> list[Part]:
    """It is shaped like sales, and told by its name. With no other demand, it gives that too."""
    found = [k for k in parts if k.key == "sales" and is_named_forecast(k.source)]
    others = [each for each in parts if each not in found]
    return [
        *(others if _has_demand(others) else parts),
        *(replace(k, key="forecast") for k in found),
    ]


def is_named_forecast(source: Source) -> bool:
    return "forecast" in name_of(source).lower()


def _has_demand(parts: Sequence[Part]) -> bool:
    return any(
        each.key == "sales" or any(h.name == "demand" or is_period(h) for h in each.headers)
        for each in parts
    )


def tables_in(file: Source) -> list[Source]:
    """The file, or each of its sheets but those that lotwise adds to a result."""
    path, sheet = split_sheet(file)
    data = contents(path)
    names = sheet_names(data) if sheet is None and is_workbook(data) else []
    if len(names) < 2:
        return [file]
    if names[:2] == ["Plan", _RESULT_SHEETS[0]]:
        names = [name for name in names if name not in _RESULT_SHEETS]
    return [f"{file}#{k}" if isinstance(file, str) else replace(file, sheet=k) for k in names]


def guess_part(source: Source, settings: Settings) -> Part:
    """A table's part by its headers. A list of items is a "join" here, and a forecast "sales"."""
    try:
        (grid, own), (_, sold), (_, made), (_, bought), (_, priced) = (
            preview(source, kind, settings) for kind in (ITEMS, SALES, RUNS, BUYERS, PRICE_LISTS)
        )
    except InputError as error:
        return Part(source, "", fault=error.found_in(name_of(source)))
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
