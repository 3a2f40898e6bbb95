"""Plans by rules of thumb: one that fits at once, and those to compare a plan with."""

import numpy as np

from lotwise.model.arrays import Floats
from lotwise.model.limits import round_up
from lotwise.ordering.alone import keep_better
from lotwise.ordering.problem import NOTHING, Orders, Outcome, Problem, snap_to_whole

_SPLITS = (1, 2, 3, 4, 6, 8, 12, np.inf)  # Deliveries from one of today's lots.


def first_fit(problem: Problem, wanted: Orders) -> Orders:
    """The `wanted` orders, cut to fit the machines.

    What does not fit its machine waits for the next period. Overdue and quick ones go first.
    """
    lot = np.zeros(problem.demand.shape)
    made = np.zeros(problem.size)
    due = np.cumsum(wanted.lot, axis=0)
    high, needed = problem.largest(problem.hours), problem.to_make(problem.need)
    for t in range(len(lot)):
        asked = np.where(
            due[t] > made + NOTHING, np.minimum(np.maximum(due[t] - made, problem.low), high[t]), 0
        )
        order = np.lexsort((problem.unit_hours, needed[t] <= made, problem.machine))
        busy, before = problem.busy(asked)[order], np.zeros(problem.size)
        taken = np.cumsum(busy) - busy
        before[order] = (
            taken - taken[np.searchsorted(problem.machine[order], problem.machine[order])]
        )
        lot[t] = np.minimum(asked, problem.largest(problem.hours[t] - before, t))
        made += lot[t]
    sent = np.minimum(np.cumsum(wanted.sent, axis=0), problem.to_send(np.cumsum(lot, axis=0)))
    return Orders(lot, _each_period(sent))


def with_better_deliveries(problem: Problem, orders: Orders) -> Orders:
    """The same runs, sent as they are needed or as they are made, where that is cheaper."""
    best, need = orders.copy(), round_up(problem.need, problem.pack)
    for wanted in (need, need[-1]):
        sent = np.minimum(wanted, problem.to_send(np.cumsum(orders.lot * problem.arrives, axis=0)))
        other = Orders(orders.lot, _each_period(sent))
        keep_better(problem, best, np.arange(problem.size), other)
    return best


def by_rule(problem: Problem, lot: Floats, delivery: Floats) -> Orders:
    """Orders of these sizes whenever stock runs out, but for no more than is ever needed.

    A size of 0 is just what the period needs. The machines' hours are not looked at.
    """
    sent = round_up(np.minimum(round_up(problem.need, delivery), problem.need[-1]), problem.pack)
    made = np.minimum(round_up(problem.to_make(sent), lot), problem.to_make(sent[-1]))
    lots = np.zeros(made.shape)
    total = np.zeros(problem.size)
    low = np.where(lot > 0, 0, problem.low)
    for t, due in enumerate(made):
        lots[t] = np.where(due > total + NOTHING, np.maximum(due - total, low), 0)
        total += lots[t]
    return Orders(lots, _each_period(sent))


def lot_for_lot(problem: Problem) -> Orders:
    """Orders for just what each period needs."""
    return by_rule(problem, np.zeros(problem.size), np.zeros(problem.size))


def cost_of_today(problem: Problem, lot: Floats, deliveries: Floats) -> tuple[Floats, Orders]:
    """The cost and the orders of today's lot sizes.

    Where the deliveries are not known, the best of several numbers is taken.
    """
    counts = (np.where(deliveries > 0, deliveries, split) for split in _SPLITS)
    plans = (
        by_rule(problem, lot, np.floor(problem.good * lot / count) * ~problem.is_direct)
        for count in counts
    )
    best = next(plans)
    for other in plans:
        keep_better(problem, best, np.arange(problem.size), other)
    return Outcome.of(problem, best).score[2], best


def _each_period(running_total: Floats) -> Floats:
    return snap_to_whole(np.diff(running_total, axis=0, prepend=0))
