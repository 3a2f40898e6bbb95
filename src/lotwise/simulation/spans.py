"""The spans of time that say how long and how finely a plan must be played."""

import numpy as np

from lotwise.model.limits import setup_years
from lotwise.planning.case import Case
from lotwise.simulation.breakdowns import Breakdowns
from lotwise.simulation.demand import Demand


def cycle_years(case: Case) -> float:
    """The length of the mean cycle, in years."""
    return float(case["cycle_days"] / case.input("days_per_year"))


def utilisation(case: Case) -> float:
    """The share of its time that the line works, over all runs as they come."""
    run = case.cycle.at(case.cycle.defects.whole_mean)
    setup = setup_years(case.items) * case.input("demand") / case["lot_size"]
    return float(((run.busy + setup) / run.good).item())


def backlog_years(case: Case) -> float:
    """About how long the line takes to catch up with a surge in demand, or a repair."""
    busy, spread = utilisation(case), case.input("demand_sd") / case.input("demand")
    variance = spread**2 + (breakdowns.variance if (breakdowns := Breakdowns.of(case)) else 0)
    return variance * busy / max(1 - busy, 1e-6) ** 2


def memory_years(case: Case) -> float:
    """The time that a sample must span many times over: a backlog's, or between large orders."""
    return max(backlog_years(case), (case.input("demand_sd") / case.input("demand")) ** 2 / 4)


def orders_a_year(case: Case) -> float:
    """How many orders to draw: some 16 between the call for a run and its first goods."""
    years = cycle_years(case)
    lead = case["opening_stock"] / case.input("demand")
    lead += case.input("transit_days") / case.input("days_per_year")
    return float(min(max(16 * years / max(lead, 1e-9 * years), 128), 512) / years)


def demand_for(case: Case, random: np.random.Generator) -> Demand:
    """A path of random demand for this plan."""
    return Demand(case.input("demand"), case.input("demand_sd"), orders_a_year(case), random)
