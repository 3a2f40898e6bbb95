"""lotwise as a guest in a program with threads and processes of its own."""

import multiprocessing
import subprocess
import sys
import time
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import lotwise
from lotwise.threads import CORES
from tests.support.items import PAPER, ROOT

pytestmark = pytest.mark.slow
WITH_WORKERS = """
import os, time
from lotwise.workers import workers
def pid(_): time.sleep(0.2); return os.getpid()
with workers(True) as parallel_map:
    print(*set(parallel_map(pid, range(8))), flush=True)
    list(parallel_map(time.sleep, [600] * 8))
"""


def test_workbooks_read_at_once_leave_the_warnings_on():
    workbook = ROOT / "tests/data/format-1/template.xlsx"
    lotwise.plan_table(workbook)  # Libraries add filters of their own as they load.
    before = list(warnings.filters)
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lotwise.plan_table, [workbook] * 24))
    assert warnings.filters == before


def safety_stocks():
    items = [PAPER | {"demand_sd": 300, "policy": "after-rework"}] * 40  # Enough for workers.
    return lotwise.plan_table(items, fill_rate=0.98)["safety_stock"].to_list()


def test_a_fill_rate_is_planned_inside_a_worker_of_the_callers():
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        assert pool.apply(safety_stocks) == safety_stocks()


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


@pytest.mark.skipif(sys.platform != "linux" or CORES < 2, reason="it needs /proc and two cores")
def test_workers_end_with_a_parent_that_is_killed():
    with subprocess.Popen([sys.executable, "-c", WITH_WORKERS], stdout=subprocess.PIPE) as parent:
        pids = parent.stdout.readline().decode().split()
        assert any(map(is_running, pids))
        parent.kill()
    deadline = time.monotonic() + 30
    while any(map(is_running, pids)) and time.monotonic() < deadline:
        time.sleep(0.1)
    assert not any(map(is_running, pids))
