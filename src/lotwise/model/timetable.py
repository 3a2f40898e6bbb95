"""When a plan's run, rework and deliveries happen, in days and units."""

from dataclasses import dataclass

import numpy as np

from lotwise.model.arrays import Floats
from lotwise.model.cycle import Run
from lotwise.model.inputs import Inputs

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


def timetable(
    item: Inputs,
    run: Run,
    lot: float,
    opening: float,
    deliveries: tuple[Floats, Floats],
    whole: bool,
) -> Timetable:
    """One item's cycle. `opening` is in units, and `deliveries` are a policy's times and sizes."""
    x, (times, sizes) = run.defect_rate.item(), deliveries
    good, sent = lot * run.good.item(), lot * np.cumsum(sizes)
    opening += item["safety_stock"].item()
    defective, reworked = lot * x, good - lot * (1 - x)
    if whole:
        good, sent, top_up = _whole_units(
            good, sent, lot * times - opening, item["max_shipment"].item()
        )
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
    days_per_unit = (item["days_per_year"] / item["demand"]).item()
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
    good: float, sent: Floats, needed: Floats, max_shipment: float
) -> tuple[float, Floats, float]:
    """Round the output and the running total sent. Only finished units can leave, so round down.

    The buyer may then lack part of a unit, by which the opening stock is topped up. `needed` is
    what must have been sent before each delivery.
    """
    if not sent.size:
        return good, sent, 0.0
    whole = np.floor(sent + 1e-7)
    before = np.concatenate([[0], whole[:-1]])
    if not round(good) - before[-1] > max_shipment:
        whole[-1] = round(good)
    lacking = max((needed - before).max(), 0)
    lacking_anyway = max((needed - np.concatenate([[0], sent[:-1]])).max(), 0)
    return float(whole[-1]), whole, max(float(lacking - lacking_anyway), 0.0)


def _snap(stock: Floats, lot: float) -> Floats:
    return np.where(np.abs(stock) < 1e-9 * lot, 0.0, stock)
