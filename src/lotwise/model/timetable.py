"""When a plan's run, rework and deliveries happen, in days and units.

Items with the same policy and numbers of deliveries are laid out together: each has a row, and
what it has one of is a column vector.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from lotwise.model.arrays import ZERO, Floats, Ints, Mask
from lotwise.model.cycle import Run
from lotwise.model.inputs import Inputs

END_RUN, END_REWORK, DELIVER = "end run", "end rework", "deliver"
EVENTS = ("start run", END_RUN, END_REWORK, DELIVER)
_NEARLY = 1e-7  # Of a unit.


@dataclass(frozen=True)
class Timetable:
    """One cycle's events in order, as places in EVENTS, with each stock just after them.

    The vendor's stock is good units only. With transit, the buyer's stock is the one on the day
    that goods sent at that moment arrive, and several buyers' are added up. A stock below 0 is a
    backlog. `buyer` is the number of the one who gets a delivery, and -1 for other events.
    """

    defect_rate: Floats
    days: Floats
    kind: Ints
    buyer: Ints
    day: Floats
    quantity: Floats
    vendor_stock: Floats
    buyer_stock: Floats

    @property
    def event(self) -> list[str]:
        """The names of the events."""
        return [EVENTS[k] for k in self.kind.ravel().tolist()]


@dataclass(frozen=True)
class Buyer:
    """One buyer's part in a timetable.

    It takes a `share` of the demand. `times` and `sizes` are a policy's, for the whole lot.

    `opening` is its stock in units when a run starts.
    """

    share: Floats
    times: Floats
    sizes: Floats
    opening: Floats
    max_shipment: Floats


def timetable(
    items: Inputs, run: Run, lot: Floats, buyers: Sequence[Buyer], backlog: Floats, whole: Mask
) -> Timetable:
    """The events and stocks of one cycle. `backlog` is the vendor's, in units."""
    x, busy, good = run.defect_rate + 0 * lot, run.busy + 0 * lot, lot * run.good
    sent = [lot * buyer.share * np.cumsum(buyer.sizes, axis=-1) for buyer in buyers]
    opening = sum((buyer.opening for buyer in buyers), ZERO)
    reworked = good - lot * (1 - x)
    if sent[0].size and whole.any():
        rounded = _whole_units(buyers, sent, busy)
        for k, buyer in enumerate(buyers):
            needed = lot * buyer.share * buyer.times - buyer.opening
            top_up = np.maximum(_lacking(needed, rounded[k]) - _lacking(needed, sent[k]), 0)
            sent[k], opening = np.where(whole, rounded[k], sent[k]), opening + whole * top_up
        all_sent = sum((totals[:, -1:] for totals in sent), ZERO)
        good = np.where(whole, np.maximum(all_sent, np.floor(good + _NEARLY)), good)
    reworked = np.where(whole, np.maximum(good - (lot - np.round(lot * x)), 0), reworked)

    times = np.hstack([buyer.times for buyer in buyers])
    times = np.where(np.abs(times - busy) < 1e-12, busy, times)
    time = np.hstack([0 * lot, run.run_time + 0 * lot, busy, times])
    quantity = np.hstack([lot, lot, reworked, *(np.diff(totals, prepend=0) for totals in sent)])
    order = np.argsort(time, kind="stable")
    time, quantity = (np.take_along_axis(values, order, 1) for values in (time, quantity))
    delivered = np.cumsum(quantity * (order > 2), axis=1) if times.size else lot * time
    made = np.where(time >= busy, good, np.minimum(lot * run.made_by(time), good))
    days_per_unit = items["days_per_year"] / items["demand"]
    return Timetable(
        x[:, 0],
        # Rounding the output down must not start the next cycle before this one's last event.
        (np.maximum(good, lot * time[:, -1:]) * days_per_unit)[:, 0],
        np.minimum(order, 3),
        np.repeat(np.arange(-1, len(sent)), [3, *(totals.shape[1] for totals in sent)])[order],
        _snap(time * lot * days_per_unit),
        quantity,
        _snap(made - delivered - backlog, lot),
        _snap(opening + delivered - lot * time, lot),
    )


def _whole_units(buyers: Sequence[Buyer], sent: Sequence[Floats], busy: Floats) -> list[Floats]:
    """Each buyer's running total of deliveries, in whole units.

    Only finished units can leave, so they are rounded down.

    What is left goes to the buyers who lost most by that, if their last delivery leaves after the
    rework and has room.
    """
    whole = [np.floor(totals + _NEARLY) for totals in sent]
    exact, last = (np.hstack([running[:, -1:] for running in totals]) for totals in (sent, whole))
    most = np.hstack([
        np.where(buyer.times[:, -1:] < busy - 1e-9, 0, _before(total)[:, -1:] + buyer.max_shipment)
        for buyer, total in zip(buyers, whole, strict=True)
    ])  # fmt: skip
    for _ in buyers:
        left = np.round(exact.sum(axis=1, keepdims=True)) - last.sum(axis=1, keepdims=True)
        if not (may := (left > 0) & ~(last + 1 > most)).any():
            break
        last += may & (np.where(may, last - exact, np.inf).argsort().argsort() < left)
    return [np.hstack([rounded[:, :-1], last[:, [k]]]) for k, rounded in enumerate(whole)]


def _lacking(needed: Floats, sent: Floats) -> Floats:
    """The most that a buyer lacks. What rounding adds to it goes on top of the opening stock."""
    return np.asarray((needed - _before(sent)).max(axis=1, keepdims=True, initial=0))


def _before(totals: Floats) -> Floats:
    """The running totals just before each delivery."""
    return totals - np.diff(totals, prepend=0)


def _snap(values: Floats, lot: Floats | float = 0) -> Floats:
    """The values, with 0 for those that differ from it by rounding error alone."""
    return np.where(np.abs(values) < 1e-6 + 1e-9 * lot, 0.0, values)
