"""The choices that hold for all the items of a call."""

from dataclasses import dataclass

from lotwise.notices import LIBRARY, Front


@dataclass(frozen=True)
class Options:
    """How to plan, for all items alike, and in whose terms to speak of it."""

    fractional: bool = False
    as_published: bool = False
    buyer_ships: bool = False
    front: Front = LIBRARY
    fill_rate: float | None = None  # Only `lotwise.safety` acts on these two.
    seed: int = 0
    max_load: float | None = None  # And only `planning.loads` on this.
    strict_policy: bool = False  # Refuse early-first where it would give way to after-rework.
