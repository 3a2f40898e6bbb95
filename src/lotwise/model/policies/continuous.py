"""No deliveries: demand draws on the vendor's stock. The classic production quantity, with rework.

o = 0 and B = 0.
"""

from dataclasses import replace

import numpy as np

from lotwise.model.arrays import ZERO, Floats
from lotwise.model.cost import Form, Prices, Term
from lotwise.model.cycle import Cycle, Run
from lotwise.model.policies.policy import Policy


def forms(cycle: Cycle) -> list[Form]:
    """The policy's stock areas."""
    return [Form.of(cycle, Term(ZERO), Term(ZERO), Term(ZERO))]


def backordered(form: Form, cycle: Cycle, prices: Prices) -> Form:
    """The stock areas with the best backlog.

    A run finds a backlog s. The worst run must clear it, and must not end its rework in one.
    """
    worst = cycle.worst
    room = np.minimum(1 - worst.defect_rate - worst.run_time, worst.good - worst.busy)
    late = np.minimum(prices.best_to_wait(prices.vendor) * cycle.mean_good / cycle.catch_up, room)
    waiting = late * late * cycle.catch_up / 2
    vendor = Term(form.vendor.flat - late * cycle.mean_good + waiting)
    return replace(form, vendor=vendor, backlog=Term(late), waiting=Term(waiting))


def deliveries(run: Run, opening: Floats, shares: Floats) -> tuple[Floats, Floats]:
    """The times and sizes of a run's deliveries, of which there are none."""
    return run.good * shares, run.good * shares  # Both are empty, as the shares are.


POLICY = Policy(
    "continuous",
    "there are no deliveries, and demand draws on the vendor's stock",
    ("o = 0", "0"),
    forms,
    deliveries,
    extra=-1,
    backordered=backordered,
)
