"""The delivery policies. Each is one module, and its number is its place in POLICIES."""

from lotwise.model.policies import after_rework, continuous, early_first, just_in_time, ramp_up
from lotwise.model.policies.policy import Policy

__all__ = ["NAMES", "POLICIES", "Policy"]

POLICIES = (
    early_first.POLICY,
    after_rework.POLICY,
    just_in_time.POLICY,
    ramp_up.POLICY,
    continuous.POLICY,
)
NAMES = (*(policy.name for policy in POLICIES), "best")
EARLY_FIRST, AFTER_REWORK, JUST_IN_TIME, RAMP_UP, CONTINUOUS, BEST = range(len(NAMES))
