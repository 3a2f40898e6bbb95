"""Where a figure came from, for `explain`. It is worked out only for the items that are shown."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from lotwise.model.arrays import Ints, Mask


@dataclass(frozen=True)
class Trace:
    """Where a figure came from: a sentence with the sum, and the rows behind it."""

    text: str
    headers: Sequence[str] = ()
    rows: Sequence[Sequence[str | float]] = ()
    is_worked_out: bool = False


Tracer = Callable[[int], Trace | None]  # From an item's place in its table.


def through(tracer: Tracer, places: Ints) -> Tracer:
    """The tracer for a table whose rows come from these places, or from none where that is -1."""
    return lambda row: tracer(int(places[row])) if places[row] >= 0 else None


def either(first: Tracer | None, second: Tracer | None, use_first: Mask) -> Tracer:
    """A tracer that uses the first for some rows, and the second for the others."""

    def trace(row: int) -> Trace | None:
        tracer = first if use_first[row] else second
        return tracer(row) if tracer else None

    return trace
