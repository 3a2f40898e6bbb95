"""The paper's plan: an early delivery covers the run and the rework, and n equal ones follow.

o = r·u and B = u²/2 + (g − u)²/(2n) + r·u(g − u).
"""

from dataclasses import replace

import numpy as np

from lotwise.model.arrays import ZERO, Floats
from lotwise.model.cost import Form, Term
from lotwise.model.cycle import Cycle, Run
from lotwise.model.policies.policy import Policy


def forms(cycle: Cycle) -> list[Form]:
    """The policy's stock areas."""
    busy, idle, worst = cycle.busy, cycle.idle, cycle.worst
    early = cycle.mean(busy, busy) * 0.5 + cycle.mean_by_first_wait(idle)
    buyer = Term(early, cycle.mean(idle, idle) * 0.5)
    largest = Term(worst.busy, cycle.best.good - cycle.best.busy)
    needed = cycle.mean_by_first_wait(cycle.good)
    form = Form.of(cycle, Term(worst.pace * worst.busy), buyer, largest, needed)
    return [replace(form, spread=idle.mean)]


def published(cycle: Cycle) -> list[Form]:
    """The paper's Eq. 11 as printed, with its terms sorted by who pays."""
    a, rho, mean = cycle.run_time, cycle.rework_pace, cycle.defects.mean
    e0 = cycle.defects.inverse
    e1, e2, e3 = e0 - 1, e0 - 1 - mean, mean**2
    by_h = (2 * a**3 * e0 + 4 * a**2 * rho * e1 + 2 * a * rho**2 * e2 - rho * e3 + 1 - a) / 2
    by_h2 = a**2 * e0 - a**3 * e0 - 2 * a**2 * rho * e1 + a * rho**2 * e2 + a * rho * e1
    by_gap = (a**2 + 2 * a * rho * mean + rho**2 * e3) / 2
    by_gap_over_n = (1 - 2 * a - 2 * rho * mean + 2 * a * rho * mean + a**2 + rho**2 * e3) / 2
    typical = cycle.at(mean)
    return [
        replace(
            forms(cycle)[0],
            opening=Term(typical.pace * typical.busy),
            vendor=Term(by_h - by_gap, -by_gap_over_n),
            buyer=Term(by_h2 + by_gap, by_gap_over_n),
            queue=rho * e3 / 2,
            buffer=ZERO,
        )
    ]


def deliveries(run: Run, opening: Floats, shares: Floats) -> tuple[Floats, Floats]:
    """The times and sizes of a run's deliveries."""
    later = np.arange(shares.shape[-1]) - 1
    delivery = (run.good - run.busy) / (shares.shape[-1] - 1)
    return (
        np.where(later < 0, run.pace * run.busy, run.busy + later * delivery),
        np.where(later < 0, run.busy, delivery),
    )


POLICY = Policy(
    "early-first",
    "one early delivery covers the run and the rework, and equal ones follow",
    ("o = r·u", "E[u²/2 + r·u(g − u)] + E[(g − u)²]/(2n)"),
    forms,
    deliveries,
    extra=1,
    ships_before_rework=True,
    published=published,
)
