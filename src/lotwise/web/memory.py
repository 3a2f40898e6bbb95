"""What the page has sent or planned, kept in memory for a while."""

import secrets
import threading
from collections import OrderedDict
from collections.abc import Callable
from typing import Generic, TypeVar

T = TypeVar("T")


class Memory(Generic[T]):
    """A store whose keys cannot be guessed. Past its `room`, the longest unused are dropped."""

    def __init__(self, room: int, size: Callable[[T], int] = lambda _: 1) -> None:
        self._kept: OrderedDict[str, T] = OrderedDict()
        self._room, self._size, self._lock = room, size, threading.Lock()

    def add(self, value: T, key: str = "") -> str:
        """Keep a value under this key or a new one, and return the key."""
        key = key or secrets.token_urlsafe(16)
        with self._lock:
            self._kept[key] = value
            self._kept.move_to_end(key)
            while sum(map(self._size, self._kept.values())) > self._room:
                self._kept.popitem(last=False)
        return key

    def get(self, key: str) -> T | None:
        with self._lock:
            if key in self._kept:
                self._kept.move_to_end(key)
            return self._kept.get(key)

    def items(self) -> list[tuple[str, T]]:
        """The keys and values, the longest unused first."""
        with self._lock:
            return list(self._kept.items())

    def forget(self, key: str) -> None:
        with self._lock:
            self._kept.pop(key, None)
