"""A ramp's shares, in sum and one by one."""

from dataclasses import dataclass

import numpy as np

from lotwise.model.arrays import Floats
from lotwise.model.cycle import Run


@dataclass(frozen=True)
class Point:
    """A ramp in sum: its opening stock o, its largest and smallest share, and Σs²."""

    opening: Floats
    largest: Floats
    smallest: Floats
    squares: Floats


@dataclass(frozen=True)
class Series:
    """The geometric series 1, q, q², …: its sum, the sum of its squares, and its next term."""

    total: Floats
    squares: Floats
    following: Floats

    @classmethod
    def of(cls, ratio: Floats, count: Floats) -> "Series":
        log = np.log(ratio)
        grown = np.expm1(count * log)  # Exact for a ratio near 1 too.
        total = grown / (ratio - 1)
        if not log.all():
            total = np.where(log == 0, count, total)
        return cls(total, total * (grown + 2) / (ratio + 1), grown + 1)


def rework_pace(run: Run) -> Floats:
    """The time ρ for rework to give a unit, or the run's pace if nothing is reworked."""
    return np.where(run.good > 1 - run.defect_rate, run.rework_pace, run.pace)


def first_in_rework(run: Run, rho: Floats, opening: Floats, gone: Floats) -> Floats:
    """The cap of the first delivery that waits for rework, after `gone` units have left."""
    return 1 - run.defect_rate + (opening + gone - run.run_time) / rho - gone


def ramp_shares(run: Run, count: int, opening: Floats, largest: Floats) -> Floats:
    """The shares of items with the same number of deliveries: a row for each item."""
    sizes = np.empty((len(opening), count))
    gone = np.zeros(len(opening))
    for k in range(count):
        ready = run.made_by(opening + gone) if k < count - 1 else run.good
        sizes[:, k] = np.minimum(ready - gone, largest * run.good)
        gone += sizes[:, k]
        if k % 64 == 63 and np.all((ready - gone > 1e-9) & (run.rework_pace <= 1)):
            sizes[:, k + 1 :] = sizes[:, k, None]  # The ramp is over, and no cap comes back.
            break
    return np.asarray(sizes / sizes.sum(axis=1, keepdims=True))
