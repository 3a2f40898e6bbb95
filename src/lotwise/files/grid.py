"""A table as it was found: headers and typed `cells`, with nothing interpreted yet."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Protocol

import numpy as np
import polars as pl

from lotwise.files.size import MOST_COLUMNS, MOST_ROWS, check_size
from lotwise.model.arrays import Ints, Mask
from lotwise.notices import Notice

HEADER_ROWS = 200  # How far down the header may stand.


class HeaderGuide(Protocol):
    """What a reader must know of headers, to choose a separator, a sheet and the header's row."""

    key: str

    def find_header(self, rows: Sequence[Sequence[str]]) -> tuple[int, set[str]]:
        """The header's row, or -1 if there is none, and the columns that it names."""

    def holds_numbers(self, header: str) -> bool: ...


@dataclass(frozen=True)
class Grid:
    """A table's headers and cells, as its file has them.

    `cells` has a column c0, c1, … for each header, and more where a row runs over.
    """

    headers: list[str]
    cells: pl.DataFrame
    titles: Sequence[str] = ()
    notices: Sequence[Notice] = ()
    separator: str = ""
    rows: Ints = field(
        default_factory=lambda: np.array(1)
    )  # Their numbers in the file, or the first.
    above: Sequence[str] = ()  # The row just above the header, which may be a part of it.
    decimal: str = ""  # The mark, if the reader has already made numbers of the text.

    def __post_init__(self) -> None:
        check_size(self.cells.height, MOST_ROWS, "rows")
        check_size(self.cells.width, MOST_COLUMNS, "columns")
        if not self.rows.ndim:
            first = int(self.rows)
            object.__setattr__(self, "rows", np.arange(first, first + self.cells.height))
        self.cells.columns = [f"c{k}" for k in range(self.cells.width)]
        self.headers[:] = [" ".join(text.replace("\ufeff", "").split()) for text in self.headers]

    def with_notices(self, *notices: Notice) -> "Grid":
        return replace(self, notices=[*self.notices, *notices])

    def keep(self, rows: Mask) -> "Grid":
        """The grid with only the rows that a mask picks."""
        return (
            self
            if rows.all()
            else replace(self, cells=self.cells.filter(rows), rows=self.rows[rows])
        )
