"""Which rows cannot be planned, and why."""

import numpy as np

from lotwise.model.arrays import Floats, Ints, Mask, where


class Refusals:
    """Reasons by row. Each is a sentence that starts with the column at fault."""

    def __init__(self, size: int) -> None:
        self.ok = np.ones(size, bool)
        self.reasons: dict[int, str] = {}

    def add(self, mask: Mask, template: str, *values: Floats, again: bool = False) -> None:
        """Refuse the rows of a mask, with their values put in the template's gaps.

        A row keeps its first reason alone, unless `again` is set.
        """
        if not mask.any():
            return
        rows = where(mask if again else mask & self.ok, len(self.ok))
        columns = [np.broadcast_to(value, self.ok.shape)[rows].tolist() for value in values]
        sentence = template.replace("{}", "{:,.10g}").replace("{~}", "{:,.7g}").format
        texts = map(sentence, *columns) if columns else [template] * len(rows)
        reasons = self.reasons
        for row, text in zip(rows.tolist(), texts, strict=True):
            reasons[row] = f"{reasons[row]} {text}" if row in reasons else text
        self.ok[rows] = False

    def adopt(self, reasons: dict[int, str], rows: Ints) -> None:
        """Take over the reasons that were found for a selection of these rows."""
        refused = rows[list(reasons)]
        self.ok[refused] = False
        self.reasons.update(zip(refused.tolist(), reasons.values(), strict=True))
