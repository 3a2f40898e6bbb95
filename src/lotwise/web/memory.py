"""What the page has sent or planned, kept in memory for a while."""

import secrets
import threading
from collections import OrderedDict
from collections.abc import Callable
from typing import Generic, TypeVar

T = TypeVar("T")


class Memory(Generic[T]):
    """Each value has a key that cannot be guessed. Past `room`, the longest unused are dropped."""

    def __init__(self, room: int, size: Callable[[T], int] = lambda _: 1) -> None:
        self._kept: OrderedDict[str, T] = OrderedDict()
        self._room, self._size, self._lock = room, size, threading.Lock()

    def add(self, value: T) -> str:
        key = secrets.token_urlsafe(16)
        with self._lock:
            self._kept[key] = value
            while sum(map(self._size, self._kept.values())) > self._room:
                self._kept.popitem(last=False)
        return key

    def get(self, key: str) -> T | None:
        with self._lock:
            if key in self._kept:
                self._kept.move_to_end(key)
            return self._kept.get(key)
