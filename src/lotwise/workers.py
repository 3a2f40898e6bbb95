"""Work whose steps are too small for threads, spread over the cores as processes."""

import os
import signal
import threading
import time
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
    if not (is_worth_it and CORES > 1) or _is_worker():
        yield map
        return
    from loky import ProcessPoolExecutor

    pool = ProcessPoolExecutor(
        CORES, initializer=_start_worker, initargs=(os.getpid(),), env={"OPENBLAS_NUM_THREADS": "1"}
    )

    def parallel_map(work: Callable[[Any], Any], jobs: Iterable[Any]) -> Iterator[Any]:
        # The pool's own map cancels what is left, and the shutdown then stumbles over that.
        return (future.result() for future in [pool.submit(work, job) for job in jobs])

    try:
        yield parallel_map
    finally:
        pool.shutdown(kill_workers=True)


def _is_worker() -> bool:
    """Whether this process is itself a worker of the caller's, which may have none of its own."""
    import multiprocessing

    return multiprocessing.current_process().daemon


def _start_worker(parent: int) -> None:
    """Leave Ctrl-C to the parent, and end with it even if it is killed."""

    def end_with_parent() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if os.name == "posix":  # Only there does an orphan get another parent.
        threading.Thread(target=end_with_parent, daemon=True).start()
