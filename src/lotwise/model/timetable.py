"""When a plan's run, rework and deliveries happen, in days and units."""

from dataclasses import dataclass

import numpy as np

from lotwise.errors import RefusedError
from lotwise.model.arrays import Floats
from lotwise.model.case import Case, refusal

START_RUN, END_RUN, END_REWORK, DELIVER = "start run", "end run", "end rework", "deliver"


@dataclass(frozen=True)
class Timetable:
    """One cycle's events in order, with each stock just after them.

    The vendor's stock is good units only. With transit, the buyer's stock is the one on the day
    that goods sent at that moment arrive.
    """

    defect_rate: float
    days: float
    event: list[str]
    day: Floats
    quantity: Floats
    vendor_stock: Floats
    buyer_stock: Floats


def timetable(case: Case, defect_rate: float | None = None) -> Timetable:
    """The cycle of a run with this defect rate, or with the mean one."""
    defects = case.cycle.defects
    x = defects.mean.item() if defect_rate is None else defect_rate
    if defect_rate is not None and not 0 <= x <= defects.high.item():
        reason = (
            f"the defect rate {x:g} is not one that the plan covers: choose --at-defect-rate "
            f"from 0 to {defects.high.item():g}, or raise defect_max."
        )
        raise RefusedError(refusal(case.name, reason))
    lot, run = case["lot_size"], case.cycle.at(np.array([x]))
    times, sizes = case.policy.deliveries(run, case.opening, case.shares)
    good, sent = lot * run.good.item(), lot * np.cumsum(sizes)
    opening = case["opening_stock"] + case.input("safety_stock")
    defective, reworked = lot * x, good - lot * (1 - x)
    if lot.is_integer() and not case.options.fractional:
        good, sent, top_up = _whole_units(case, good, sent, lot * times - opening)
        opening += top_up
        reworked = max(good - (lot - round(defective)), 0)

    event = [START_RUN, END_RUN, END_REWORK] + [DELIVER] * len(times)
    busy = run.busy.item()
    times = np.where(np.abs(times - busy) < 1e-12, busy, times)
    time = np.concatenate([[0, run.run_time.item(), busy], times])
    quantity = np.concatenate([[lot, lot, reworked], np.diff(sent, prepend=0)])
    order = np.argsort(time, kind="stable")
    time, quantity = time[order], quantity[order]
    delivered = np.cumsum(quantity * (order > 2)) if len(times) else lot * time
    made = np.where(time >= busy, good, np.minimum(lot * run.made_by(time), good))
    days_per_unit = case.input("days_per_year") / case.input("demand")
    return Timetable(
        x,
        good * days_per_unit,
        [event[k] for k in order],
        time * lot * days_per_unit,
        quantity,
        _snap(made - delivered, lot),
        _snap(opening + delivered - lot * time, lot),
    )


def _whole_units(
    case: Case, good: float, sent: Floats, needed: Floats
) -> tuple[float, Floats, float]:
    """Round the output and the running total sent. Only finished units can leave, so round down.

    The buyer may then lack part of a unit, by which the opening stock is topped up. `needed` is
    what must have been sent before each delivery.
    """
    if not sent.size:
        return good, sent, 0.0
    whole = np.floor(sent + 1e-7)
    before = np.concatenate([[0], whole[:-1]])
    if not round(good) - before[-1] > case.input("max_shipment"):
        whole[-1] = round(good)
    lacking = max((needed - before).max(), 0)
    lacking_anyway = max((needed - np.concatenate([[0], sent[:-1]])).max(), 0)
    return float(whole[-1]), whole, max(float(lacking - lacking_anyway), 0.0)


def _snap(stock: Floats, lot: float) -> Floats:
    return np.where(np.abs(stock) < 1e-9 * lot, 0.0, stock)
