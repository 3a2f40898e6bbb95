"""Why a machine has no schedule: that none can exist, or that none was found."""

import numpy as np

from lotwise.errors import RefusedError
from lotwise.machines.layout import Workload
from lotwise.notices import Notice
from lotwise.planning.hours import Load
from lotwise.plant.items import Items

MOST_ITEMS = 2000
_EASE = (
    "Ease min_lot, max_lot, lot_multiple, max_shipment or max_cycle_days, or shorten the setups."
)


def check_machine(
    names: list[str], items: Items, load: Load, most: float, hours: float, taken: float
) -> None:
    """Raise RefusedError for a machine that is overloaded, or has too many items.

    A schedule may fill the share `most` of its hours, once other operations have `taken` theirs.
    """
    if items.size > MOST_ITEMS:
        raise RefusedError(
            f"has {items.size:,} items, and the limit is {MOST_ITEMS:,}: "
            "name each item's machine in the column machine."
        )
    if np.ptp(items["days_per_year"]):
        raise RefusedError("has items with different days_per_year: give them all the same.")
    if load.share.sum() >= most - 1e-12:
        heaviest = (f"{names[k]} ({load.share[k]:.1%})" for k in np.argsort(-load.share)[:3])
        raise RefusedError(
            Notice(
                "overloaded",
                "is overloaded: runs at the worst defect rates need {value:.1%} of its time before "
                "any setup, most of all for {heaviest}{others}. No schedule exists, since over "
                "{short:,.0f} hours a year are short.",
                "Move items to another machine, or use {@rework_offline} if rework has its own "
                "station.",
                others=f", and other operations take {taken:.1%}" if taken else "",
                value=load.share.sum(), heaviest=", ".join(heaviest),
                short=np.floor((load.share.sum() - most) * hours),
            )
        )  # fmt: skip


def no_fit(
    names: list[str], workload: Workload, load: Load, days: float, method: str
) -> RefusedError:
    """The error for a machine with no schedule, which says whether one could exist."""
    curves = workload.curves
    longest = curves.longest * load.lot_per_year / curves.per_year  # At the mean defect rate.
    if (needed := float((load.share + load.setup / longest).sum())) > workload.most:
        return RefusedError(
            f"has no schedule, and none exists: with the largest lots that the limits allow, runs "
            f"and setups need {needed:.1%} of its time. {_EASE}"
        )
    soonest, least_run = int(longest.argmin()), load.setup + load.per_unit * curves.least_lot
    blocking = int(np.where(np.arange(len(names)) == soonest, 0, least_run).argmax())
    lead = f"has no {method} schedule that was found, though one may exist."
    if blocking != soonest and least_run[blocking] > 2 * longest[soonest]:
        lead = "has no schedule, and none exists that runs each item at even intervals."
    return RefusedError(
        f"{lead} The limits of {names[soonest]} allow a cycle of at most "
        f"{longest[soonest] * days:,.4g} working days, the shortest run of {names[blocking]} "
        f"takes {least_run[blocking] * days:,.4g}, and one round of all items with their "
        f"setups needs {workload.one_round * days:,.4g}. {_EASE}"
    )
