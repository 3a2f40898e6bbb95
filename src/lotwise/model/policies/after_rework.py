"""The paper's baseline: m equal deliveries at even intervals, the first when rework ends.

o = u and B = g·u/2 + g(g − u)/(2m).
"""

from dataclasses import replace

import numpy as np

from lotwise.model.arrays import ZERO, Floats
from lotwise.model.cost import Form, Term
from lotwise.model.cycle import Cycle, Run
from lotwise.model.defects import Moments
from lotwise.model.policies.policy import Policy


def forms(cycle: Cycle) -> list[Form]:
    """The policy's stock areas."""
    needed = cycle.mean(cycle.good, cycle.busy)
    buyer = Term(needed / 2, cycle.mean(cycle.good, cycle.idle) / 2)
    return [Form.of(cycle, Term(cycle.worst.busy), buyer, Term(ZERO, cycle.best.good), needed)]


def published(cycle: Cycle) -> list[Form]:
    """The paper's stock areas, which fix the defect rate at its mean."""
    typical = replace(cycle, defects=Moments.fixed(cycle.defects.mean))
    return [replace(forms(typical)[0], largest=Term(ZERO, cycle.best.good))]


def deliveries(run: Run, opening: Floats, shares: Floats) -> tuple[Floats, Floats]:
    """The times and sizes of a run's deliveries."""
    gone = np.arange(shares.shape[-1]) / shares.shape[-1]
    return run.busy + (run.good - run.busy) * gone, run.good * shares


POLICY = Policy(
    "after-rework",
    "equal deliveries start when rework ends",
    ("o = u", "E[g·u]/2 + E[g(g − u)]/(2n)"),
    forms,
    deliveries,
    published=published,
)
