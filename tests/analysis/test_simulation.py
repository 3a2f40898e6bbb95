import numpy as np
import pytest
from scipy import stats

import lotwise
from lotwise.simulation.agents import Agents
from lotwise.simulation.demand import Demand
from lotwise.simulation.experiment import play
from lotwise.simulation.spans import demand_for
from tests.support import oracle
from tests.support.cases import case_with
from tests.support.items import PAPER, POLICIES, random_item
from tests.support.simpy_model import Chain

pytestmark = pytest.mark.slow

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


@pytest.mark.parametrize(
    ("policy", "hours"), [*((each, 0) for each in POLICIES[:4]), ("just-in-time", 3500)]
)
def test_a_simpy_model_of_the_same_rules_agrees(policy, hours):
    item = RANDOM | {"policy": policy, "scrap_share": 0.2, "scrap_cost": 9, "defect_min": 0}
    item |= {"setup_hours": hours, "demand_sd": 600} if hours else {}
    plan = lotwise.plan(lotwise.Item(**item))
    shares = plan.shares or oracle.equal(plan.deliveries)
    theirs = np.array(
        [Chain(item, plan.lot_size, shares, 10, seed).play(100) for seed in range(10)]
    )
    ours = played(item, safety_stock=10, cycles=20_000)
    gap = np.abs(theirs.mean(axis=0) - [ours["simulated_cost"], ours["fill_rate"]])
    assert (gap < 3.5 * stats.sem(theirs)).all()
    assert ours["fill_rate"] < 0.9999


def steady_cycle(item, plan, x, steps=400_000):
    """One cycle on a fine grid of time: a run at x, called as one at the covered rate."""
    lot, years = plan.lot_size, plan.lot_size / item["demand"]
    called, sizes = oracle.shipments(item, item["defect_max"], oracle.equal(plan.deliveries))
    times, made = oracle.making(item, x)
    shipped = np.maximum(called, np.interp(np.cumsum(sizes), made, times))
    clock = (np.arange(steps) + 0.5) / steps
    sent = (clock[:, None] >= shipped) @ sizes
    vendor, buyer = np.interp(clock, times, made) - sent, called[0] + 5 / lot + sent - clock
    in_run = np.where(clock < times[1], x * clock / times[1], 0)
    queue = np.where(clock < times[1], 0, 1 - np.interp(clock, times, made))
    return {
        "cost_production": item["unit_cost"] * lot / years,
        "cost_setup": item["setup_cost"] / years,
        "cost_rework": item["rework_cost"] * x * lot / years,
        "cost_shipping": (4350 * len(sizes) + 0.1 * lot) / years,
        "cost_vendor_holding": item["holding_cost"] * lot * (vendor + in_run).mean(),
        "cost_rework_holding": item["rework_holding_cost"] * lot * queue.mean(),
        "cost_buyer_holding": item["buyer_holding_cost"] * lot * np.maximum(buyer, 0).mean(),
        "fill_rate": (buyer >= 0).mean(),
        "late_deliveries": (shipped > called + 1e-9).mean(),
        "vendor_peak_stock": lot * vendor.max(),
        "buyer_peak_stock": lot * buyer.max(),
    }  # fmt: skip


@pytest.mark.parametrize("policy", POLICIES[:3])
def test_every_field_agrees_with_a_replay_of_runs_worse_than_the_plan_covers(policy):
    item = PAPER | {"policy": policy, "defect_max": None}
    given = item | {"defect_history": "0.05 0.05 0.05 0.55", "cover": 0.75}
    plan = lotwise.plan(lotwise.Item(**item), defect_history=given["defect_history"], cover=0.75)
    result = played(given, safety_stock=5, cycles=4000, seed=3)
    covered = item | {"defect_max": 0.05, "scrap_share": 0}
    usual, freak = (steady_cycle(covered, plan, x) for x in (0.05, 0.55))
    share = result["short_cycles"]
    assert share == pytest.approx(0.25, abs=0.025)
    expected = {name: (1 - share) * usual[name] + share * freak[name] for name in usual}
    expected |= {name: max(usual[name], freak[name]) for name in usual if "peak" in name}
    costs = [sum(v for k, v in each.items() if k.startswith("cost")) for each in (usual, freak)]
    expected["simulated_cost"] = (1 - share) * costs[0] + share * costs[1]
    assert {name: result[name] for name in expected} == pytest.approx(expected, rel=1e-4)
    margin = 2.06 * np.sqrt(share * (1 - share) / 4000)
    for middle, name, gap in (
        ("simulated_cost", "cost", costs[1] - costs[0]),
        ("fill_rate", "fill_rate", 1 - freak["fill_rate"]),
    ):
        sides = result[middle] - result[f"{name}_low"], result[f"{name}_high"] - result[middle]
        assert sides == pytest.approx([margin * gap] * 2, rel=0.35)
    assert [result[k] for k in ("lot_size", "deliveries", "safety_stock", "cycles", "seed")] == [
        plan.lot_size, plan.deliveries, 5, 4000, 3,
    ]  # fmt: skip
    assert result["expected_cost"] == pytest.approx(plan.total_cost + 5 * 80)


def test_scrap_and_transit_are_counted_from_the_units():
    result = played(
        PAPER, defect_rate=0.2, scrap_share=0.5, scrap_cost=7, transit_days=73, cycles=50
    )
    assert result["cost_scrap"] == pytest.approx(7 * 0.1 * 3400 / 0.9)
    assert result["cost_transit"] == pytest.approx(20 * 3400 / 5)


@pytest.mark.parametrize("scrap", [0, 1])
@pytest.mark.parametrize("policy", POLICIES)
def test_a_run_that_fails_wholly_is_played(policy, scrap):
    runs = {"defect_history": "0.01 " * 39 + "1", "cover": 0.95, "scrap_share": scrap}
    result = played(PAPER, policy=policy, cycles=4000, **runs)
    assert result["cost_production"] == pytest.approx(340_000 / (1 - scrap * 0.03475), rel=0.01)
    assert scrap or 0.9 < result["fill_rate"] < 0.999


def test_a_line_that_the_uncovered_runs_overwhelm_is_not_played():
    assert (
        "falls behind" in played(PAPER, defect_history="0.01 0.9 0.95 0.99", cover=0.25)["message"]
    )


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


def test_a_setup_takes_the_machines_time_between_two_runs():
    case = case_with(RANDOM | {"policy": "just-in-time", "setup_hours": 4380})
    random = np.random.default_rng(0)
    runs = Agents(case, demand_for(case, random), random).play(500)
    free = np.diff(runs.started) - (runs.run_time + runs.rework_time)[:-1]
    assert free.min() == pytest.approx(0.5)
