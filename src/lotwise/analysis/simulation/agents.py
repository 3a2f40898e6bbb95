"""The buyer and the vendor, acting out many cycles at once.

The buyer calls each run and each delivery when demand has used up what the timetable expects by
then. The vendor starts a run when the machine is free, and ships as soon as the units exist.
Units are used in the order that they arrive, so each delivery serves one stretch of demand.
"""

from dataclasses import dataclass, replace

import numpy as np

from lotwise.analysis.simulation.demand import Demand
from lotwise.model.arrays import Floats
from lotwise.planning.case import Case

# `continuous` is played as a flow, sampled in slices. They are finest at the start of the run,
# since that is where stock runs out.
_RUN_SLICES, _REWORK_SLICES = np.linspace(0, 1, 41) ** 3, np.linspace(0, 1, 9)[1:]


@dataclass(frozen=True)
class Stretch:
    """What happened, in years and units: a row for each cycle, a column for each delivery."""

    is_flow: bool
    defect_rate: Floats
    started: Floats
    run_time: float
    rework_time: Floats
    size: Floats
    called: Floats
    shipped: Floats
    arrived: Floats
    vendor_stock: Floats  # Just before it is shipped.
    serves_from: Floats  # The demand level at which it is needed, with no safety stock.
    deficit: Floats  # How far past that level demand is when it arrives.

    def unmet(self, safety_stock: float) -> Floats:
        return unmet(self.deficit, self.size, safety_stock, self.is_flow)


def unmet(deficit: Floats, size: Floats, safety_stock: float, is_flow: bool) -> Floats:
    """The units of each delivery that demand had to wait for."""
    beyond = deficit - safety_stock
    return size * (beyond > 0) if is_flow else np.clip(beyond, 0, size)


def events_per_cycle(case: Case) -> int:
    return int(case["deliveries"]) or len(_RUN_SLICES) + len(_REWORK_SLICES)


def demand_for(case: Case, random: np.random.Generator) -> Demand:
    """Demand with some 16 orders between the call for a run and its first goods, within bounds."""
    rate = case.input("demand")
    years = case["cycle_days"] / case.input("days_per_year")
    lead = case["opening_stock"] / rate + case.input("transit_days") / case.input("days_per_year")
    orders = min(max(16 * years / max(lead, 1e-9 * years), 128), 512)
    return Demand(rate, case.input("demand_sd"), orders / years, random)


class Agents:
    def __init__(self, case: Case, demand: Demand, random: np.random.Generator) -> None:
        self._case, self._demand, self._random = case, demand, random
        self._next_call = self._machine_free = 0.0

    def play(self, cycles: int) -> Stretch:
        case, demand = self._case, self._demand
        lot, rate = case["lot_size"], case.input("demand")
        transit = case.input("transit_days") / case.input("days_per_year")
        x = case.items.defect_quantile(self._random.random((cycles, 1)))
        run = case.cycle.at(x)
        run = replace(run, good=run.good + 0 * x, busy=run.busy + 0 * x)  # A row for each cycle.
        if is_flow := not case["deliveries"]:
            edges = np.hstack([(1 - x) * _RUN_SLICES, 1 - x + (run.good - 1 + x) * _REWORK_SLICES])
            size = np.diff(edges)
            due = needs = gone = edges[:, :-1] + size / 2
        else:
            due, size = case.policy.deliveries(run, np.array(case.opening), case.shares)
            needs = np.cumsum(size, axis=1)
            gone = needs - size

        good, years = lot * run.good.ravel(), lot / rate
        run_calls = self._next_call + np.cumsum(good) - good
        busy = years * run.busy.ravel()
        busy_before = np.cumsum(busy) - busy
        # start = max(call, the previous start + its busy time), unrolled into a running maximum.
        earliest = np.maximum(demand.time_of(run_calls) - busy_before, self._machine_free)
        started = (np.maximum.accumulate(earliest) + busy_before)[:, None]
        self._next_call, self._machine_free = run_calls[-1] + good[-1], started[-1, 0] + busy[-1]

        called = demand.time_of(run_calls[:, None] + lot * due)
        ready = started + years * run.time_to_make(needs)
        shipped = np.where(ready > called + 1e-9 * years, ready, called)
        serves_from = run_calls[:, None] + lot * gone + case["opening_stock"] + rate * transit
        deficit = demand.level_at(shipped + transit) - serves_from
        return Stretch(
            is_flow,
            x.ravel(),
            started.ravel(),
            years * run.run_time.item(),
            busy - years * run.run_time,
            lot * size,
            called,
            shipped,
            shipped + transit,
            lot * (run.made_by((shipped - started) / years) - gone),
            serves_from,
            np.where(np.abs(deficit) < 1e-8 * lot, 0, deficit),
        )

    def forget_the_past(self) -> None:
        """Keeps memory flat and the clock's numbers small, however long the play."""
        time, level = self._demand.restart_at(self._next_call)
        self._next_call -= level
        self._machine_free -= time
