"""When a plan's run, rework and deliveries happen, in days and units.

Items with the same policy and number of deliveries are laid out together: each has a row, and
what it has one of is a column vector.
"""

from dataclasses import dataclass

import numpy as np

from lotwise.model.arrays import Floats, Ints, Mask
from lotwise.model.cycle import Run
from lotwise.model.inputs import Inputs

END_RUN, END_REWORK, DELIVER = "end run", "end rework", "deliver"
EVENTS = ("start run", END_RUN, END_REWORK, DELIVER)


@dataclass(frozen=True)
class Timetable:
    """One cycle's events in order, as places in EVENTS, with each stock just after them.

    The vendor's stock is good units only. With transit, the buyer's stock is the one on the day
    that goods sent at that moment arrive.
    """

    defect_rate: Floats
    days: Floats
    kind: Ints
    day: Floats
    quantity: Floats
    vendor_stock: Floats
    buyer_stock: Floats

    @property
    def event(self) -> list[str]:
        return [EVENTS[k] for k in self.kind.ravel().tolist()]


def timetable(
    items: Inputs,
    run: Run,
    lot: Floats,
    opening: Floats,
    deliveries: tuple[Floats, Floats],
    whole: Mask,
) -> Timetable:
    """`opening` is in units, and `deliveries` are a policy's times and sizes."""
    x, busy, (times, sizes) = run.defect_rate + 0 * lot, run.busy + 0 * lot, deliveries
    good, sent = lot * run.good, lot * np.cumsum(sizes, axis=-1)
    opening = opening + items["safety_stock"]
    reworked = good - lot * (1 - x)
    if sent.size and whole.any():
        rounded, top_up = _whole_units(sent, lot * times - opening, items["max_shipment"])
        sent, opening = np.where(whole, rounded, sent), opening + whole * top_up
        good = np.where(whole, sent[:, -1:], good)
    reworked = np.where(whole, np.maximum(good - (lot - np.round(lot * x)), 0), reworked)

    times = np.where(np.abs(times - busy) < 1e-12, busy, times)
    time = np.hstack([0 * lot, run.run_time + 0 * lot, busy, times])
    quantity = np.hstack([lot, lot, reworked, np.diff(sent, prepend=0)])
    order = np.argsort(time, kind="stable")
    time, quantity = (np.take_along_axis(each, order, 1) for each in (time, quantity))
    delivered = np.cumsum(quantity * (order > 2), axis=1) if sent.size else lot * time
    made = np.where(time >= busy, good, np.minimum(lot * run.made_by(time), good))
    days_per_unit = items["days_per_year"] / items["demand"]
    return Timetable(
        x[:, 0],
        # Rounding the output down must not start the next cycle before this one's last event.
        (np.maximum(good, lot * time[:, -1:]) * days_per_unit)[:, 0],
        np.minimum(order, 3),
        _snap(time * lot * days_per_unit),
        quantity,
        _snap(made - delivered, lot),
        _snap(opening + delivered - lot * time, lot),
    )


def _whole_units(sent: Floats, needed: Floats, max_shipment: Floats) -> tuple[Floats, Floats]:
    """Round the running total sent. Only finished units can leave, so round down.

    The buyer may then lack part of a unit, by which the opening stock is topped up. `needed` is
    what must have been sent before each delivery.
    """

    def before(totals: Floats) -> Floats:
        return totals - np.diff(totals, prepend=0)

    whole, nearest = np.floor(sent + 1e-7), np.round(sent[:, -1:])
    overfull = nearest - before(whole)[:, -1:] > max_shipment
    whole[:, -1:] = np.where(overfull, whole[:, -1:], nearest)
    lacking, anyway = (
        (needed - before(each)).max(axis=1, keepdims=True, initial=0) for each in (whole, sent)
    )
    return whole, np.maximum(lacking - anyway, 0)


def _snap(values: Floats, lot: Floats | float = 0) -> Floats:
    return np.where(np.abs(values) < 1e-6 + 1e-9 * lot, 0.0, values)
