"""Work on long arrays, spread over the cores. NumPy and Polars let go of the interpreter for it."""

import os
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import cache
from typing import TYPE_CHECKING, Any, Generic, TypeVar

import numpy as np

if TYPE_CHECKING:
    from concurrent.futures import Executor

CORES = min(os.cpu_count() or 1, 4)
LONG = 100_000  # Rows. On fewer, a thread costs more than it gains.
A = TypeVar("A")
B = TypeVar("B")


def in_threads(work: Callable[[A], B], jobs: Iterable[A], is_worth_it: bool) -> Iterator[B]:
    """Like `map`. A job's own jobs stay in its thread, since all the others may be waiting too."""
    if not is_worth_it or threading.current_thread().name.startswith(__name__):
        return map(work, jobs)
    return _pool(os.getpid()).map(work, jobs)


@cache
def _pool(_process: int) -> "Executor":
    """It is kept, since a thread reuses the memory that it has freed. A fork needs a new one."""
    from concurrent.futures import ThreadPoolExecutor

    return ThreadPoolExecutor(CORES, __name__, _keep_freed_memory)


def _keep_freed_memory() -> None:
    """glibc does so once it has given a large piece back to the system.

    Otherwise it gives back each job's arrays, and fetching them again takes half as long as the
    work. An older thread might find the piece in its own heap, which would not count.
    """
    with suppress(MemoryError):  # An error here would break the pool for good.
        np.empty(31 << 20, np.uint8)


class cached(Generic[B]):
    """Like `functools.cached_property`, which in Python 3.11 lets one thread at a time work."""

    def __init__(self, work: Callable[[Any], B]) -> None:
        self._work, self.__doc__ = work, work.__doc__

    def __get__(self, instance: object, owner: type | None = None) -> B:
        if instance is None:
            return self  # type: ignore[return-value]
        value = vars(instance)[self._work.__name__] = self._work(instance)
        return value
