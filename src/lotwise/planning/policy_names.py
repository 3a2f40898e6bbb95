"""Policies as users name them."""

import re

from lotwise.model.policies import JUST_IN_TIME, NAMES
from lotwise.notices import Notice

_CODES = {name.replace("-", ""): code for code, name in enumerate(NAMES)} | {"jit": JUST_IN_TIME}


def policy_code(name: object) -> int | None:
    """The number of a policy, however its name is cased or spaced."""
    return _CODES.get(re.sub(r"[\W_]", "", str(name).lower()))


def unknown_policy(column: str, name: object) -> Notice:
    remedy = f"choose from {', '.join(NAMES)}."
    return Notice("unreadable", "{column} is {value!r}:", remedy, column=column, value=name)
