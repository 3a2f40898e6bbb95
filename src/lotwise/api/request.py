"""The keywords of a call, checked and sorted by what they concern."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from lotwise.columns import COLUMNS, DECISIONS, column_name
from lotwise.errors import InputError
from lotwise.notices import LIBRARY, Front
from lotwise.planning.items import Options
from lotwise.progress import Progress, silent
from lotwise.tables.reading import Reading, option_value

_READING = ("sheet", "map", "decimal", "encoding", "history")
_OTHERS = (
    "defaults",
    "item",
    "fractional",
    "as_published",
    "shipping_paid_by",
    "fill_rate",
    "seed",
)


@dataclass(frozen=True)
class Request:
    reading: Reading
    options: Options
    decisions: dict[str, Any]
    fill_rate: float | None
    seed: int
    progress: Progress

    @classmethod
    def of(
        cls, keywords: Mapping[str, Any], progress: Progress = silent, front: Front = LIBRARY
    ) -> "Request":
        known = [*COLUMNS, *DECISIONS, *_READING, *_OTHERS]
        given = {column_name(name, known): v for name, v in keywords.items() if v is not None}
        only = given.pop("item", ())

        def values(cells: Mapping[str, Any]) -> dict[str, Any]:
            return {name: option_value(name, v, given.get("decimal")) for name, v in cells.items()}

        reading = Reading(
            overrides=values({name: v for name, v in given.items() if name in COLUMNS}),
            defaults=values(
                {column_name(name): v for name, v in given.get("defaults", {}).items()}
            ),
            only=[
                str(option_value("item", name))
                for name in ([only] if isinstance(only, str | int) else only)
            ],
            **{name: given[name] for name in _READING if name in given},
        )
        payer = given.get("shipping_paid_by", "vendor")
        if payer not in ("vendor", "buyer"):
            raise InputError(f"shipping_paid_by is {payer!r}: choose vendor or buyer.")
        if "fill_rate" in given and "safety_stock" in given:
            raise InputError("fill_rate sets the safety stock: give it or safety_stock, not both.")
        options = Options(
            bool(given.get("fractional")), bool(given.get("as_published")), payer == "buyer", front
        )
        decisions = values({name: v for name, v in given.items() if name in DECISIONS})
        return cls(
            reading, options, decisions, given.get("fill_rate"), given.get("seed", 0), progress
        )

    def forbid(self, command: str, *names: str) -> None:
        given = {*self.decisions, *["fill_rate"] * (self.fill_rate is not None)}
        given |= {"as_published"} if self.options.as_published else set()
        for name in given.intersection(names):
            raise InputError(f"{name} does not apply to {command}: leave it out.")

    def assumptions(self) -> list[str]:
        """What the call itself settled, for a workbook or a report."""
        fixed = {**self.reading.overrides, **self.decisions, "fill_rate": self.fill_rate}
        said = [
            f"{name} = {value if isinstance(value, str) else format(value, '.10g')}"
            for name, value in fixed.items()
            if value is not None
        ]
        return [
            "Rates and costs are per year, and holding costs per unit and year.",
            "Costs follow the paper's printed formula, with no buffer for a bad run."
            if self.options.as_published
            else "Costs are exact expectations, and the opening stock covers the worst run.",
            f"Lots are {'fractional' if self.options.fractional else 'whole'}, and the "
            f"{'buyer' if self.options.buyer_ships else 'vendor'} pays for shipping.",
            *[f"Set for every item: {'; '.join(said)}."] * bool(said),
        ]
