"""A column's gaps and range. Each takes a pass over it, so they are handed on from step to step."""

from collections.abc import Mapping

import numpy as np

from lotwise.model.arrays import ALL, Floats, Mask
from lotwise.threads import cached


class Scan:
    """It holds for these very `values`, which nothing may change in place."""

    def __init__(self, values: Floats) -> None:
        self.values = values

    @cached
    def filled(self) -> Mask:
        return _short(self.values == self.values) if np.isnan(self._least) else ALL

    @cached
    def bounds(self) -> tuple[float, float]:
        """No value lies outside them. For a whole column they are its least and its largest."""
        if np.isnan(least := self._least):
            least = np.fmin.reduce(self.values, None, initial=np.inf)
        return float(least), float(np.fmax.reduce(self.values, None, initial=-np.inf))

    @cached
    def _least(self) -> float:
        """NaN if there is a gap. Where there are any, the first rows mostly show one."""
        first = self.values.flat[:100].min(initial=np.inf)
        return float(first if np.isnan(first) else self.values.min(initial=np.inf))

    def of_part(self, part: Floats, rows: slice) -> "Scan":
        """`part` is these rows of the values. What is known of all holds for them too."""
        scan, known = Scan(part), vars(self)
        if "bounds" in known:
            scan.bounds = self.bounds
        if "filled" in known:
            scan.filled = _short(self.filled[rows]) if self.filled.ndim else self.filled
        return scan


def still_true(scans: Mapping[str, Scan], columns: Mapping[str, Floats]) -> dict[str, Scan]:
    """Those whose column has not been replaced."""
    return {name: scan for name, scan in scans.items() if scan.values is columns.get(name)}


def _short(filled: Mask) -> Mask:
    return ALL if filled.all() else filled
