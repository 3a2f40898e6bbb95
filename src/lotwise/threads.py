"""Work on long arrays, spread over the cores. NumPy and Polars let go of the interpreter for it."""

import os
from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

CORES = min(os.cpu_count() or 1, 4)
LONG = 100_000  # Rows. On fewer, a thread costs more than it gains.
A = TypeVar("A")
B = TypeVar("B")


def in_threads(work: Callable[[A], B], jobs: Iterable[A], is_worth_it: bool) -> Iterator[B]:
    """Like `map`."""
    if not is_worth_it:
        yield from map(work, jobs)
        return
    from concurrent.futures import ThreadPoolExecutor

    with ThreadPoolExecutor(CORES) as pool:
        yield from pool.map(work, jobs)
