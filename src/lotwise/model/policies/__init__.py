"""The delivery policies. Each is one module, and its number is its place in POLICIES."""

from lotwise.model.policies import after_rework, continuous, early_first, just_in_time, ramp_up
from lotwise.model.policies.policy import Policy

__all__ = ["NAMES", "POLICIES", "SUMMARIES", "Policy"]

POLICIES = (
    early_first.POLICY,
    after_rework.POLICY,
    just_in_time.POLICY,
    ramp_up.POLICY,
    continuous.POLICY,
)
NAMES = (*(policy.name for policy in POLICIES), "best")
SUMMARIES = {policy.name: policy.summary for policy in POLICIES} | {
    "best": "the cheapest way to deliver each item"
}
DELIVERING = tuple(code for code, policy in enumerate(POLICIES) if policy.fewest)
# The few that other code has rules of its own for. A new policy needs no constant.
EARLY_FIRST, AFTER_REWORK, JUST_IN_TIME, RAMP_UP, CONTINUOUS, BEST = map(
    NAMES.index, ("early-first", "after-rework", "just-in-time", "ramp-up", "continuous", "best")
)
