"""The buyer and the vendor, acting out many cycles at once.

The buyer calls each run and each delivery when demand has used up what the timetable expects by
then. The vendor sets up when the machine is free, and ships as soon as the units exist.
Units are used in the order that they arrive, so each delivery serves one stretch of demand.
"""

from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from lotwise.analysis.simulation.demand import Demand
from lotwise.model.arrays import Floats, Ints
from lotwise.model.cycle import Run
from lotwise.model.limits import setup_years
from lotwise.planning.case import Case

# `continuous` is played as a flow, sampled in slices. They are finest at the start of the run,
# since that is where stock runs out.
_RUN_SLICES, _REWORK_SLICES = np.linspace(0, 1, 41) ** 3, np.linspace(0, 1, 9)[1:]


class Clock(Protocol):
    def time_of(self, level: Floats) -> Floats: ...

    def level_at(self, time: Floats) -> Floats: ...


@dataclass(frozen=True)
class Orders:
    """The timetables of some runs, in shares of the lot: a row each, and a column a delivery."""

    good: Floats
    busy: Floats
    due: Floats
    size: Floats
    gone: Floats  # What has left before it.
    ready: Floats

    @classmethod
    @np.errstate(all="ignore")  # A run may fail wholly.
    def of(cls, case: Case, run: Run) -> "Orders":
        """A run worse than the plan covers is called as the worst covered one, and comes late."""
        x = run.defect_rate
        if not case["deliveries"]:
            edges = np.hstack([(1 - x) * _RUN_SLICES, 1 - x + (run.good - 1 + x) * _REWORK_SLICES])
            size = np.diff(edges)
            due = needs = gone = edges[:, :-1] + size / 2
        else:
            planned = _runs(case, np.minimum(x, case.cycle.defects.high))
            due, size = case.policy.deliveries(planned, np.array(case.opening), case.shares)
            due, size = (each * (run.good / planned.good) for each in (due, size))
            needs = np.cumsum(size, axis=1)
            gone = needs - size
        ready = np.nan_to_num(run.time_to_make(needs))
        return cls(run.good.ravel(), run.busy.ravel(), due, size, gone, ready)

    @classmethod
    def typical(cls, case: Case, kinds: int) -> "Orders":
        """At evenly spread chances, if the defect rate varies."""
        defects = case.cycle.defects
        kinds = 1 if defects.low == defects.whole_mean else kinds
        chances = (np.arange(kinds)[:, None] + 0.5) / kinds
        return cls.of(case, _runs(case, case.items.defect_quantile(chances)))

    def picked(self, rows: Ints, columns: Ints) -> "Orders":
        places = rows[:, None] * self.size.shape[1] + columns
        parts = (each.take(places) for each in (self.due, self.size, self.gone, self.ready))
        return Orders(self.good[rows], self.busy[rows], *parts)


@dataclass(frozen=True)
class Stretch:
    """What happened, in years and units: a row for each cycle, a column for each delivery."""

    is_flow: bool
    started: Floats
    size: Floats
    called: Floats
    shipped: Floats
    arrived: Floats
    serves_from: Floats  # The demand level at which it is needed, with no safety stock.
    deficit: Floats  # How far past that level demand is when it arrives.

    def unmet(self, safety_stock: float) -> Floats:
        """The units of each delivery that demand had to wait for."""
        beyond = self.deficit - safety_stock
        return self.size * (beyond > 0) if self.is_flow else np.clip(beyond, 0, self.size)


@dataclass(frozen=True)
class Play(Stretch):
    """With what the costs need."""

    defect_rate: Floats
    run_time: float
    rework_time: Floats
    vendor_stock: Floats  # Just before it is shipped.


def _runs(case: Case, x: Floats) -> Run:
    run = case.cycle.at(x)
    return replace(run, good=run.good + 0 * x, busy=run.busy + 0 * x)


def events_per_cycle(case: Case) -> int:
    return int(case["deliveries"]) or len(_RUN_SLICES) + len(_REWORK_SLICES) - 1


def cycle_years(case: Case) -> float:
    return float(case["cycle_days"] / case.input("days_per_year"))


def utilisation(case: Case) -> float:
    """The share of its time that the line works, over all runs as they come."""
    run = case.cycle.at(case.cycle.defects.whole_mean)
    setup = setup_years(case.items) * case.input("demand") / case["lot_size"]
    return float(((run.busy + setup) / run.good).item())


