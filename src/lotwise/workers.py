"""Work whose steps are too small for threads, spread over the cores as processes."""

import signal
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from lotwise.threads import CORES

Map = Callable[[Callable[[Any], Any], Iterable[Any]], Iterator[Any]]


@contextmanager
def workers(is_worth_it: bool) -> Generator[Map, None, None]:
    """A context that gives a `map` over worker processes, or the plain one for little work.

    Unlike multiprocessing, loky needs no `__main__` guard in the caller's script.
    """
    if not (is_worth_it and CORES > 1):
        yield map
        return
    from loky import ProcessPoolExecutor

    ignoring_interrupts = {
        "initializer": signal.signal,
        "initargs": (signal.SIGINT, signal.SIG_IGN),
    }
    pool = ProcessPoolExecutor(CORES, env={"OPENBLAS_NUM_THREADS": "1"}, **ignoring_interrupts)

    def parallel_map(work: Callable[[Any], Any], jobs: Iterable[Any]) -> Iterator[Any]:
        # The pool's own map cancels what is left, and the shutdown then stumbles over that.
        return (future.result() for future in [pool.submit(work, job) for job in jobs])

    try:
        yield parallel_map
    finally:
        pool.shutdown(kill_workers=True)
