"""No deliveries: demand draws on the vendor's stock. The classic production quantity, with rework.

o = 0 and B = 0.
"""

from lotwise.model.arrays import ZERO, Floats
from lotwise.model.cost import Form, Term
from lotwise.model.cycle import Cycle, Run
from lotwise.model.policies.policy import Policy


def forms(cycle: Cycle) -> list[Form]:
    return [Form.of(cycle, Term(ZERO), Term(ZERO), Term(ZERO))]


def deliveries(run: Run, opening: Floats, shares: Floats) -> tuple[Floats, Floats]:
    return run.good * shares, run.good * shares  # Both are empty, as the shares are.


POLICY = Policy(
    "continuous",
    "no deliveries: demand draws on the vendor's stock",
    ("o = 0", "0"),
    forms,
    deliveries,
    extra=-1,
)
