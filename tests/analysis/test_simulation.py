import numpy as np
import pytest
from scipy import stats

import lotwise
from lotwise.analysis.simulation.demand import Demand
from lotwise.analysis.simulation.experiment import play
from tests.support import oracle
from tests.support.cases import case_with
from tests.support.items import PAPER, POLICIES, random_item
from tests.support.simpy_model import Chain

RANDOM = PAPER | {"demand_sd": 300, "transit_days": 10}


def played(item, **options):
    return lotwise.simulate(item, **options).row(0, named=True)


@pytest.mark.parametrize("policy", POLICIES)
def test_with_steady_demand_the_interval_holds_the_formula_95_times_in_100(policy):
    case = case_with(PAPER | {"policy": policy, "scrap_share": 0.3})
    trials = [play(case, 500, seed) for seed in range(200)]
    assert all(trial["fill_rate"] == 1 and trial["late_deliveries"] == 0 for trial in trials)
    assert 180 <= sum(t["cost_low"] <= case["total_cost"] <= t["cost_high"] for t in trials) <= 198


@pytest.mark.parametrize("policy", POLICIES)
@pytest.mark.parametrize("seed", range(6))
def test_with_nothing_random_the_costs_agree_to_rounding(policy, seed):
    item = random_item(seed, policy) | {"transit_days": seed, "defect_mode": None}
    item["defect_min"] = item["defect_max"]
    result = played(item, cycles=3000, safety_stock=3 * seed)
    assert result["simulated_cost"] == pytest.approx(result["expected_cost"], rel=1e-9)
    assert result["short_cycles"] == 0


@pytest.mark.parametrize("policy", POLICIES[:4])
def test_a_simpy_model_of_the_same_rules_agrees(policy):
    item = RANDOM | {"policy": policy, "scrap_share": 0.2, "scrap_cost": 9, "defect_min": 0}
    plan = lotwise.plan(lotwise.Item(**item))
    shares = plan.shares or oracle.equal(plan.deliveries)
    theirs = np.array(
        [Chain(item, plan.lot_size, shares, 10, seed).play(100) for seed in range(10)]
    )
    ours = played(item, safety_stock=10, cycles=20_000)
    gap = np.abs(theirs.mean(axis=0) - [ours["simulated_cost"], ours["fill_rate"]])
    assert (gap < 3.5 * stats.sem(theirs)).all()
    assert ours["fill_rate"] < 0.9999


@pytest.mark.parametrize("sd", [100, 400, 3000])
def test_demand_has_the_gamma_distribution(sd):
    demand = Demand(3400, sd, 2000, np.random.default_rng(1))
    months = np.diff(demand.level_at(np.arange(12_001) / 12))
    gamma = stats.gamma((3400 / sd) ** 2 / 12, scale=sd**2 / 3400)
    assert months.mean() == pytest.approx(gamma.mean(), abs=4 * gamma.std() / 110)
    assert (months > gamma.ppf(0.95)).mean() == pytest.approx(0.05, abs=0.008)


def test_the_papers_buyer_runs_out_after_every_run_worse_than_the_mean():
    assert played(PAPER, as_published=True)["short_cycles"] == pytest.approx(0.5, abs=0.02)


def test_a_result_depends_on_the_seed_and_not_on_other_rows():
    alone = played(RANDOM, cycles=200, seed=5)["simulated_cost"]
    table = lotwise.simulate([RANDOM | {"demand": 900}, RANDOM], cycles=200, seed=5)
    assert (
        table["simulated_cost"][1] == alone != played(RANDOM, cycles=200, seed=6)["simulated_cost"]
    )


@pytest.mark.parametrize("policy", ["early-first", "ramp-up", "continuous"])
def test_the_safety_stock_is_the_least_that_reaches_the_fill_rate(policy):
    plan = lotwise.plan(lotwise.Item(**RANDOM), policy=policy, fill_rate=0.995)
    assert plan.fill_rate == pytest.approx(0.995, abs=0.001)
    assert plan.cost_safety_stock == 80 * plan.safety_stock
    less = {
        "lot_size": plan.lot_size,
        "deliveries": plan.deliveries,
        "safety_stock": plan.safety_stock - 12,
    }
    assert played(RANDOM, policy=policy, **less)["fill_rate"] < 0.995


def test_neighbouring_plans_are_tried_within_the_limits():
    item = lotwise.Item(**RANDOM)
    kept = lotwise.plan(item, fill_rate=0.99, lot_size=2176, deliveries=3)
    assert (kept.lot_size, kept.deliveries) == (2176, 3)
    assert lotwise.plan(item, fill_rate=0.99).total_cost < kept.total_cost
    limited = lotwise.plan(item, fill_rate=0.99, max_lot=2200, lot_multiple=100)
    assert limited.lot_size in range(100, 2201, 100)


@pytest.mark.parametrize("name", ["safety_stock", "transit_days", "demand_sd"])
def test_numbers_too_extreme_to_play_are_refused(name):
    result = played(RANDOM, **{name: 1e9})
    assert (result["fill_rate"], name in result["message"]) == (None, True)


def test_a_bad_row_is_refused_before_it_is_played():
    assert "days_per_year is 0" in played(RANDOM, days_per_year=0)["message"]


def test_a_plan_says_that_it_has_no_safety_stock():
    assert "no safety stock" in lotwise.plan(lotwise.Item(**RANDOM)).message


@pytest.mark.parametrize("target", [1, 0.999999999])
def test_a_fill_rate_out_of_reach_is_refused(target):
    assert "cannot be reached" in played(RANDOM, fill_rate=target)["message"]


@pytest.mark.parametrize(
    "options", [{"cycles": 10**12}, {"cycles": 0}, {"seed": -1}, {"fill_rate": 98}]
)
def test_absurd_options_are_refused(options):
    with pytest.raises(lotwise.LotwiseError, match=next(iter(options))):
        played(RANDOM, **options)


def test_what_cannot_be_played_is_not_drawn_either():
    with pytest.raises(lotwise.LotwiseError, match="demand_sd"):
        lotwise.chart(RANDOM, "simulation", demand_sd=1e9)
