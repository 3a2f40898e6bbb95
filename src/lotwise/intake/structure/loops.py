"""Loops in a bill, each of which is cut so that the rest can be planned."""

from graphlib import CycleError, TopologicalSorter

import numpy as np

from lotwise.errors import input_error
from lotwise.model.arrays import Mask
from lotwise.plant.bill import MOST_LEVELS, Bill

_MOST_LOOPS = 100


def without_loops(bill: Bill, has_demand: Mask) -> tuple[Bill, list[list[int]]]:
    """The bill with one line of each loop left out, and those loops, from parent to component.

    A loop is cut where it comes back to the item at which demand enters it.
    """
    loops: list[list[int]] = []
    is_kept = bill.parent != bill.component
    loops += [[item] for item in bill.parent[~is_kept].tolist()]
    bill = bill.keep(is_kept)
    if (is_open := bill.levels < 0).any() and bill.levels.max() < MOST_LEVELS:
        bill = _cut(bill, is_open, has_demand, loops)
    if (bill.levels < 0).any():
        text = "The bills are more than {value} levels deep, which no plant is:"
        raise input_error("too-large", text, "check which column is the parent.", value=MOST_LEVELS)
    return bill, loops


def _cut(bill: Bill, is_open: Mask, has_demand: Mask, loops: list[list[int]]) -> Bill:
    """The bill without the lines that close loops, which are added to `loops`."""
    upside_down = Bill(bill.size, bill.component, bill.parent, bill.quantity)
    is_open = is_open & (
        upside_down.levels < 0
    )  # What is merely above or below a loop has a level.
    inside = is_open[bill.parent] & is_open[bill.component]
    is_entry = has_demand | bill.keep(~is_open[bill.parent]).is_component
    parents: dict[int, list[int]] = {}
    for parent, component in zip(
        bill.parent[inside].tolist(), bill.component[inside].tolist(), strict=True
    ):
        parents.setdefault(component, []).append(parent)
    cut = []
    while loop := _a_loop(parents):
        first = int(is_entry[loop].argmax())
        loops.append(loop := loop[first:] + loop[:first])
        parents[loop[0]].remove(loop[-1])
        cut.append(loop[-1] * bill.size + loop[0])
        if len(cut) > _MOST_LOOPS:
            text = "The bills have more than {value} loops:"
            raise input_error(
                "too-large", text, "check which column is the parent.", value=_MOST_LOOPS
            )
    return bill.keep(~np.isin(bill.parent * bill.size + bill.component, cut))


def _a_loop(parents: dict[int, list[int]]) -> list[int]:
    """The items of some loop, each a parent of the next, or none."""
    try:
        TopologicalSorter(parents).prepare()
    except CycleError as error:
        return list(error.args[1][:-1])
    return []
