"""The orders of some items on one machine, as a mixed-integer program.

Each family of constraints is a function, listed in FAMILIES. Variables are arrays with a row for
each period and a column for each item.
"""

import numpy as np

from lotwise.model.arrays import Floats, Mask
from lotwise.model.limits import round_up
from lotwise.ordering.paths import shortest_path_rows
from lotwise.ordering.problem import PEAK, Orders, Outcome, Problem, snap_to_whole
from lotwise.ordering.program import Program

LATE, LACKING, COST, OVERTIME = range(4)  # The goals, of which the first three are a score's rows.


class Formulation:
    """The program for one `goal`, among the plans that do as well as `score` in earlier goals.

    `lots` are counted in steps and `sent` in packs, so that they can be whole numbers. `runs` is 1
    where there is a setup, and `trips` counts trucks. `late` is the demand that waits, and
    `lacking` what the safety stock lacks. If the goal is overtime, the hours may be exceeded.
    """

    def __init__(self, problem: Problem, goal: int, score: Floats) -> None:
        self.problem, self.goal, self.score, self.program = problem, goal, score, Program()
        self.step = np.where(problem.step > 0, problem.step, 1)
        self.pack = np.where(problem.pack > 0, problem.pack, 1)
        any_amount = np.full(problem.demand.shape, np.inf)
        hours = any_amount if goal == OVERTIME else problem.hours
        # One more multiple than is needed can pay, if it lets the vendor send what is left over.
        all_needed = round_up(problem.need[-1], problem.pack)
        enough = problem.to_make(all_needed + problem.pack) + problem.low
        self.largest_lot = np.minimum(problem.largest(hours), enough)
        most_made = problem.good * (enough + self.largest_lot.max(axis=0))
        self.most_sent = (problem.on_hand + most_made) * problem.arrives

        # What is due before any delivery can arrive is late in every plan.
        is_too_soon = len(problem.demand) - problem.left < problem.lag
        is_behind = (score[:COST] > _unavoidable(problem, is_too_soon) + 1e-6).any()
        self.may_be_late = (problem.backorder > 0) | is_behind
        may_wait = self.may_be_late | is_too_soon

        up_to = self.program.variables
        self.lots = up_to(self.largest_lot / self.step, is_whole=problem.step > 0)
        self.sent = up_to(self.most_sent / self.pack, is_whole=problem.pack > 0)
        self.runs = up_to(np.where(self.largest_lot > 0, 1.0, 0.0), is_whole=True)
        most_trips = np.where(problem.shipment > 0, problem.trucks(self.most_sent), 0)
        self.trips = up_to(most_trips, is_whole=goal == COST)
        self.vendor_stock = up_to(np.where(problem.is_direct, 0, any_amount))
        self.buyer_stock = up_to(any_amount)
        self.late = up_to(np.where(may_wait, any_amount, 0))
        self.lacking = up_to(np.where(may_wait, problem.safety, 0))
        self.overtime = up_to(np.full(len(any_amount), np.inf if goal == OVERTIME else 0))
        self.peak_overtime = up_to(np.full(1, np.inf))

        for add_family in FAMILIES:
            add_family(self)
        self.costs = self.objective(goal)

    def objective(self, goal: int) -> Floats:
        """Each variable's coefficient in a goal."""
        problem, costs = self.problem, np.zeros(self.program.size)
        if goal == LATE:
            costs[self.late] = problem.backorder == 0
        elif goal == LACKING:
            costs[self.lacking] = 1
        elif goal == COST:
            costs[self.runs], costs[self.trips] = problem.setup, problem.shipment
            costs[self.vendor_stock] = problem.holding
            costs[self.buyer_stock], costs[self.late] = problem.buyer_holding, problem.backorder
        else:
            costs[self.overtime], costs[self.peak_overtime] = 1, PEAK
        return costs

    def values_of(self, orders: Orders) -> Floats:
        """The variables' values for these orders. Those that HiGHS can work out are NaN."""
        problem, values = self.problem, np.full(self.program.size, np.nan)
        values[self.lots], values[self.runs] = orders.lot / self.step, orders.lot > 0
        values[self.sent] = np.where(problem.is_direct, np.nan, orders.sent / self.pack)
        values[self.trips] = np.where(problem.shipment > 0, problem.trucks(orders.sent), 0)
        return values

    def orders_of(self, values: Floats) -> Orders:
        """The orders that a solution stands for, free of the solver's rounding errors."""
        problem = self.problem
        lot = _in_units(values[self.lots], problem.step)
        sent = _in_units(values[self.sent], problem.pack)
        is_sent = (values[self.trips] > 0.5) | (problem.shipment == 0) | (self.goal != COST)
        return Orders(np.where(values[self.runs] > 0.5, lot, 0), np.where(is_sent, sent, 0))


