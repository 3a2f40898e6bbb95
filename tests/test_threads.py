import multiprocessing
import os

import pytest

from lotwise.threads import CORES, in_threads


def squares(size):
    return list(in_threads(lambda k: k * k, range(size), True))


def test_results_keep_the_order_of_their_jobs():
    assert squares(6) == [0, 1, 4, 9, 16, 25]


def test_every_thread_may_have_jobs_of_its_own():
    assert list(in_threads(squares, [3] * 2 * CORES, True)) == [[0, 1, 4]] * 2 * CORES


@pytest.mark.skipif(not hasattr(os, "fork"), reason="this system does not fork")
@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_forked_process_does_not_wait_for_its_parents_threads():
    squares(100)
    child = multiprocessing.get_context("fork").Process(target=squares, args=(3,), daemon=True)
    child.start()
    child.join(30)
    assert child.exitcode == 0


def test_threads_start_where_memory_is_short(monkeypatch):
    def refuse(*_):
        raise MemoryError

    monkeypatch.setattr(os, "getpid", lambda: -1)  # For a new pool.
    monkeypatch.setattr("numpy.empty", refuse)
    assert squares(3) == [0, 1, 4]
