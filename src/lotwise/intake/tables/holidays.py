"""The days on which a plant is shut: a region's public holidays, or a list of its own."""

import datetime
import os
import re
from collections.abc import Iterable

from lotwise.errors import InputError, errors_in
from lotwise.files.cells import as_text
from lotwise.files.paths import InMemory, name_of
from lotwise.intake.headers.vocabulary import Vocabulary
from lotwise.intake.kinds import TableKind
from lotwise.intake.parse.dates import date_option, end_of, is_date, read_dates
from lotwise.intake.parse.regions import is_region, public_holidays
from lotwise.intake.settings import Settings
from lotwise.intake.sheet.reading import open_grid
from lotwise.intake.tables.sales.schemas import SALES
from lotwise.notices import Notice
from lotwise.plant.calendar import DaysOff

Holidays = str | os.PathLike[str] | Iterable[datetime.date | str] | None


KIND = TableKind(
    name="holidays",
    label="Holidays",
    noun="a file of holidays",
    purpose="The days on which the plant is shut",
    help="a code such as DE or DE-BY, or a file of dates",
    schema=SALES,
    stage="calendar",
)


def days_off(source: Holidays | InMemory, settings: Settings) -> tuple[DaysOff, list[Notice]]:
    """A function from years to holidays, with notices, from a code, a file or a list of dates."""
    if isinstance(source, str) and is_region(source):
        return public_holidays(source)
    if isinstance(source, str | os.PathLike | InMemory) or hasattr(source, "read"):
        with errors_in(name_of(source) or "the holidays"):
            days = _listed(source, settings)
    elif isinstance(source, Iterable | None):
        given = (date_option("holidays", day, settings.dates) for day in source or ())
        days = [day for day in given if day]
    else:
        raise InputError(
            f"holidays is {source!r}: give a region's code, a file or a list of dates."
        )
    return lambda _: days, []


def _listed(source: object, settings: Settings) -> list[datetime.date]:
    """The days in a file with a column of dates, or two for each break's first and last day."""
    grid = open_grid(source, Vocabulary(SALES), settings, None)
    above = [re.split("[,;\t|]", line) for line in grid.titles]
    columns = []
    for k, column in enumerate(grid.cells):
        # With no header, the first dates have been taken for one.
        first = (row[k].strip() for row in [*above, grid.headers] if k < len(row))
        cells = [*filter(is_date, first), *as_text(column).fill_null("")]
        dated = sum(is_date(cell) and not re.fullmatch(r"\d{1,4}|\D*", cell) for cell in cells)
        if 2 * dated > sum(map(bool, cells)) - 1 and dated:
            columns.append(cells)
    if len(columns) not in (1, 2) or len(columns[0]) != len(columns[-1]):
        raise InputError("Give one column of dates, or two for the first and last day of a break.")
    rows = [[cell for cell in row if cell] for row in zip(*columns, strict=True)]
    texts = list(dict.fromkeys(cell for row in rows for cell in row))
    periods = dict(zip(texts, read_dates(texts, settings.dates, "the holidays"), strict=True))
    days = []
    for row in filter(None, rows):
        start, end = periods[row[0]], periods[row[-1]]
        if not (start and end and start.has_year and 0 <= (end_of(end) - start.start).days < 366):
            raise InputError(f'"{" to ".join(row)[:60]}" is no date or break: write 2027-12-24.')
        length = (end_of(end) - start.start).days + 1
        days += [start.start + datetime.timedelta(k) for k in range(length)]
    return days
