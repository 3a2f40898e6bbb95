"""The delivery policies. Each is one module, and its number is its place in POLICIES."""

import re

from lotwise.model.policies import after_rework, continuous, early_first, just_in_time, ramp_up
from lotwise.model.policies.policy import Policy

__all__ = ["NAMES", "POLICIES", "Policy", "policy_code", "unknown_policy"]

POLICIES = (
    early_first.POLICY,
    after_rework.POLICY,
    just_in_time.POLICY,
    ramp_up.POLICY,
    continuous.POLICY,
)
NAMES = (*(policy.name for policy in POLICIES), "best")
EARLY_FIRST, AFTER_REWORK, JUST_IN_TIME, RAMP_UP, CONTINUOUS, BEST = range(len(NAMES))
_CODES = {name.replace("-", ""): code for code, name in enumerate(NAMES)} | {"jit": JUST_IN_TIME}


def policy_code(name: object) -> int | None:
    """The number of a policy, however its name is cased or spaced."""
    return _CODES.get(re.sub(r"[\W_]", "", str(name).lower()))


def unknown_policy(column: str, name: object) -> str:
    return f"{column} is {name!r}: choose from {', '.join(NAMES)}."
