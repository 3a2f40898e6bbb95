"""The plans that the server keeps, so that neither a reload nor another user loses one."""

from lotwise.web.catalogue.planned import Planned
from lotwise.web.memory import Memory

# The room is counted in items. A plan takes some for its files too, and never less than a floor.
_ROOM, _LEAST, _BYTES_FOR_AN_ITEM = 800_000, 2000, 3000
_KEPT_FOR_AN_OWNER = 2


class PlanStore:
    """The plans in memory, by key.

    An owner's new plan pushes out that owner's old ones, but for the last that has orders.
    """

    def __init__(self) -> None:
        self._memory = Memory[Planned](_ROOM, _size)

    def get(self, key: str) -> Planned | None:
        return self._memory.get(key)

    def add(self, planned: Planned, key: str = "") -> str:
        """Keep a plan under this key or a new one, and return the key."""
        if planned.owner:
            owned = [(k, old) for k, old in self._memory.items() if old.owner == planned.owner]
            with_orders = [key for key, old in owned if old.orders]
            for old_key, _ in owned[: 1 - _KEPT_FOR_AN_OWNER]:
                if old_key not in with_orders[-1:]:
                    self._memory.forget(old_key)
        return self._memory.add(planned, key)


def _size(planned: Planned) -> int:
    return max(planned.catalogue.items.size + planned.file_bytes // _BYTES_FOR_AN_ITEM, _LEAST)
