"""Planning in memory, against simpler problems and general solvers, and the start-up time."""

import sys
from functools import partial
from itertools import product

from scipy.optimize import minimize
from stockpyl.eoq import economic_production_quantity

import lotwise
from benchmarks.measure import LOTWISE, catalogue, command, report, seconds
from lotwise.analysis.algebra import algebra
from tests.support import oracle
from tests.support.cases import case_with
from tests.support.items import FLAGS

SIZE, FEW, RAMPS = 1_000_000, 50, 1000


def _hard_ramps() -> list[lotwise.Item]:
    """Nearly free deliveries on lines that barely outrun demand, where hundreds of them ramp."""
    speeds = (1.0001, 1.001, 1.01, 1.1)
    return [
        lotwise.Item(
            demand=1e5, production_rate=1e5 * speed, setup_cost=400, holding_cost=5,
            shipment_cost=shipment, buyer_holding_cost=buyer,
        )
        for speed, shipment, buyer in product(speeds, (0, 1e-3, 0.1), (2, 5, 5.01, 20))
    ]  # fmt: skip


def main() -> None:
    imports = (command(sys.executable, "-c", f"import {x}") for x in ("numpy", "numpy, polars"))
    ours, numpy, both = seconds(command(LOTWISE, "plan", *FLAGS), *imports, repeats=15)
    report("one item from flags / import numpy", ours / numpy, most=3, note=f"{ours:.3f} s")
    report("one item from flags / import numpy, polars", ours / both)

    items = catalogue(SIZE)
    sold = items.filter(items["demand"] > 0)
    rows = sold.select("setup_cost", "holding_cost", "demand", "production_rate").rows()
    ours, loop, just_in_time = seconds(
        lambda: lotwise.plan_table(items),
        lambda: [economic_production_quantity(*row) for row in rows],
        lambda: lotwise.plan_table(items, policy="just-in-time"),
    )
    report("stockpyl loop / plan_table, 1,000,000 items", loop / ours, 1.5, note=f"{ours:.3f} s")
    report("just-in-time / early-first", just_in_time / ours, most=3)
    shuffled = items.with_columns(items["item"].shuffle(0))
    in_order, mixed = seconds(*(partial(lotwise.plan_table, each) for each in (items, shuffled)))
    report("codes in no order / sorted", mixed / in_order)
    first, best = seconds(
        lambda: lotwise.plan_table(items), lambda: lotwise.plan_table(items, policy="best")
    )
    report("best / early-first", best / first, most=20, note=f"{best:.1f} s")
    slowest = max(
        seconds(lambda item=item: lotwise.plan(item, policy="ramp-up"), repeats=2)[0]
        for item in _hard_ramps()
    )
    report("seconds for the slowest of 48 hard ramp-up items", slowest, most=1)

    # The optimiser is handed the five coefficients, which is the cheapest form of our cost.
    filled = [{k: v for k, v in row.items() if v is not None} for row in sold.head(FEW).to_dicts()]
    curves = [algebra(case)[0] for case in map(case_with, filled)]

    def optimise() -> None:
        for c in curves:
            minimize(
                lambda v, c=c: c.a1 + (c.a2 * v[1] + c.a3) / v[0] + (c.a4 + c.a5 / v[1]) * v[0],
                [1000, 2],
                bounds=[(1, None), (1, 999)],
            )

    report(
        "scipy.optimize.minimize / plan_table, per item",
        seconds(optimise)[0] / FEW / (ours / SIZE),
        2000,
    )

    uniform = sold.filter(sold["defect_mode"].is_null()).drop_nulls("defect_max")
    ramps = uniform.filter(uniform["buyer_holding_cost"] > uniform["holding_cost"]).head(RAMPS)
    ramps = ramps.drop("defect_rate", "defect_mode")
    some = lotwise.plan_table(ramps.head(FEW), policy="ramp-up", scrap_share=0).to_dicts()
    (ours,) = seconds(lambda: lotwise.plan_table(ramps, policy="ramp-up"))
    (theirs,) = seconds(
        lambda: [
            oracle.slsqp_shares(row, m) for row in some for m in range(1, row["deliveries"] + 2)
        ],
        repeats=1,
    )
    report(
        "SLSQP for each number of deliveries / ramp-up, per item",
        theirs / FEW / (ours / RAMPS),
        20,
        note=f"{ours:.3f} s for 1,000",
    )
