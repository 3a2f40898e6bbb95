"""Timing, reporting, and the catalogue that is timed."""

import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import polars as pl

LOTWISE = str(Path(sys.executable).with_name("lotwise"))


def seconds(
    *works: Callable[[], object], repeats: int = 5, before: Callable[[], object] = bool
) -> list[float]:
    """The best time of each. They take turns, so that a busy moment hits all alike."""
    best = [np.inf] * len(works)
    for _ in range(repeats):
        for k, work in enumerate(works):
            before()
            began = time.perf_counter()
            work()
            best[k] = min(best[k], time.perf_counter() - began)
    return best


def command(*words: object) -> Callable[[], object]:
    def run() -> None:
        done = subprocess.run(list(map(str, words)), capture_output=True, text=True, check=False)
        if done.returncode > 1 or "Traceback" in done.stderr:
            raise RuntimeError(done.stderr)

    return run


def peak_megabytes(*words: object) -> float:
    """Measured from a small parent, since a child starts with its parent's peak."""
    parent = (
        "import resource, subprocess, sys; subprocess.run(sys.argv[1:], capture_output=True); "
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    size = int(subprocess.check_output([sys.executable, "-c", parent, *map(str, words)]))
    return size / (1e6 if sys.platform == "darwin" else 1e6 / 1024)


def report(what: str, value: float, least: float = 0, most: float = np.inf, note: str = "") -> None:
    target = f"at least {least:,g}" if least else f"at most {most:,g}" if most < np.inf else ""
    verdict = "" if not target else "met" if least <= value <= most else "MISSED"
    print(f"  {what:<58}{value:>11,.2f}  {target:<15}{verdict:<7}{note}", flush=True)


def catalogue(size: int) -> pl.DataFrame:
    """Items as a plant has them: one in twenty dead, and many slow movers.

    Their defect rates are none, fixed, uniform or triangular, so the last columns are often empty.
    """
    random = np.random.default_rng(0)
    demand, cost = (10 ** random.uniform(1, 5, size)).round(), 10 ** random.uniform(0, 2.5, size)
    low, high = random.uniform(0, 0.03, size).round(3), random.uniform(0.04, 0.2, size).round(3)
    kind = random.choice(["none", "fixed", "uniform", "triangular"], size, p=[0.1, 0.4, 0.3, 0.2])

    def only(values: np.ndarray, rows: np.ndarray) -> pl.Series:
        return pl.Series(np.where(rows, values, np.nan), nan_to_null=True)

    ranged = np.isin(kind, ["uniform", "triangular"])
    buyer = (0.2 * cost * random.uniform(0.8, 4, size)).round(2)
    return pl.DataFrame(
        {
            "item": "P" + pl.int_range(size, eager=True).cast(pl.String).str.zfill(7),
            "demand": (demand * (random.random(size) > 0.05)).astype(int),
            "production_rate": (demand * random.uniform(3, 20, size)).astype(int),
            "rework_rate": only((demand * random.uniform(0.7, 5, size)).round(), kind != "none"),
            "unit_cost": cost.round(2),
            "setup_cost": (10 ** random.uniform(2.5, 4, size)).round(2),
            "rework_cost": only((0.4 * cost).round(2), kind != "none"),
            "holding_cost": (0.2 * cost).round(2),
            "buyer_holding_cost": only(buyer, random.random(size) < 0.7),
            "shipment_cost": (10 ** random.uniform(1.5, 3, size)).round(2),
            "defect_rate": only(high / 2, kind == "fixed"),
            "defect_min": only(low, ranged),
            "defect_max": only(high, ranged),
            "defect_mode": only(((low + high) / 2).round(3), kind == "triangular"),
        }
    )
