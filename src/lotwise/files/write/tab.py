"""A further sheet of a result's workbook."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import polars as pl


@dataclass(frozen=True)
class Tab:
    """A table for one sheet. If it has a `lead` to stand above it, the workbook opens there.

    `formats` are Excel's number formats, for the columns whose names do not tell them.
    """

    frame: pl.DataFrame
    lead: Sequence[str] = ()
    formats: Mapping[str, str] = field(default_factory=dict)