def backlog_years(case: Case) -> float:
    """About how long the line takes to catch up with a surge in demand."""
    busy, spread = utilisation(case), case.input("demand_sd") / case.input("demand")
    return spread**2 * busy / max(1 - busy, 1e-6) ** 2


def memory_years(case: Case) -> float:
    """The time that a sample must span many times over: a backlog's, or between large orders."""
    return max(backlog_years(case), (case.input("demand_sd") / case.input("demand")) ** 2 / 4)


def orders_a_year(case: Case) -> float:
    """Some 16 between the call for a run and its first goods, within bounds."""
    years = cycle_years(case)
    lead = case["opening_stock"] / case.input("demand")
    lead += case.input("transit_days") / case.input("days_per_year")
    return float(min(max(16 * years / max(lead, 1e-9 * years), 128), 512) / years)


def demand_for(case: Case, random: np.random.Generator) -> Demand:
    return Demand(case.input("demand"), case.input("demand_sd"), orders_a_year(case), random)


class Agents:
    def __init__(
        self, case: Case, demand: Clock, random: np.random.Generator, first_call: float = 0
    ) -> None:
        self._case, self._demand, self._random = case, demand, random
        self._setup = setup_years(case.items).item()
        self._next_call, self._machine_free = first_call, 0.0

    def play(self, cycles: int) -> Play:
        case = self._case
        run = _runs(case, case.items.defect_quantile(self._random.random((cycles, 1))))
        orders, years = Orders.of(case, run), case["lot_size"] / case.input("demand")
        stretch = self._act(orders)
        with np.errstate(all="ignore"):
            made = run.made_by((stretch.shipped - stretch.started[:, None]) / years)
        return Play(
            **vars(stretch),
            defect_rate=run.defect_rate.ravel(),
            run_time=years * run.run_time.item(),
            rework_time=years * (orders.busy - run.run_time),
            vendor_stock=case["lot_size"] * (made - orders.gone),
        )

    def sample(self, cycles: int, each: int, orders: Orders) -> Stretch:
        """Follow only so many deliveries of each cycle, in runs drawn from the `orders`."""
        kinds, count = orders.size.shape
        columns = np.arange(each) * count
        if each < count:  # They take turns.
            columns = columns + (np.arange(cycles)[:, None] * 0.618034 % 1 * count).astype(int)
        return self._act(orders.picked(self._random.integers(kinds, size=cycles), columns // each))

    def _act(self, orders: Orders) -> Stretch:
        case, demand, setup = self._case, self._demand, self._setup
        lot, rate = case["lot_size"], case.input("demand")
        transit = case.input("transit_days") / case.input("days_per_year")
        good, years = lot * orders.good, lot / rate
        run_calls = self._next_call + np.cumsum(good) - good
        busy = setup + years * orders.busy
        busy_before = np.cumsum(busy) - busy
        # start = max(call, the previous start + its busy time), unrolled into a running maximum.
        earliest = np.maximum(demand.time_of(run_calls) - busy_before, self._machine_free)
        set_up = np.maximum.accumulate(earliest) + busy_before
        self._next_call, self._machine_free = run_calls[-1] + good[-1], set_up[-1] + busy[-1]

        # A run is called earlier than its timetable starts, by the mean demand of its setup.
        started, origins = set_up + setup, run_calls[:, None] + rate * setup
        called = demand.time_of(origins + lot * orders.due)
        ready = started[:, None] + years * orders.ready
        shipped = np.where(ready > called + 1e-9 * years, ready, called)
        serves_from = origins + lot * orders.gone + (lot * case.opening + rate * transit)
        arrived = shipped + transit
        deficit = demand.level_at(arrived) - serves_from
        deficit[np.abs(deficit) < 1e-8 * lot] = 0
        return Stretch(
            not case["deliveries"], started, lot * orders.size, called, shipped, arrived,
            serves_from, deficit,
        )  # fmt: skip

    def forget_the_past(self, demand: Demand) -> None:
        """Keeps memory flat and the clock's numbers small, however long the play."""
        time, level = demand.restart_at(self._next_call)
        self._next_call -= level
        self._machine_free -= time