def lot_limits(form: Formulation) -> None:
    """A lot needs a setup, and then lies between the least and the largest."""
    form.program.rows(-np.inf, 0, (form.step, form.lots), (-form.largest_lot, form.runs))
    form.program.rows(0, np.inf, (form.step, form.lots), (-form.problem.low, form.runs))


def truck_loads(form: Formulation) -> None:
    """What is sent fits into the trucks that are paid for."""
    truck = np.minimum(form.problem.truck, form.most_sent[0])
    least = np.where(form.problem.shipment > 0, 0, -np.inf)
    form.program.rows(least, np.inf, (truck, form.trips), (-form.pack, form.sent))


def peak_overtime(form: Formulation) -> None:
    """The peak is at least the overtime of every period."""
    form.program.rows(0, np.inf, (1, form.peak_overtime), (-1, form.overtime))


def stock_balances(form: Formulation) -> None:
    """Each stock is that of the period before, plus what comes in, less what goes out."""
    problem, program = form.problem, form.program
    is_first = problem.left == len(problem.demand)
    opening = np.where(is_first, problem.on_hand, 0)
    at_vendor = program.rows(opening, opening, (1, form.vendor_stock))
    program.add(at_vendor, -problem.good * form.step, form.lots)
    program.add(at_vendor, form.pack, form.sent)
    program.add(at_vendor[1:], -1, form.vendor_stock[:-1])

    change = np.where(is_first, problem.buyer_on_hand, 0) - problem.demand
    at_buyer = program.rows(change, change, (1, form.buyer_stock), (-1, form.late))
    program.add(at_buyer[1:], -1, form.buyer_stock[:-1])
    program.add(at_buyer[1:], 1, form.late[:-1])
    program.add(problem.on_arrival(at_buyer), -form.pack * problem.arrives, form.sent)


def safety_stocks(form: Formulation) -> None:
    """The buyer holds the safety stock, but for what is counted as lacking."""
    form.program.rows(form.problem.safety, np.inf, (1, form.buyer_stock), (1, form.lacking))


def earlier_goals(form: Formulation) -> None:
    """No more is late or lacking than in the plan to beat."""
    for goal in range(min(form.goal, COST)):
        row = form.program.rows(0, form.score[goal] * (1 + 1e-12) + 1e-8)
        form.program.add(row, form.objective(goal), np.arange(form.program.size))


def machine_hours(form: Formulation) -> None:
    """Setups and runs fit into each period's hours and its overtime."""
    problem = form.problem
    if np.isfinite(problem.hours[0, 0]):
        rows = form.program.rows(-np.inf, problem.hours[:, 0], (-1, form.overtime))[:, None]
        form.program.add(rows, problem.setup_hours, form.runs)
        form.program.add(rows, problem.unit_hours * form.step, form.lots)


def shortest_paths(form: Formulation) -> None:
    """The runs form a path through the levels of need, and so do the deliveries.

    These rows rule out no plan. Without them, a small part of a setup could make a whole lot in
    the linear relaxation, and its bound would be of little use.
    """
    problem, may_be_late = form.problem, form.may_be_late
    sent = np.where(may_be_late, problem.need, round_up(problem.need, problem.pack))
    unrounded = np.maximum(sent - problem.on_hand, 0) / problem.good
    made = np.where(may_be_late, unrounded, problem.to_make(sent))
    paths = [
        (made * problem.good, form.runs, form.step * problem.good, form.lots, problem.arrives[0])
    ]
    if form.goal == COST:  # Deliveries take no hours, so they matter to no other goal.
        paths.append((sent, form.trips, form.pack, form.sent, problem.shipment > 0))
    for path in paths:
        shortest_path_rows(form.program, problem, *path, may_be_late, (form.late, form.lacking))


FAMILIES = (
    lot_limits,
    truck_loads,
    peak_overtime,
    stock_balances,
    safety_stocks,
    earlier_goals,
    machine_hours,
    shortest_paths,
)


def _in_units(count: Floats, step: Floats) -> Floats:
    """A number of steps as units. With a step of 0, the count is in units already."""
    return snap_to_whole(np.maximum(np.where(step > 0, np.rint(count) * step, count), 0))


def _unavoidable(problem: Problem, is_too_soon: Mask) -> Floats:
    """The units that are late, and that the safety stock lacks, before any delivery can arrive."""
    stock = Outcome.of(problem, Orders(*np.zeros((2, *problem.demand.shape)))).buyer
    late = np.where(problem.backorder == 0, np.maximum(-stock, 0), 0)
    lacking = np.maximum(problem.safety - np.maximum(stock, 0), 0)
    return np.array([late[is_too_soon].sum(), lacking[is_too_soon].sum()])
