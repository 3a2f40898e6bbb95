"""A long play of one plan, and what it shows, with 95% intervals."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import numpy as np

from lotwise.errors import bad_option, input_error
from lotwise.model.arrays import Floats
from lotwise.notices import Notice
from lotwise.planning.case import Case
from lotwise.progress import Progress, silent
from lotwise.simulation import ledger
from lotwise.simulation.agents import Agents, Events
from lotwise.simulation.breakdowns import Breakdowns, is_left_to_chance
from lotwise.simulation.orders import events_per_cycle
from lotwise.simulation.spans import cycle_years, demand_for, memory_years, utilisation
from lotwise.simulation.tariff import Tariff

CYCLES, MOST_CYCLES, MOST_DELIVERIES = 10_000, 10_000_000, 1_000_000_000
# Neighbouring cycles depend on each other. Long batches of them hardly do.
BATCHES, _MEMORIES = 25, 5000
_AT_ONCE = 100_000  # Orders or deliveries in memory.
_WARM_UP, _MOST_LOTS_AHEAD, _MOST_LOTS_IN_AN_ORDER = 50, 1000, 100


def check_run(cycles: int, seed: int) -> None:
    """Raise an error unless the number of cycles and the seed can be used."""
    if not isinstance(cycles, int | np.integer) or not 2 <= cycles <= MOST_CYCLES:
        remedy = f"choose a whole number from 2 to {MOST_CYCLES:,}."
        raise bad_option("cycles", cycles, f"{remedy} {CYCLES:,} is enough for most uses.")
    if not isinstance(seed, int | np.integer) or not 0 <= seed < 2**63:
        raise bad_option("seed", seed, "choose a whole number of 0 or more, below 2^63.")


def playable(case: Case) -> Case:
    """The case, refused if its numbers are so extreme that a play would mislead or not end."""
    if case.made and not utilisation(case) < 1:
        return case.refused(
            Notice(
                "not-playable",
                "With the runs beyond its {column} of {value:#}, the line needs {load:.1%} of its "
                "time and falls behind for ever:", "raise cover, or speed up the rework.",
                column="cover", value=case.input("cover"), load=utilisation(case),
            )
        )  # fmt: skip
    if not (case.made and case.input("demand_sd")):
        return case
    order = case.input("demand_sd") ** 2 / case.input("demand")
    if order > _MOST_LOTS_IN_AN_ORDER * case["lot_size"]:
        return case.refused(
            Notice(
                "not-playable",
                "{column} is {value:#}, which means rare orders of some {order:,.0f} units, "
                "too few to measure:", "check its unit, which is units over a year.",
                column="demand_sd", value=case.input("demand_sd"), order=order,
            )
        )  # fmt: skip
    in_transit = case.input("demand") * case.input("transit_days") / case.input("days_per_year")
    ahead = in_transit + case.input("safety_stock")
    if ahead > _MOST_LOTS_AHEAD * case["lot_size"]:
        return case.refused(
            Notice(
                "not-playable",
                "{column} and transit_days come to {value:,.0f} units, which is over {most:,} lots "
                "and cannot be simulated:", "check their units.",
                column="safety_stock", value=ahead, most=_MOST_LOTS_AHEAD,
            )
        )  # fmt: skip
    return case


def usual_cycles(case: Case) -> int:
    """The cycles to simulate by default. A busy line needs more, as its backlog lasts."""
    wanted = round(_MEMORIES * memory_years(case) / cycle_years(case), -4)
    return int(max(min(wanted, 20 * CYCLES, 2e7 // events_per_cycle(case)), CYCLES))


def _randoms(seed: int) -> list[np.random.Generator]:
    """Separate random streams for demand and for defects."""
    return np.random.default_rng([seed, 0]).spawn(2)


def play(case: Case, cycles: int, seed: int, progress: Progress = silent) -> dict[str, Any]:
    """Simulate a plan, and return its costs, fill rate and peak stocks."""
    if cycles * events_per_cycle(case) > MOST_DELIVERIES:
        raise input_error(
            "too-large",
            "{value:,} cycles, with {each:,.0f} in each, are more than the limit of {most:,} "
            "deliveries:", "lower {@cycles}.", value=cycles, each=events_per_cycle(case),
            most=MOST_DELIVERIES,
        )  # fmt: skip
    for_demand, for_defects = _randoms(seed)
    demand = demand_for(case, for_demand)
    agents, tariff = Agents(case, demand, for_defects), Tariff.of(case)
    orders = demand.order_rate * cycle_years(case)
    step = min(max(int(_AT_ONCE / max(events_per_cycle(case), orders)), 1), 2000)
    agents.play(min(_WARM_UP, step))
    batches = min(BATCHES, cycles)
    sums: dict[str, Floats] = defaultdict(lambda: np.zeros(batches))
    vendor_peak = buyer_peak = 0.0
    for done in range(0, cycles, step):
        agents.forget_the_past(demand)
        events = agents.play(min(step, cycles - done))
        batch = (done + np.arange(len(events.started))) * batches // cycles
        counted = ledger.costs(case, tariff, events, demand) | _service(case, events)
        counted |= {"repair": events.repair_time, "busy": events.run_time + events.rework_time}
        for name, values in counted.items():
            sums[name] += np.bincount(batch, values, batches)
        vendor_peak = max(vendor_peak, float(events.vendor_stock.max()))
        buyer_peak = max(buyer_peak, ledger.buyer_peak(case, events, demand))
        progress("Simulating", done + len(batch), cycles)
    peaks = {"vendor_peak_stock": vendor_peak, "buyer_peak_stock": buyer_peak}
    return _summary(case, sums, cycles) | peaks | {"cycles": int(cycles), "seed": int(seed)}


def _service(case: Case, events: Events) -> dict[str, Floats]:
    """For each cycle: its good and unmet units, whether it ran short, and its late share."""
    unmet = events.unmet(case.input("safety_stock")).sum(axis=1)
    good = events.size.sum(axis=1)
    by_size = events.size / np.maximum(good[:, None], 1e-300)
    weight = by_size if events.is_flow else 1 / events.size.shape[1]
    late = (weight * (events.shipped > events.called)).sum(axis=1)
    return {"good": good, "unmet": unmet, "short": unmet > 0, "late": late}


def _summary(case: Case, sums: dict[str, Floats], cycles: int) -> dict[str, float]:
    years = sums["good"] / case.input("demand")
    parts = {name: values for name, values in sums.items() if name.startswith("cost_")}
    cost, cost_margin = _ratio(np.sum(list(parts.values()), axis=0), years)
    is_failing = Breakdowns.of(case) and sums["busy"].any()
    repairs = (
        {"repair_share": max(_ratio(sums["repair"], sums["busy"])[0], 0)} if is_failing else {}
    )
    return repairs | {
        "simulated_cost": cost,
        "cost_low": cost - cost_margin,
        "cost_high": cost + cost_margin,
        **fill_rates(case, sums["unmet"], sums["good"], cycles),
        **{name: float(values.sum() / years.sum()) for name, values in parts.items()},
        "short_cycles": float(sums["short"].sum() / cycles),
        "late_deliveries": float(sums["late"].sum() / cycles),
    }


def fill_rates(case: Case, unmet: Floats, good: Floats, cycles: int) -> dict[str, float]:
    """The fill rate with its 95% interval, from the sums of batches of cycles."""
    share, margin = _ratio(unmet, good)
    if not share and is_left_to_chance(case):
        margin = 3 / cycles  # The rule of three: no shortage was seen, but one can happen.
    return {
        "fill_rate": 1 - share,
        "fill_rate_low": max(1 - share - margin, 0.0),
        "fill_rate_high": min(1 - share + margin, 1.0),
    }


def doubts(target: float | None, found: Mapping[str, float]) -> tuple[Notice, ...]:
    """A notice if chance leaves room for many more shortages than the target allows."""
    if target is None or (
        1 - found["fill_rate"] <= 1.25 * (1 - target) + 1e-12
        and 1 - found["fill_rate_low"] <= 1.5 * (1 - target) + 1e-12
    ):
        return ()
    notice = Notice(
        "target-not-shown",
        "The target {value:.6g} is not shown to be met: the fill rate lies from {low:.2%} to "
        "{high:.2%}.", "Aim higher, or check it by playing more cycles with {@simulate()}.",
        column="fill_rate", value=target, low=found["fill_rate_low"], high=found["fill_rate_high"],
    )  # fmt: skip
    return (notice,)


def _ratio(top: Floats, bottom: Floats) -> tuple[float, float]:
    """A ratio of totals, and half the width of its interval from the scatter of the batches."""
    from scipy.special import stdtrit

    ratio, count = top.sum() / bottom.sum(), len(top)
    error = np.std(top - ratio * bottom, ddof=1) / np.sqrt(count) / bottom.mean()
    return float(ratio), float(max(stdtrit(count - 1, 0.975) * error, 1e-11 * ratio))


def stock_path(case: Case, seed: int) -> tuple[Floats, Floats]:
    """Some days of a simulation, and all buyers' stock on them. Below 0, demand waits."""
    playable(case).or_raise()
    for_demand, for_defects = _randoms(seed)
    demand = demand_for(case, for_demand)
    events = Agents(case, demand, for_defects).play(8 if case.each_deliveries.sum() < 50 else 1)
    arrived, before = events.arrived.ravel(), events.serves_from.ravel()
    if events.is_flow:  # The stock that matters lies with the vendor.
        years = arrived
        stock = before - demand.level_at(years) + events.vendor_stock.ravel()
    else:
        edges = np.sort(arrived)[:500]
        years = np.sort(np.concatenate([np.linspace(0, edges[-1], 500), edges * (1 - 1e-9), edges]))
        buyer = np.broadcast_to(events.buyer, events.size.shape).ravel()
        opening = case.buyer_shares @ before[np.unique(buyer, return_index=True)[1]]
        order = np.argsort(arrived, kind="stable")
        supplied = opening + np.cumsum(np.append(0, events.size.ravel()[order]))
        come = np.searchsorted(arrived[order], years, "right")
        stock = supplied[come] - demand.level_at(years, after=True)
    return years * case.input("days_per_year"), stock + case.input("safety_stock")
