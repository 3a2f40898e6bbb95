"""The lots and numbers of deliveries that an item allows."""

from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np

from lotwise.model.arrays import ALL, CHEAPER, EMPTY, ONE, ROUNDING, ZERO, Floats, Mask, fill
from lotwise.model.cycle import Cycle
from lotwise.model.inputs import Inputs


@dataclass(frozen=True)
class Limits:
    """The allowed lots, from `low` to `high` by `step`, and the allowed deliveries.

    A step of 0 allows any lot. There are `fewest` to `most` deliveries.

    A delivery has at most `shipment` units, and at the mean defect rate at least `least`. To earn a
    freight rate, the lot is at least `floor` times the number of equal deliveries.
    """

    low: Floats
    high: Floats
    step: Floats
    shipment: Floats
    least: Floats
    fewest: Floats
    most: Floats
    floor: Floats = field(default_factory=lambda: ZERO)
    wanted: Mask = field(default_factory=lambda: ALL)  # The other rows may hold anything.

    @classmethod
    def of(cls, items: Inputs, cycle: Cycle, fractional: bool) -> "Limits":
        step = lot_step(items["lot_multiple"], fractional)
        low = np.fmax(round_up(np.fmax(items["min_lot"], setup_lot(items, cycle)), step), step)
        high = round_down(fill(np.fmin(items["max_lot"], cycle_lot(items, cycle)), np.inf), step)
        lot, deliveries = items["lot_size"], items["deliveries"]
        return cls(
            fill(lot, low),
            fill(lot, high),
            np.where(np.isnan(lot), step, 0) if items.has("lot_size").any() else step,
            fill(items["max_shipment"], np.inf),
            ZERO if fractional else ONE,
            fill(deliveries, 0),
            fill(deliveries, items["max_deliveries"]),
        )


def cycle_lot(items: Inputs, cycle: Cycle) -> Floats:
    """The lot that lasts max_cycle_days after the best run, or NaN."""
    if not items.has("max_cycle_days").any():
        return items["max_cycle_days"]
    return items["max_cycle_days"] / items["days_per_year"] * items["demand"] / cycle.best.good


def setup_years(items: Inputs) -> Floats:
    """The time for one setup, in working years."""
    return items["setup_hours"] / (items["hours_per_day"] * items["days_per_year"])


def setup_lot(items: Inputs, cycle: Cycle) -> Floats:
    """The least lot whose cycle holds the setup beside the worst run and its rework, or NaN."""
    if not items.has("setup_hours").any():
        return EMPTY
    return setup_years(items) * items["demand"] / (cycle.worst.good - cycle.worst.busy)


def lot_step(multiple: Floats, fractional: bool) -> Floats:
    """The step between allowed lots. Whole multiples of 2.5 come in steps of 5."""
    if fractional:
        return fill(multiple, 0)
    step = fill(multiple, 1)
    if (step == np.floor(step)).all():
        return step
    values, places = np.unique(step, return_inverse=True)
    whole = [max(Fraction(value).limit_denominator(10**6).numerator, 1) for value in values]
    return np.array(whole, float)[places].reshape(step.shape)


def better_step(lot: Floats, step: Floats, square: Floats) -> Floats:
    """The cheaper of `lot` and `lot + step`, where the ideal value is √square."""
    goes_up: Mask = (lot + step) * lot < square * CHEAPER
    return lot + step * goes_up


def round_down(lot: Floats, step: Floats) -> Floats:
    """The lot rounded down to a multiple of the step. A step of 0 leaves it as it is."""
    steps = lot / step
    rounded = np.floor(steps + np.minimum(steps * ROUNDING, 1e-3)) * step
    return rounded if step.all() else np.where(step > 0, rounded, lot)


def round_up(lot: Floats, step: Floats) -> Floats:
    """The lot rounded up to a multiple of the step. A step of 0 leaves it as it is."""
    steps = lot / step
    rounded = np.ceil(steps - np.minimum(steps * ROUNDING, 1e-3)) * step
    return rounded if step.all() else np.where(step > 0, rounded, lot)
