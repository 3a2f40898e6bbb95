"""The shortest-path rows of lot sizing, after Eppen and Martin.

Level j is all that the first j periods need. One unit of flow goes from level 0 to the last. An arc
from level t to level j is a lot or a delivery that covers the periods between them. It is served in
period t, or else late, in period j.
"""

from collections.abc import Sequence

import numpy as np

from lotwise.model.arrays import Floats, Ints, Mask
from lotwise.ordering.problem import Problem
from lotwise.ordering.program import Program


def shortest_path_rows(
    program: Program,
    problem: Problem,
    need: Floats,
    setups: Ints,
    unit: Floats,
    quantities: Ints,
    wanted: Mask,
    may_be_late: Mask,
    shortfalls: Sequence[Ints],
) -> None:
    """Tie the `setups` and the `quantities` of the `wanted` items to a path through their `need`.

    A quantity counts `unit` pieces. What a late arc leaves waiting must show in the `shortfalls`.
    """
    periods, items = len(need), np.flatnonzero(wanted & (need[-1] > 0))
    level = np.vstack([np.zeros(items.size), need[:, items]])
    source = np.zeros((periods, items.size))
    source[0] = 1
    conserved = program.rows(source, source)
    has_spare = may_be_late | ~problem.is_direct | (problem.low > problem.step)
    spare = np.where(has_spare, np.inf, 0)[items]
    covered = program.rows(0, spare, (unit[items], quantities[:, items]))
    starts, ends = np.triu_indices(periods + 1, 1)

    def add_arcs(exists: Mask, is_late: bool) -> tuple[Ints, Ints, Ints, Floats, Ints]:
        arc, item = np.nonzero(exists)
        t, j = starts[arc], ends[arc]
        flow, units = program.variables(np.ones(t.size)), level[j, item] - level[t, item]
        inner = np.minimum(j, periods - 1)
        program.add(conserved[t, item], 1, flow)
        program.add(conserved[inner, item], np.where(j < periods, -1, 0), flow)
        when, is_served = (inner, (j < periods) & (units > 0)) if is_late else (t, units > 0)
        program.add(covered[when, item], np.where(is_served, -units, 0), flow)
        needs_setup = program.rows(0, np.inf, (1, setups[:, items]))
        program.add(needs_setup[when, item], np.where(is_served, -1, 0), flow)
        return t, j, item, units, flow

    # An arc need not end with periods that have no need, since those can be walked for free.
    rises = np.diff(level, axis=0) > 0
    add_arcs(rises[ends - 1] | (ends == starts + 1)[:, None], is_late=False)
    if not may_be_late[items].any():
        return
    t, j, item, units, flow = add_arcs(rises[starts] & may_be_late[items], is_late=True)
    # In each period: the flow on the late arcs that pass over it, and the units that then wait.
    passing, waiting = (program.variables(np.full(source.shape, np.inf)) for _ in range(2))
    flows, backlogs = (program.rows(0, 0, (1, running)) for running in (passing, waiting))
    program.add(flows[1:], -1, passing[:-1])
    program.add(backlogs[1:], -1, waiting[:-1])
    program.add(backlogs, -np.diff(level, axis=0), passing)
    program.add(flows[t, item], -1, flow)
    inner = np.minimum(j, periods - 1)
    program.add(flows[inner, item], np.where(j < periods, 1, 0), flow)
    program.add(backlogs[inner, item], np.where(j < periods, units, 0), flow)
    behind = [(1.0, problem.on_arrival(shortfall)[:, items]) for shortfall in shortfalls]
    program.rows(0, np.inf, (np.where(problem.arrives[:, items], -1, 0), waiting), *behind)
