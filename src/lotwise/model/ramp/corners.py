"""Deliveries that leave the moment that their units exist."""

import numpy as np

from lotwise.model.arrays import Floats
from lotwise.model.cycle import Run
from lotwise.model.ramp.shares import Point, Series, first_in_rework, rework_pace


def corners(run: Run, count: Floats) -> tuple[Point, Point]:
    """The shares with the least opening stock, and the nearest in which one ends with the run.

    The second can be cheaper where rework is slow, since less stock waits for it. Its last
    delivery must still leave within the cycle, and is nothing where it cannot.
    """
    rho = rework_pace(run)
    in_run = _deliveries_in_run(run, rho, count)
    made, reworked = Series.of(1 / run.pace, in_run), Series.of(1 / rho, count - in_run - 1)
    all_reworked = reworked.total + reworked.following

    def point(opening: Floats) -> Point:
        first = opening / run.pace
        gone = first * made.total
        bent = first_in_rework(run, rho, opening, gone)
        last = run.good - gone - bent * reworked.total
        early = np.where(in_run > 0, [first, first * made.following * run.pace], last)
        late = np.where(reworked.total > 0, [bent, bent * reworked.following * rho], last)
        ends = np.array([*early, *late, last * (last >= opening * (1 - 1e-9))]) / run.good
        squares = first**2 * made.squares + bent**2 * reworked.squares + last**2
        return Point(opening, ends.max(axis=0), ends.min(axis=0), squares / run.good**2)

    # gone + bent·all_reworked = g is linear in the opening stock.
    per_opening = made.total / run.pace
    rest = run.good * rho / all_reworked + run.run_time - (1 - run.defect_rate) * rho
    least = rest / (1 + per_opening * (1 - rho + rho / all_reworked))
    return point(least), point(run.run_time / made.total)


def _deliveries_in_run(run: Run, rho: Floats, count: Floats) -> Floats:
    """The most deliveries that can leave during the run.

    Enough others must be left to carry the reworked units.
    """
    first_pass = 1 - run.defect_rate
    low, high = 0 * count, count - 1
    trial = high
    while (low < high).any():
        opening = run.run_time / Series.of(1 / run.pace, trial).total
        carried = (
            first_in_rework(run, rho, opening, first_pass) * Series.of(1 / rho, count - trial).total
        )
        enough = (carried >= run.good - first_pass) | (trial == 0)
        low, high = np.where(enough, trial, low), np.where(enough, high, trial - 1)
        trial = np.ceil((low + high) / 2)
    return low
