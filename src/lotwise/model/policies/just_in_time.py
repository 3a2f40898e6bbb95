"""m equal deliveries, each arriving as the buyer runs out.

o = max(W(g/m), u − (m − 1)g/m) at the worst rate, and B = g²/(2m).
"""

from dataclasses import replace

import numpy as np

from lotwise.model.arrays import ZERO, Floats
from lotwise.model.cost import Form, Prices, Term
from lotwise.model.cycle import Cycle, Run
from lotwise.model.policies.policy import Policy


def forms(cycle: Cycle) -> list[Form]:
    """The policy's stock areas: one form for few deliveries, and one for many.

    o is two straight lines in 1/m. Few deliveries wait for rework, and many for the run.
    """
    worst = cycle.worst
    good, slope = worst.good, np.minimum(worst.rework_pace, 1) * worst.good
    bend = np.floor(
        np.where(
            worst.rework_pace < 1,
            good / (1 - worst.defect_rate),
            (1 - worst.pace) * good / (good - worst.busy),
        )
    )
    few = equal_parts(cycle, Term(worst.busy - slope, slope))
    many = equal_parts(cycle, Term(ZERO, worst.pace * good))
    return [replace(few, most=bend), replace(many, fewest=bend + 1)]


def equal_parts(cycle: Cycle, opening: Term) -> Form:
    """The stock areas of equal deliveries with this opening stock."""
    buyer = Term(ZERO, cycle.mean(cycle.good, cycle.good) / 2)
    return Form.of(cycle, opening, buyer, Term(ZERO, cycle.best.good))


def backordered(form: Form, cycle: Cycle, prices: Prices) -> Form:
    """The stock areas with the best backlog.

    Each delivery finds a backlog of σ/m. The shortest cycle's must still clear it.
    """
    late = np.minimum(cycle.mean_good * prices.best_to_wait(prices.buyer), cycle.worst.good)
    left = replace(cycle.good, mean=cycle.mean_good - late)
    return replace(
        form,
        buyer=Term(ZERO, cycle.mean(left, left) / 2),
        backlog=Term(ZERO, late),
        waiting=Term(ZERO, late * late / 2),
    )


def deliveries(run: Run, opening: Floats, shares: Floats) -> tuple[Floats, Floats]:
    """The times and sizes of a run's deliveries."""
    return opening + run.good * (np.cumsum(shares, axis=-1) - shares), run.good * shares


POLICY = Policy(
    "just-in-time",
    "equal deliveries arrive just as the buyer runs out",
    ("o = max(W(g/n), u − (n − 1)g/n) at x̄", "E[g²]/(2n)"),
    forms,
    deliveries,
    backordered=backordered,
)
