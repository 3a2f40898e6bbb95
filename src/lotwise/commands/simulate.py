"""`lotwise simulate`: each plan against random defects, demand and breakdowns."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any, Unpack

import numpy as np
import polars as pl

from lotwise.commands.shared.asking import call
from lotwise.commands.shared.causes import remarks_view
from lotwise.commands.shared.command import Answer, Command, Flag
from lotwise.commands.shared.keywords import TableKeywords
from lotwise.commands.shared.planned import (
    MORE,
    MOST_SHOWN,
    each_case,
    first_picture,
    plans_for,
    record,
)
from lotwise.commands.shared.results import frame_of_records, with_keys
from lotwise.commands.shared.structure import each_alone
from lotwise.intake.catalogue import Catalogue
from lotwise.model.cost import COMMON_PARTS, PARTS
from lotwise.notices import Notice, warning
from lotwise.planning.case import Case
from lotwise.planning.fields import FILL_RATES, HEAD_FIELDS
from lotwise.progress import Progress, silent
from lotwise.simulation.breakdowns import Breakdowns
from lotwise.simulation.experiment import (
    CYCLES,
    check_run,
    doubts,
    play,
    playable,
    stock_path,
    usual_cycles,
)
from lotwise.views.blocks import (
    Block,
    Columns,
    Lead,
    Listing,
    count,
    figure,
    money,
    part_name,
    rounded,
)
from lotwise.views.chart import BLUE, INK, RED, Spec, amount, finish, layer
from lotwise.views.days import day_name

_SIMULATED = (
    "safety_stock", "expected_cost", "simulated_cost", "cost_low", "cost_high", *FILL_RATES,
    "cycles", "seed", *COMMON_PARTS[:-1], "cost_transit", "short_cycles", "late_deliveries",
    "vendor_peak_stock", "buyer_peak_stock",
)  # fmt: skip
_OF_BREAKDOWNS = ("cost_breakdown", "repair_share")

_LATE_AND_SHORT = (
    "A delivery is late if its units are not ready when the buyer calls for it, however briefly. "
    "The buyer's stock bridges most such waits. A cycle runs short if any demand in it has to "
    "wait. The fill rate is what the buyer's customers see."
)


def simulate(
    source: Any, *, cycles: int | None = None, **options: Unpack[TableKeywords]
) -> pl.DataFrame:
    """A frame with each plan's simulated cost and fill rate, and their 95% intervals.

    Args:
        source: The items: the path of a table or of a .toml settings file, a Polars or pandas
            frame, an Item, or a list of Items or of dicts.
        cycles: How many cycles to simulate. The default is 10,000, or more on a busy line.
        **options: Any input column, to override it, and the keywords of `TableKeywords`, such as
            `policy`, `sales`, `join`, `map` and `defaults`. docs/library.md lists them all.
    """
    return call(COMMAND, source, cycles=cycles, **options).frame


def _answer(catalogue: Catalogue, cycles: int | None = None) -> Answer:
    settings = catalogue.settings
    check_run(CYCLES if cycles is None else cycles, settings.options.seed)
    plans, rows, refusals = plans_for(catalogue, measure=False), [], []
    for k, case in enumerate(map(playable, each_case(catalogue, plans))):

        def progress(task: str, done: int, total: int, row: int = k) -> None:
            settings.progress(task, 100 * row + 100 * done // total, 100 * catalogue.items.size)

        rows.append(simulated(case, cycles, progress))
        if not case.ok:
            refusals.append((case.name, case["notices"]))
    more = ["cost_backorder"] if catalogue.items.gives("backorder_cost") else []
    more += [name for name in _OF_BREAKDOWNS if any(name in row for row in rows)]
    frame = frame_of_records(rows, (*HEAD_FIELDS, *_SIMULATED, *more))

    def view() -> list[Block]:
        played = frame.drop_nulls("cycles")
        shown = simulation_view(played.head(MOST_SHOWN).to_dicts())
        unplayed = np.flatnonzero(plans.ok & ~plans.has_cycles)
        idle = remarks_view(catalogue.names.series, plans, unplayed)
        return [*shown, *idle, MORE if played.height > MOST_SHOWN else ""]

    picture = partial(first_picture, catalogue, plans, path_chart)
    short = warning("few-cycles", "with under 1,000 cycles the intervals may be too narrow.")
    return Answer(
        with_keys(frame, catalogue),
        view,
        picture,
        refusals,
        [*([short] if (cycles or CYCLES) < 1000 else []), *each_alone(catalogue)],
    )


COMMAND = Command(
    "simulate",
    _answer,
    ["items.csv --item 000417 --demand-sd 2000 --transit-days 3 --fill-rate 0.99"],
    [
        Flag(
            "cycles",
            "how many cycles to play; 10,000, or more on a busy line",
            type=int,
            metavar="N",
        )
    ],
)


def simulated(case: Case, cycles: int | None, progress: Progress) -> dict[str, Any]:
    """One row of `simulate`, for a `playable` case. Its cost parts are the simulated ones."""
    row = {name: value for name, value in record(case).items() if name in HEAD_FIELDS}
    if not case.has_cycles:
        return row
    row |= {"safety_stock": case.input("safety_stock"), "expected_cost": case["total_cost"]}
    row |= play(case, cycles or usual_cycles(case), case.options.seed, progress)
    remarked = case.remarked(*_assumed(case), *doubts(case.options.fill_rate, row))
    return row | {"message": remarked["message"]}


def _assumed(case: Case) -> Iterator[Notice]:
    """Notices on what the simulation of this plan takes for granted."""
    if case.buyers and case.input("demand_sd"):
        yield Notice("one-demand", "Its buyers are played with fixed shares of one random demand.")
    if case.input("availability") < 1 and not Breakdowns.of(case):
        text = "Its machine is played as slower, but as never failing."
        yield Notice("steady-machine", text, "Give {@mtbf_hours} to play its breakdowns.")


def played_view(case: Case, progress: Progress = silent) -> list[Block]:
    """The simulation of one plan, to stand beside that plan and its remarks."""
    unremarked = playable(case).or_raise().with_result({"notices": ()})
    return simulation_view([simulated(unremarked, None, progress)])


def simulation_view(results: Sequence[Mapping[str, Any]]) -> list[Block]:
    """The results of one item in full, or a table of several."""
    if len(results) == 1:
        return _one(results[0])
    columns: Columns = {
        "Item": ("item", str),
        "Lot": ("lot_size", figure),
        "Deliv.": ("deliveries", figure),
        "Safety stock": ("safety_stock", figure),
        "Formula's cost": ("expected_cost", rounded),
        "Simulated cost (95%)": ("interval", format),
        "Fill rate": ("fill_rate", "{:.2%}".format),
    }
    return [Listing.of(({**row, "interval": _cost_interval(row)} for row in results), columns)]


def _cost_interval(row: Mapping[str, Any]) -> str:
    cost = row["simulated_cost"]
    return f"{rounded(cost)} ± {rounded(row['cost_high'] - cost, cost)}"


def _one(row: Mapping[str, Any]) -> list[Block]:
    low, high = (f"{row[name]:.2%}" for name in ("fill_rate_low", "fill_rate_high"))
    cost, least, most = (money(row[name]) for name in ("simulated_cost", "cost_low", "cost_high"))
    summary = [
        ["Yearly cost", cost, f"{least} to {most}"],
        ["By the formula", money(row["expected_cost"]), ""],
        ["Fill rate", f"{row['fill_rate']:.2%}", f"{low} to {high}"],
        ["Cycles that run short", f"{row['short_cycles']:.1%}", ""],
        ["Late deliveries", f"{row['late_deliveries']:.1%}", ""],
        ["Vendor's peak stock", rounded(row["vendor_peak_stock"]), ""],
        ["Buyer's peak stock", rounded(row["buyer_peak_stock"]), ""],
    ]
    if row.get("repair_share") is not None:
        summary.append(["A run's time under repair", f"{row['repair_share']:.1%}", ""])
    parts = [[part_name(name), money(row[name])] for name in PARTS if round(row.get(name) or 0, 6)]
    interval = f" The 95% interval is {low} to {high}." if low != high else ""
    return [
        Lead(
            f"A lot of {figure(row['lot_size'])} in "
            f"{count(row['deliveries'], 'delivery', 'deliveries')} "
            f"({row['policy']}), with a safety stock of {figure(row['safety_stock'])}, meets "
            f"{row['fill_rate']:.2%} of demand at once.{interval}"
        ),
        Listing(["", "Simulated", "95% interval"], summary, "<>>"),
        _LATE_AND_SHORT if row["late_deliveries"] or row["short_cycles"] else "",
        Listing(["Cost", "A year"], [*parts, ["Total", cost]], "<>", total=True),
        f"{row['cycles']:,} cycles, seed {row['seed']}. Buyer holding covers all the buyer's "
        f"stock, the buffer and the safety stock too. {row['message']}",
    ]


def path_chart(case: Case) -> Spec:
    """A simulated stock through some cycles, with its shortages marked."""
    days, stock = stock_path(case, case.options.seed)
    rows = [
        {"day": day, "units": units}
        for day, units in zip(days.tolist(), stock.tolist(), strict=True)
    ]
    short = [row for row in rows if row["units"] < -1e-6 * case["lot_size"]]
    day_unit = day_name(case.input("days_per_year")).capitalize()
    axes = {"x": amount("day", f"{day_unit}s"), "y": amount("units", "Stock (units)")}
    layers = [
        layer([{"units": 0}], "rule", {"color": INK}, y=axes["y"]),
        layer(rows, "line", {"color": BLUE, "strokeWidth": 1.5, "order": False}, **axes),
        layer(short, "point", {"color": RED, "filled": True, "size": 30, "opacity": 1}, **axes),
    ]
    whose = "The buyers' stock" if case.buyers else "The buyer's stock"
    whose = whose if case["deliveries"] else "Finished stock"
    return finish(
        f"{whose}, simulated", "Dots below 0 mark demand that has to wait", {"layer": layers}
    )
