"""One header, and the kinds of table that it can stand in."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from lotwise.columns import BREAKS, COLUMNS, SIDE_COLUMNS, Column, column_name
from lotwise.intake.parse.units import INSTANTLY, Unit
from lotwise.plant.buyers import OWN_COLUMNS

IGNORE = "ignore"
LIKE_A_VALUE = re.compile(r"\W*\d(?!/)")  # As a cell starts that is no unit, not even 1/h.
_ALL = COLUMNS | SIDE_COLUMNS


@dataclass(frozen=True, eq=False)
class TableKind:
    """`key` is the column that marks a sheet as being of this kind.

    `aliases` say what a map's column means here, and `unique` are the texts that seldom repeat.
    `dialect` is a list in the vocabulary whose words hold for this kind alone.
    """

    names: Sequence[str]
    key: str
    aliases: Mapping[str, str]
    unique: Sequence[str] = ()
    dialect: str = ""

    @cached_property
    def columns(self) -> dict[str, Column]:
        return {name: _ALL[name] for name in self.names}


ITEMS = TableKind(
    [*COLUMNS, "base_quantity"], "demand", {}, ["item", "description", "defect_history", *BREAKS]
)
RUNS = TableKind(
    ["item", "plant", "defect_rate", "first_pass_yield", "produced", "defective", "good",
     "run", "date", "reason"],
    "produced",
    {"quantity": "produced"},
    ["run"],
)  # fmt: skip
SALES = TableKind(
    [
        "item",
        "plant",
        "date",
        "year",
        "quantity",
        "returned",
        "measure",
        "line_type",
        "line_status",
        "buyer",
    ],
    "quantity",
    {"demand": "quantity", "produced": "quantity"},
)
BUYERS = TableKind(
    ["item", "plant", "buyer", "demand", *OWN_COLUMNS, "freight_breaks"],
    "buyer",
    {"holding_cost": "buyer_holding_cost", "quantity": "demand"},
    dialect="of_buyers",
)
PRICE_LISTS = TableKind(
    ["item", "plant", "from_quantity", *BREAKS.values(), "price_unit", "price_break_kind"],
    "from_quantity",
    {"quantity": "from_quantity", **BREAKS},
    dialect="of_price_lists",
)


@dataclass(frozen=True)
class Header:
    """A header as written, and what it was read as. With no column it passes through.

    One that `is_kept` passes through besides being read. `rank` is its word's place in the
    vocabulary. `unit_of` are the columns that its cells give the unit of.
    """

    text: str
    column: Column | None = None
    unit: Unit = field(default_factory=Unit)
    mapped: bool = False
    is_kept: bool = False
    rank: int = 0
    unit_of: tuple[str, ...] = ()
    samples: Sequence[str] = ()  # Its first values.

    @property
    def name(self) -> str:
        return self.column.name if self.column else ""

    @property
    def is_number(self) -> bool:
        """Whether its cells are read as numbers."""
        return bool(self.column and self.column.is_number and not self.unit.unknown)

    @property
    def is_unread(self) -> bool:
        return bool(self.text and not self.column and not self.unit_of)

    @property
    def is_numeric(self) -> bool:
        """Whether most of its first values look like amounts, or there are none to go by."""
        cells = [cell for cell in self.samples if not _NOTHING.fullmatch(cell)]
        return 2 * sum(bool(_AMOUNT.fullmatch(cell[:60])) for cell in cells) >= len(cells)

    @property
    def unit_text(self) -> str:
        return self.unit.text(self.column) if self.column else ""

    def unread(self) -> "Header":
        return Header(self.text, samples=self.samples)

    def __str__(self) -> str:
        if self.unit_of:
            return f'"{self.text}" as the unit of {" and ".join(self.unit_of)}'
        meaning = f" as {self.name}" if self.column else ""
        return f'"{self.text}"{meaning}' + f" ({self.unit_text})" * (
            self.unit_text not in ("", "per year")
        )


_NOTHING = re.compile(r"(?i)\W*|null|#?n/?a|none|tbd")
_AMOUNT = re.compile(
    rf"(?i)\W*(?:[a-z]{{2,3}}[ $])?\d[\d\s.,'’:]*(?:e[-+]?\d+)?\D{{0,15}}|{'|'.join(INSTANTLY)}"
)


@dataclass(frozen=True)
class Target:
    """What a map says that a header means. One that `is_optional` may find no such header."""

    name: str
    unit: str = ""
    is_optional: bool = False

    @classmethod
    def of(cls, text: object) -> "Target":
        """From "demand per month". A column's name may be written with spaces too."""
        if isinstance(text, Target):
            return text
        parts = re.sub("([%/])", r" \1", str(text or IGNORE)).split()
        for length in range(min(len(parts), 4), 0, -1):
            name = "_".join(parts[:length]).lower().replace("-", "_")
            if name in _ALL or (name == IGNORE and len(parts) == 1):
                return cls(name, " ".join(parts[length:]))
        return cls(
            column_name(
                parts[0] if len(parts) > 1 and "_" in parts[0] else str(text), [*_ALL, IGNORE]
            )
        )
