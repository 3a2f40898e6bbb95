"""A first look at a file whose kind is not yet known."""

from functools import cache, cached_property, partial
from typing import Any

import polars as pl

from lotwise.columns import NUMBERS
from lotwise.files.cells import as_text
from lotwise.intake.headers.header import ITEMS, Header, Schema
from lotwise.intake.settings import Settings
from lotwise.intake.sheet.reading import preview

_MOSTLY = 0.8  # Of the rows.


class Sample:
    """A file, as each schema would read its headers. `grid` is laid out as a table of items."""

    def __init__(self, source: Any, settings: Settings) -> None:
        self._preview = cache(partial(preview, source, settings=settings))
        self.grid = self._preview(ITEMS)[0]

    def headers(self, schema: Schema) -> list[Header]:
        """The file's headers, with what they mean under this schema."""
        return self._preview(schema)[1]

    def columns(self, schema: Schema) -> set[str]:
        """The names of the schema's columns that the file has."""
        return {header.name for header in self.headers(schema) if header.column}

    def distinct_rows(self, schema: Schema, *names: str) -> int:
        """The number of rows that differ in those of these columns that the file has."""
        numbered = reversed(list(enumerate(self.headers(schema))))
        places = {header.name: place for place, header in numbered if header.name in names}
        keys = {name: as_text(self.grid.cells.to_series(place)) for name, place in places.items()}
        return pl.DataFrame(keys).n_unique() if keys else self.grid.cells.height

    def repeats(self, schema: Schema, *names: str) -> bool:
        """Whether many rows repeat another in these columns."""
        return self.distinct_rows(schema, *names) < _MOSTLY * self.grid.cells.height

    @cached_property
    def repeats_items(self) -> bool:
        """Whether items have several rows each, as in a ledger."""
        return self.repeats(ITEMS, "item", "plant")

    @property
    def has_planning_data(self) -> bool:
        """Whether it has a cost, a speed or a limit, which no ledger has."""
        in_ledgers = {"demand", "defect_rate", "first_pass_yield"}
        return bool(NUMBERS.keys() & self.columns(ITEMS) - in_ledgers)
