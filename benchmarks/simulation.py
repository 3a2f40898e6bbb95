"""The simulator's speed against SimPy, its memory, and the error of its demand process."""

from functools import partial

import numpy as np
import polars as pl
from scipy import stats
from scipy.optimize import brentq

import lotwise
from benchmarks.measure import LOTWISE, catalogue, command, peak_megabytes, report, seconds
from lotwise.simulation.spans import demand_for
from tests.support import oracle
from tests.support.cases import case_with
from tests.support.items import FLAGS, PAPER
from tests.support.simpy_model import Chain

ITEM = PAPER | {"demand_sd": 300, "transit_days": 10, "policy": "early-first"}
ITEM |= {"scrap_share": 0, "scrap_cost": 0, "defect_min": 0}
RANDOM = (*FLAGS, "--demand-sd", 300, "--transit-days", 10)


def main() -> None:
    ours, theirs = seconds(
        lambda: lotwise.simulate(ITEM, cycles=20_000),
        lambda: Chain(ITEM, 2176, oracle.equal(3), 0, seed=0).play(200),
        repeats=3,
    )
    report(
        "SimPy / simulate, per cycle",
        theirs / 200 / (ours / 20_000),
        20,
        note=f"{20_000 / ours:,.0f} cycles/s",
    )
    (search,) = seconds(command(LOTWISE, "simulate", *RANDOM, "--fill-rate", 0.995), repeats=3)
    report("seconds for simulate --fill-rate", search, most=2)
    items = catalogue(2000).with_columns(demand_sd=5 * pl.col("demand").sqrt(), transit_days=3)
    items = items.with_columns(current_lot=(pl.col("demand") / 6).ceil())
    for policy, most in (("early-first", 75), ("best", np.inf)):
        (took,) = seconds(
            partial(lotwise.plan_table, items, fill_rate=0.98, policy=policy), repeats=1
        )
        report(f"seconds for a fill rate, 2,000 items, {policy}", took, most=most)
    short, long = (
        peak_megabytes(LOTWISE, "simulate", *RANDOM, "--cycles", n) for n in (5000, 500_000)
    )
    report("memory for 500,000 cycles / for 5,000", long / short, most=1.1)
    for sd in (30, 100, 300, 1000, 3000):
        report(f"% error in safety stock, demand_sd {sd:,}", _stock_error(sd))


def _stock_error(sd: float) -> float:
    """The stock that leaves a mean shortage of 0.02 standard deviations over the transit time.

    For a gamma process that has a closed form, so the reference has no sampling error.
    """
    span, rate, random = 10 / 365, ITEM["demand"], np.random.default_rng(0)
    case = case_with(ITEM | {"demand_sd": sd})
    edges = span * np.arange(50_001)
    used = np.concatenate([np.diff(demand_for(case, random).level_at(edges)) for _ in range(20)])
    shape, scale, mean = (rate / sd) ** 2 * span, sd**2 / rate, rate * span
    allowed = 0.02 * sd * np.sqrt(span)

    def exact(level: float) -> float:
        beyond = stats.gamma.sf(level, [shape + 1, shape], scale=scale)
        return mean * beyond[0] - level * beyond[1] - allowed

    ours = brentq(lambda level: np.maximum(used - level, 0).mean() - allowed, mean, 100 * rate)
    return 100 * ((ours - mean) / (brentq(exact, mean, 100 * rate) - mean) - 1)
