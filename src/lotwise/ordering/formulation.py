"""Some items on one machine as a mixed-integer program.

The balances of stock alone would let a small part of a setup make a whole lot. So the runs, and
the deliveries too, must each form a path through the levels of need, as in the dynamic programme.
"""

import numpy as np

from lotwise.model.arrays import Floats, Ints, Mask
from lotwise.model.limits import round_up
from lotwise.ordering.problem import PEAK, Orders, Outcome, Problem, snapped
from lotwise.ordering.program import Program

LATE, LACKING, COST, OVERTIME = range(4)  # The goals, of which the first three are a score's rows.


class Formulation:
    """For one `goal`, among the plans that do as well as `score` in the goals before it.

    If the goal is overtime, the hours may be exceeded.
    """

    def __init__(self, p: Problem, goal: int, score: Floats) -> None:
        self._goal, overtime = goal, goal == OVERTIME
        self.problem, self.program = p, (program := Program())
        self._step, self._pack = (np.where(each > 0, each, 1) for each in (p.step, p.pack))
        anything, all_sent = np.full(p.demand.shape, np.inf), round_up(p.need[-1], p.pack)
        # One more multiple than is needed can pay, if it lets the vendor send what is left over.
        enough = p.to_make(all_sent + p.pack) + p.low
        high = np.minimum(p.largest(anything if overtime else p.hours), enough)
        most_sent = (p.on_hand + p.good * (enough + high.max(axis=0))) * p.arrives
        self._lots = program.variables(high / self._step, p.step > 0)
        self._sent = program.variables(most_sent / self._pack, p.pack > 0)
        self._runs = program.variables(1.0 * (high > 0), True)
        truck = np.minimum(p.truck, most_sent[0])
        self._trips = program.variables(p.trucks(most_sent) * (p.shipment > 0), goal == COST)
        program.rows(-np.inf, 0, (self._step, self._lots), (-high, self._runs))
        program.rows(0, np.inf, (self._step, self._lots), (-p.low, self._runs))
        program.rows(
            np.where(p.shipment > 0, 0, -np.inf),
            np.inf,
            (truck, self._trips),
            (-self._pack, self._sent),
        )

        # What is due before any delivery can arrive is late in every plan.
        is_early = len(p.demand) - p.left < p.lag
        is_loose = (p.backorder > 0) | (score[:COST] > self._unavoidable(is_early) + 1e-6).any()
        may_wait = is_loose | is_early
        self._vendor = program.variables(np.where(p.is_direct, 0, anything))
        self._buyer, self._late = (
            program.variables(anything),
            program.variables(np.where(may_wait, anything, 0)),
        )
        self._lacking = program.variables(p.safety * may_wait)
        self._overtime = program.variables(anything[:, 0] if overtime else np.zeros(len(anything)))
        self._peak = program.variables(np.full(1, np.inf))
        program.rows(0, np.inf, (1, self._peak), (-1, self._overtime))
        self._balances()
        for earlier in range(min(goal, COST)):
            row = program.rows(0, score[earlier] * (1 + 1e-12) + 1e-8)
            program.add(row, self._costs(earlier), np.arange(program.size))
        if np.isfinite(p.hours[0, 0]):
            rows = program.rows(-np.inf, p.hours[:, 0], (-1, self._overtime))[:, None]
            program.add(rows, p.setup_hours, self._runs)
            program.add(rows, p.unit_hours * self._step, self._lots)

        sent = np.where(is_loose, p.need, round_up(p.need, p.pack))
        made = np.where(is_loose, np.maximum(sent - p.on_hand, 0) / p.good, p.to_make(sent))
        self._paths(
            made * p.good, self._runs, (self._step * p.good, self._lots), is_loose, p.arrives[0]
        )
        if goal == COST:  # Deliveries take no hours.
            self._paths(sent, self._trips, (self._pack, self._sent), is_loose, p.shipment > 0)

        self.costs = self._costs(goal)

    def _unavoidable(self, is_early: Mask) -> Floats:
        stock = Outcome.of(self.problem, _none(self.problem)).buyer
        late = np.maximum(-stock, 0) * (self.problem.backorder == 0)
        lacking = np.maximum(self.problem.safety - np.maximum(stock, 0), 0)
        return np.array([(late * is_early).sum(), (lacking * is_early).sum()])

    def _balances(self) -> None:
        p, program = self.problem, self.program
        first = (p.left == len(p.demand)) * 1.0
        at_vendor = program.rows(
            first * p.on_hand, first * p.on_hand,
            (1, self._vendor), (-p.good * self._step, self._lots), (self._pack, self._sent),
        )  # fmt: skip
        change = first * p.buyer_on_hand - p.demand
        at_buyer = program.rows(change, change, (1, self._buyer), (-1, self._late))
        program.add(at_vendor[1:], -1, self._vendor[:-1])
        program.add(at_buyer[1:], -1, self._buyer[:-1])
        program.add(at_buyer[1:], 1, self._late[:-1])
        program.add(p.on_arrival(at_buyer), -self._pack * p.arrives, self._sent)
        program.rows(p.safety, np.inf, (1, self._buyer), (1, self._lacking))

    def _paths(
        self, need: Floats, opened: Ints, moved: tuple[Floats, Ints], is_loose: Mask, wanted: Mask
    ) -> None:
        """A step from level t to level j is served in period t, or else late, in period j."""
        program, periods = self.program, len(need)
        columns = np.flatnonzero(wanted & (need[-1] > 0))
        level = np.vstack([np.zeros(columns.size), need[:, columns]])
        supply = (np.arange(periods) == 0)[:, None] + 0 * level[1:]
        nodes = program.rows(supply, supply)
        p = self.problem
        has_spare = is_loose | ~p.is_direct | (p.low > p.step)
        sizes = program.rows(
            0, np.where(has_spare, np.inf, 0)[columns], (moved[0][columns], moved[1][:, columns])
        )
        starts, ends = np.triu_indices(periods + 1, 1)

        def steps(is_kept: Mask, is_late: bool) -> tuple[Ints, Ints, Ints, Floats, Ints]:
            pair, item = np.nonzero(is_kept)
            t, j = starts[pair], ends[pair]
            flow, units = program.variables(np.ones(t.size)), level[j, item] - level[t, item]
            inner = np.minimum(j, periods - 1)
            program.add(nodes[t, item], 1, flow)
            program.add(nodes[inner, item], -1.0 * (j < periods), flow)
            when, is_served = (inner, (j < periods) & (units > 0)) if is_late else (t, units > 0)
            program.add(sizes[when, item], -units * is_served, flow)
            uses = program.rows(0, np.inf, (1, opened[:, columns]))
            program.add(uses[when, item], -1.0 * is_served, flow)
            return t, j, item, units, flow

        # A step need not end with periods that have no need, since those can be walked for free.
        rises = np.diff(level, axis=0) > 0
        steps(rises[ends - 1] | (ends == starts + 1)[:, None], is_late=False)
        if is_loose[columns].any():
            t, j, item, units, flow = steps(rises[starts] & is_loose[columns], is_late=True)
            passing, waiting = (program.variables(np.full(nodes.shape, np.inf)) for _ in range(2))
            flows, stocks = (program.rows(0, 0, (1, each)) for each in (passing, waiting))
            program.add(flows[1:], -1, passing[:-1])
            program.add(stocks[1:], -1, waiting[:-1])
            program.add(stocks, -np.diff(level, axis=0), passing)
            program.add(flows[t, item], -1, flow)
            inner = np.minimum(j, periods - 1)
            program.add(flows[inner, item], 1.0 * (j < periods), flow)
            program.add(stocks[inner, item], units * (j < periods), flow)
            behind = [(1.0, p.on_arrival(each)[:, columns]) for each in (self._late, self._lacking)]
            program.rows(0, np.inf, (-1.0 * p.arrives[:, columns], waiting), *behind)

    def _costs(self, goal: int) -> Floats:
        p, costs = self.problem, np.zeros(self.program.size)
        terms: dict[int, list[tuple[Floats | float, Ints]]] = {
            LATE: [(p.backorder == 0, self._late)],
            LACKING: [(1, self._lacking)],
            COST: [
                (p.setup, self._runs), (p.shipment, self._trips), (p.holding, self._vendor),
                (p.buyer_holding, self._buyer), (p.backorder, self._late),
            ],
            OVERTIME: [(1, self._overtime), (PEAK, self._peak)],
        }  # fmt: skip
        for factor, variables in terms[goal]:
            costs[variables] = factor
        return costs

    def values_of(self, orders: Orders) -> Floats:
        """The decisions. HiGHS works out the rest, which is NaN here."""
        p, values = self.problem, np.full(self.program.size, np.nan)
        values[self._lots], values[self._runs] = orders.lot / self._step, orders.lot > 0
        values[self._sent] = np.where(p.is_direct, np.nan, orders.sent / self._pack)
        values[self._trips] = p.trucks(orders.sent) * (p.shipment > 0)
        return values

    def orders_of(self, values: Floats) -> Orders:
        p = self.problem
        lot, sent = (
            snapped(np.maximum(np.where(step > 0, np.rint(values[each]) * step, values[each]), 0))
            for step, each in ((p.step, self._lots), (p.pack, self._sent))
        )
        is_sent = (values[self._trips] > 0.5) | (p.shipment == 0) | (self._goal != COST)
        return Orders(lot * (values[self._runs] > 0.5), sent * is_sent)


def _none(p: Problem) -> Orders:
    return Orders(0 * p.demand, 0 * p.demand)
