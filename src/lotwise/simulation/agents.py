"""The buyer and the vendor, acting out many cycles at once.

The buyer calls each run and each delivery when demand has used up what the timetable expects by
then. The vendor sets up when the machine is free, and ships as soon as the units exist.
Units are used in the order that they arrive, so each delivery serves one stretch of demand.
Several buyers each have a fixed share of that demand.
"""

from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from lotwise.model.arrays import Floats, Ints
from lotwise.model.limits import setup_years
from lotwise.planning.case import Case
from lotwise.simulation.breakdowns import Breakdowns
from lotwise.simulation.demand import Demand
from lotwise.simulation.orders import Orders, runs_at


class Clock(Protocol):
    """A path of demand, which turns times into levels of total demand and back."""

    def time_of(self, level: Floats) -> Floats: ...

    def level_at(self, time: Floats) -> Floats: ...


@dataclass(frozen=True)
class Events:
    """What happened in a simulation, with a row for each cycle and a column for each delivery.

    Times are in years, and quantities in units.

    Its `buyer` has a `share` of the demand. Levels and deficits count in the demand of all.
    """

    is_flow: bool
    buyer: Ints
    share: Floats
    started: Floats
    size: Floats
    called: Floats
    shipped: Floats
    arrived: Floats
    serves_from: Floats  # The demand level at which it is needed, with no safety stock.
    deficit: Floats  # How far past that level demand is when it arrives.

    def unmet(self, safety_stock: float) -> Floats:
        """The units of each delivery that demand had to wait for."""
        beyond = (self.deficit - safety_stock) * self.share
        return self.size * (beyond > 0) if self.is_flow else np.clip(beyond, 0, self.size)


@dataclass(frozen=True)
class CostedEvents(Events):
    """The events, with the defect rates, run times and stocks that their costs need."""

    defect_rate: Floats
    run_time: Floats
    rework_time: Floats
    repair_time: Floats  # It is part of those two.
    failures: Floats
    vendor_stock: Floats  # Just before it is shipped.


class _Progress(NamedTuple):
    """The years from each run's start until each delivery is `ready`, and until it is `done`."""

    ready: Floats
    first_pass: Floats
    done: Floats
    failures: Floats


class Agents:
    """The vendor and the buyer of one plan, who remember where the last cycle left them."""

    def __init__(
        self, case: Case, demand: Clock, random: np.random.Generator, first_call: float = 0
    ) -> None:
        self._case, self._demand, self._random = case, demand, random
        self._setup = setup_years(case.items).item()
        self._breakdowns = Breakdowns.of(case)
        self._backlog = case.each_backlog / case.buyer_shares
        self._next_call, self._machine_free = first_call, 0.0

    def play(self, cycles: int) -> CostedEvents:
        """Simulate the next cycles in full."""
        case = self._case
        run = runs_at(case, case.items.defect_quantile(self._random.random((cycles, 1))))
        orders, years = Orders.of(case, run), case["lot_size"] / case.input("demand")
        progress = self._make(orders)
        events = self._act(orders, progress)
        delay = progress.ready - years * orders.ready
        with np.errstate(all="ignore"):
            made = run.made_by((events.shipped - events.started[:, None] - delay) / years)
        gone = np.cumsum(events.size, axis=1) - events.size * (0.5 if events.is_flow else 1)
        return CostedEvents(
            **vars(events),
            defect_rate=run.defect_rate.ravel(),
            run_time=progress.first_pass,
            rework_time=progress.done - progress.first_pass,
            repair_time=progress.done - years * orders.busy * case.input("availability"),
            failures=progress.failures,
            vendor_stock=case["lot_size"] * made - gone,
        )

    def sample(self, cycles: int, followed: int, orders: Orders) -> Events:
        """Follow only so many deliveries of each cycle, in runs drawn from the `orders`."""
        kinds, count = orders.size.shape
        columns = np.arange(followed) * count
        if followed < count:  # They take turns.
            columns = columns + (np.arange(cycles)[:, None] * 0.618034 % 1 * count).astype(int)
        orders = orders.picked(self._random.integers(kinds, size=cycles), columns // followed)
        return self._act(orders, self._make(orders))

    def _make(self, orders: Orders) -> _Progress:
        """How the runs of these orders go on the machine, with any breakdowns."""
        years = self._case["lot_size"] / self._case.input("demand")
        ready, done = years * orders.ready, years * orders.busy
        first_pass = np.full(done.size, years * self._case.cycle.worst.run_time.item())
        if not self._breakdowns:
            return _Progress(ready, first_pass, done, np.zeros(done.size))
        real, failures = self._breakdowns.draw(np.c_[ready, first_pass, done], self._random)
        return _Progress(real[:, :-2], real[:, -2], real[:, -1], failures)

    def _act(self, orders: Orders, progress: _Progress) -> Events:
        """Call and ship these orders against the demand."""
        case, demand, setup = self._case, self._demand, self._setup
        lot, rate = case["lot_size"], case.input("demand")
        share, backlog = case.buyer_shares[orders.buyer], self._backlog[orders.buyer]
        transit = case.input_by_buyer("transit_days")[orders.buyer] / case.input("days_per_year")
        good, years = lot * orders.good, lot / rate
        run_calls = self._next_call + np.cumsum(good) - good
        busy = setup + progress.done
        busy_before = np.cumsum(busy) - busy
        # start = max(call, the previous start + its busy time), unrolled into a running maximum.
        earliest = np.maximum(demand.time_of(run_calls) - busy_before, self._machine_free)
        set_up = np.maximum.accumulate(earliest) + busy_before
        self._next_call, self._machine_free = run_calls[-1] + good[-1], set_up[-1] + busy[-1]

        # A run is called earlier than its timetable starts, by the mean demand of its setup.
        started, origins = set_up + setup, run_calls[:, None] + rate * setup
        called = demand.time_of(origins + lot * orders.due)
        ready = started[:, None] + progress.ready
        shipped = np.where(ready > called + 1e-9 * years, ready, called)
        serves_from = origins + lot * orders.gone + (lot * case.opening - backlog + rate * transit)
        arrived = shipped + transit
        deficit = demand.level_at(arrived) - serves_from
        deficit[np.abs(deficit) < 1e-8 * lot] = 0
        return Events(
            not case["deliveries"], orders.buyer, share, started, lot * share * orders.size, called,
            shipped, arrived, serves_from, deficit,
        )  # fmt: skip

    def forget_the_past(self, demand: Demand) -> None:
        """Restart the clock, so that a long simulation takes no more memory."""
        time, level = demand.restart_at(self._next_call - self._backlog.max())
        self._next_call -= level
        self._machine_free -= time
