"""What is worth saying of an item's orders, and of a machine that lacks hours."""

from collections.abc import Iterator

import numpy as np

from lotwise.commands.orders.shown import NamedResult
from lotwise.commands.shared.causes import ItemNotices, named
from lotwise.model.arrays import Floats, Mask
from lotwise.model.limits import round_down
from lotwise.notices import Notice, abridged, warning
from lotwise.planning.reasons import Reasons
from lotwise.planning.remarks import Remark, remarks_in

_WARNED = 3


@np.errstate(all="ignore")  # A step of 0 is no step.
def item_remarks(result: NamedResult) -> Reasons:
    """The notices on each item's orders, by its row in the catalogue."""
    inputs = result.inputs
    remarks, late = Reasons(), np.flatnonzero(result.outcome.score[:2].any(axis=0))
    remarks.extend(inputs.rows[late], (lateness(result, column) for column in late.tolist()))
    for mask, text in _left_out(result):
        remarks.add(inputs.rows[mask], Notice("left-out", text))
    remarks = remarks.only(~inputs.is_idle)
    remarks.add(np.flatnonzero(inputs.is_idle), *remarks_in(Remark.IDLE.value))
    return remarks


def refused_items(result: NamedResult) -> ItemNotices:
    """The items that were asked for and refused, with their reasons."""
    inputs = result.inputs
    rows = result.picked[~inputs.is_idle[result.picked]]
    return named(result.catalogue.names.series, inputs.refusals.reasons, rows)


def unknown_codes(result: NamedResult) -> ItemNotices:
    """The codes in the forecast that belong to no item, with that reason."""
    why = Notice("unmatched", "It has a forecast, but is no item:", "correct the code, or add it.")
    names = [] if result.catalogue.settings.only else result.inputs.forecast.unknown_codes
    return [(name, (why,)) for name in names]


def lateness(result: NamedResult, column: int) -> Notice:
    """The notice that an item is late or lacks safety stock, with the cause."""
    problem, lacking = result.problem, result.lacking(column)
    text = "It lacks up to {value:# unit|# units} of safety stock"
    if result.outcome.score[0, column]:
        text = "Up to {value:# unit is|# units are} late"
    cause, remedy = "max_lot allows too little:", "raise it."
    if result.lacks_hours[column]:
        cause = "the machine {machine} lacks hours:"
        remedy = "up to {hours:,.1f} more a {length} would mend it."
    elif not lacking[problem.lag[column] :].any():
        cause = "no delivery can arrive sooner."
        remedy = "Count what is on its way in buyer_on_hand."
    machine = int(problem.machine[column])
    return Notice(
        "late", text + " in the {length}{periods:|s} of {dates}, since " + cause, remedy,
        periods=int(np.count_nonzero(lacking)),
        value=round(float(lacking.max()), 2), length=result.horizon.length,
        dates=dates_of(result, lacking), machine=[*result.inputs.plant.machines, ""][machine],
        hours=rounded_up(result.hours_short[:, machine].max()) if machine >= 0 else 0,
    )  # fmt: skip


def dates_of(result: NamedResult, values: Floats) -> str:
    """The periods in which the values are above 0, as dates and spans of dates."""
    edges = np.flatnonzero(np.diff(values > 0, prepend=False, append=False)).reshape(-1, 2)
    days = result.horizon.edges
    return abridged(
        [f"{days[a]}" + (f" to {days[b - 1]}" if b - a > 1 else "") for a, b in edges.tolist()], 4
    )


def rounded_up(hours: float) -> float:
    """Hours rounded up to a tenth."""
    return float(np.ceil(10 * hours - 1e-6) / 10)


def _hours_text(result: NamedResult, machine: int) -> str:
    short, days = result.hours_short[:, machine], result.horizon.edges
    return abridged([f"{rounded_up(short[t]):,.1f} in {days[t]}" for t in np.flatnonzero(short)], 4)


def machine_warnings(result: NamedResult) -> list[Notice]:
    """Warnings for the machines that lack hours."""
    if not result.lacks_hours.any():
        return []
    short = [k for k in result.machines.tolist() if result.hours_short[:, k].any()]
    names, problem = result.inputs.plant.machines, result.problem
    notices = [
        warning(
            "overloaded",
            "machine {machine} lacks hours, so {count:# item falls|# items fall} behind.",
            "Up to {value:,.1f} more a {length} would mend it: {weeks}.", machine=names[machine],
            count=int((result.lacks_hours & (problem.machine == machine)).sum()),
            value=rounded_up(result.hours_short[:, machine].max()),
            length=result.horizon.length, weeks=_hours_text(result, machine),
        )
        for machine in short[:_WARNED]
    ]  # fmt: skip
    text = "{count:,} machines lack hours in all. The others are {items}."
    rest = [names[machine] for machine in short[_WARNED:]]
    return notices + ([warning("overloaded", text, count=len(short), items=rest)] if rest else [])


def _left_out(result: NamedResult) -> Iterator[tuple[Mask, str]]:
    """For each input that the orders do not use, a mask of its items and a sentence."""
    problem, rows, horizon = result.problem, result.inputs.rows, result.horizon
    items, hours = result.inputs.items.take(rows), result.inputs.plant.hours_in(horizon)[:, rows]
    yield items.has("price_breaks"), "Orders leave out price_breaks, and use the base price."
    yield items.has_freight_breaks, "Orders leave out freight_breaks."
    yield items.has("max_deliveries"), "Orders leave out max_deliveries."
    yield items.has_buyers, "Orders leave out each buyer's own deliveries, and serve all together."
    for name in ("buyer_on_hand", "transit_days", "max_shipment", "shipment_multiple"):
        text = f"Under continuous there is one stock and no delivery, so {name} is not used."
        yield problem.is_direct & (items[name] > 0), text
    yield (
        (items.most("backorder_cost") > 0) & (problem.backorder == 0),
        "With a safety stock, or a buyer who may not wait, backorder_cost is not used.",
    )
    yield (
        (problem.backorder > 0) & (result.outcome.buyer[-1] < 0),
        "Some demand still waits at the end, at its backorder_cost.",
    )
    yield (
        (items["demand_sd"] > 0) & (problem.safety == 0),
        "Demand varies, but these orders keep no safety stock: give min_stock.",
    )
    yield (
        items.has("shipment_multiple")
        & (round_down(problem.truck, problem.pack) < problem.truck * (1 - 1e-9)),
        "max_shipment is no multiple of shipment_multiple, so a full truck may split one.",
    )
    yield (
        (problem.machine < 0) & (problem.busy(result.orders.lot) > hours).any(axis=0),
        "It names no machine, so no hours limit it, and a run takes longer than its period.",
    )
