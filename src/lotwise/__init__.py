"""How much to make in one run and how to deliver it, when some of each run needs rework."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from lotwise.errors import LotwiseError

if TYPE_CHECKING:
    from lotwise.api.library import (
        chart,
        compare,
        machine,
        plan_table,
        report,
        schedule,
        simulate,
        sweep,
        template,
    )  # fmt: skip
    from lotwise.api.plan import Plan, demo, explain, plan
    from lotwise.intake.item import Item
    from lotwise.model.defects import Triangular, Uniform
    from lotwise.planning.distributions import History
    from lotwise.web.server import serve

__version__ = "1.0.0"
__all__ = [
    "History",
    "Item",
    "LotwiseError",
    "Plan",
    "Triangular",
    "Uniform",
    "chart",
    "compare",
    "demo",
    "explain",
    "machine",
    "plan",
    "plan_table",
    "report",
    "schedule",
    "serve",
    "simulate",
    "sweep",
    "template",
]

# Each name loads its module when first used, so that a quick command pays for no heavy library.
_HOMES = {
    "Item": "intake.item",
    "serve": "web.server",
    **dict.fromkeys(("Plan", "demo", "explain", "plan"), "api.plan"),
    "History": "planning.distributions",
    **dict.fromkeys(("Triangular", "Uniform"), "model.defects"),
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in __all__:
            raise AttributeError(f"module 'lotwise' has no attribute {name!r}")
        return getattr(import_module(f"lotwise.{_HOMES.get(name, 'api.library')}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
