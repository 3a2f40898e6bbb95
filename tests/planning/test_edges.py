import math

import numpy as np
import polars as pl
import pytest
from scipy import stats

import lotwise
from lotwise.model.defects import range_moments
from tests.support import oracle
from tests.support.items import PAPER, POLICIES, random_item

pytestmark = pytest.mark.slow


def planned(**changes):
    return lotwise.plan(lotwise.Item(**PAPER), **changes)


@pytest.mark.parametrize("buyer", [0, 10, 20])
def test_cheap_stock_at_the_buyer_means_the_fewest_deliveries(buyer):
    assert planned(buyer_holding_cost=buyer).deliveries == 2
    assert planned(buyer_holding_cost=buyer, policy="after-rework").deliveries == 1


@pytest.mark.parametrize("policy", POLICIES[:4])
def test_free_shipments_run_into_max_deliveries(policy):
    plan = planned(shipment_cost=0, policy=policy)
    assert (plan.deliveries, plan.limited_by) == (1000, "max_deliveries")


def test_a_coarse_multiple_moves_the_deliveries_far_from_n_star():
    item = random_item(3, "after-rework") | {"buyer_holding_cost": 60, "shipment_cost": 0.05}
    item |= {"lot_multiple": 1000, "max_deliveries": 900}
    assert lotwise.plan(lotwise.Item(**item)).total_cost == pytest.approx(
        oracle.brute_force(item), rel=1e-12
    )


def test_two_limits_that_hide_each_other_are_both_named():
    assert planned(max_lot=1700, max_cycle_days=182.5).limited_by == "max_lot, max_cycle_days"


def test_a_whole_lot_is_a_whole_multiple_of_a_fraction():
    assert planned(lot_multiple=2.5).lot_size == 2175
    assert planned(lot_multiple=2.5, fractional=True).lot_size == 2177.5


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"production_rate": 4000}, ["production_rate 4,000", "4,857.14"]),
        ({"rework_rate": 900}, ["rework_rate 900", "30%", "1,081.27"]),
        ({"rework_rate": 1300}, ["1,585.49", "just-in-time"]),
        ({"min_lot": 900, "max_lot": 800}, ["max_lot is 800", "min_lot is 900"]),
        ({"lot_multiple": 500, "max_cycle_days": 10}, ["max_cycle_days is 10", "lot_multiple"]),
        ({"min_lot": 2000, "max_shipment": 100}, ["max_shipment is 100", "min_lot"]),
        ({"max_deliveries": 1}, ["max_deliveries is 1", "at least 2"]),
        ({"deliveries": 1}, ["deliveries is 1"]),
        ({"deliveries": 2.5}, ["whole"]),
        ({"lot_size": 999, "lot_multiple": 10}, ["lot_size is 999", "lot_multiple 10"]),
        ({"demand": -5}, ["demand is -5", "above 0"]),
        ({"demand": math.nan}, ["demand is nan"]),
        ({"setup_cost": math.inf}, ["setup_cost is inf"]),
        ({"defect_max": 1}, ["defect_max is 1"]),
        ({"defect_mode": 0.4}, ["defect_mode is 0.4"]),
        ({"policy": "soon"}, ["'soon'", "early-first"]),
        ({"policy": "ramp-up", "as_published": True}, ["not in the paper"]),
        ({"scrap_share": 0.1, "as_published": True}, ["no scrap"]),
        ({"holding_cost": 1e-300, "policy": "continuous", "rework_holding_cost": 0}, ["units"]),
        ({"demnad": 3}, ["Did you mean demand"]),
    ],
)
def test_a_refusal_names_the_numbers_and_the_remedy(changes, words):
    with pytest.raises(lotwise.LotwiseError) as refusal:
        planned(**changes)
    assert all(word in str(refusal.value) for word in words), refusal.value


@pytest.mark.parametrize("width", [0.4, 1e-2, 1e-5, 1e-9, 1e-14])
@pytest.mark.parametrize("peak", [None, 0, 0.3, 1])
def test_moments_are_exact_for_narrow_ranges_too(width, peak):
    item = {"defect_min": 0.2, "defect_max": 0.2 + width}
    item |= {} if peak is None else {"defect_mode": 0.2 + peak * width}
    x, weights = oracle.rates(item)
    with np.errstate(all="ignore"):
        found = range_moments(*np.array([0.2, 0.2 + width, item.get("defect_mode", np.nan)]))
    assert found.inverse == pytest.approx(weights @ (1 / (1 - x)), rel=1e-12)
    assert found.square == pytest.approx(weights @ x**2, rel=1e-12)


@pytest.mark.parametrize(
    ("theirs", "ours"),
    [
        (stats.uniform(0, 0.3), lotwise.Uniform(0, 0.3)),
        (stats.Uniform(a=0, b=0.3), lotwise.Uniform(0, 0.3)),
        (stats.beta(2, 1, scale=0.3), lotwise.Triangular(0, 0.3, 0.3)),
        (
            stats.rv_discrete(values=([0.1, 0.2], [0.75, 0.25])),
            lotwise.History([0.1, 0.1, 0.1, 0.2]),
        ),
    ],
)
def test_a_scipy_distribution_gives_the_same_plan_as_ours(theirs, ours):
    first, second = (
        lotwise.Item(**PAPER | {"defect_max": None}, defects=each) for each in (theirs, ours)
    )
    expected = pytest.approx(lotwise.plan(second).total_cost, abs=1e-3)
    assert lotwise.plan(first).total_cost == expected
    assert lotwise.plan_table([second, first])["total_cost"][1] == expected


def test_an_unbounded_distribution_is_refused():
    with pytest.raises(lotwise.LotwiseError, match="bound"):
        lotwise.Item(defects=stats.norm(0.1, 0.01))


def test_wild_values_give_a_plan_or_a_reason_and_never_nan():
    random, size = np.random.default_rng(0), 3000
    wild = [0, -1, 1e-300, 1e-9, 0.5, 1, 7, 1e9, 1e15, 1e300, np.inf, np.nan]
    columns = PAPER | {
        "max_shipment": 900,
        "lot_multiple": 5,
        "scrap_share": 0.1,
        "current_lot": 900,
    }
    table = {
        name: np.where(random.random(size) < 0.1, random.choice(wild, size), value)
        for name, value in columns.items()
    }
    table["policy"] = random.choice([*POLICIES, "best"], size)
    result = lotwise.plan_table(pl.DataFrame(table), max_deliveries=50)
    ok = result.filter(status="ok")
    assert 300 < ok.height < size
    assert np.isfinite(ok.select("lot_size", "opening_stock", "^cost_.*$").to_numpy()).all()
    assert result.filter(status="error")["message"].str.len_chars().min() > 30


def test_todays_plan_is_costed_even_if_it_breaks_a_limit():
    plan = planned(current_lot=2265, current_deliveries=3, max_lot=2200, max_shipment=1150)
    assert round(plan.current_cost, 2) == 474_281.01
    assert round(plan.saving, 2) == round(474_281.01 - 474_198.93, 2)
    assert "breaks a limit" in plan.message


def test_the_best_deliveries_are_assumed_for_todays_lot():
    plan = planned(current_lot=1350, current_policy="after-rework")
    assert (plan.assumed_deliveries, round(plan.current_cost, 2)) == (2, 515_499.66)
    assert "assumed" in plan.message


@pytest.mark.parametrize("payer", ["vendor", "buyer"])
def test_any_payment_in_the_range_leaves_both_better_off(payer):
    today = planned(lot_size=1200, deliveries=3, shipping_paid_by=payer)
    plan = planned(current_lot=1200, current_deliveries=3, shipping_paid_by=payer)
    assert plan.vendor_cost - plan.payment_min == pytest.approx(today.vendor_cost)
    assert plan.buyer_cost + plan.payment_max == pytest.approx(today.buyer_cost)
    shipping = plan.buyer_cost - plan.cost_buyer_holding - plan.cost_buffer
    assert shipping == pytest.approx(plan.cost_shipping * (payer == "buyer"), abs=1e-6)


def test_a_default_does_not_replace_a_scipy_distribution():
    item = lotwise.Item(**PAPER | {"defect_max": None}, defects=stats.uniform(0, 0.3))
    assert lotwise.plan(item, defaults={"defect_rate": 0}).lot_size == 2176
    assert lotwise.plan(item, defect_rate=0).cost_rework == 0


def flawless(policy, *figures, **limits):
    names = ("demand", "production_rate", "setup_cost", "holding_cost", "buyer_holding_cost")
    none = ("unit_cost", "rework_cost", "scrap_cost", "shipping_unit_cost", "scrap_share")
    item = dict(zip((*names, "shipment_cost"), figures, strict=True)) | dict.fromkeys(none, 0)
    item |= {"defect_min": 0, "defect_max": 0, "rework_rate": 1, "rework_holding_cost": 1}
    return item | {"policy": policy, "max_deliveries": 20} | limits


@pytest.mark.parametrize(
    "figures, multiple, truck",
    [
        ((1200, 3976, 12, 7.2, 11.1, 26), 25, 37),
        ((370, 992, 12, 2.5, 14.8, 27), 10, 12),
        ((790, 2001, 58, 9.3, 9.5, 31), 10, 11),
    ],
)
def test_a_multiple_that_fills_trucks_badly_takes_several_steps(figures, multiple, truck):
    item = flawless("after-rework", *figures, lot_multiple=multiple, max_shipment=truck)
    assert lotwise.plan(lotwise.Item(**item)).total_cost == pytest.approx(oracle.brute_force(item))


def test_the_best_ramp_may_have_far_more_deliveries_than_equal_ones():
    item = flawless("ramp-up", 52, 182, 11, 1.3, 7.4, 2.7, lot_multiple=25)
    ramps = [oracle.slsqp_shares(item, count) for count in range(2, 12)]
    least = min(oracle.cost(item, lot, shares) for lot in (25, 50, 75) for shares in ramps)
    assert lotwise.plan(lotwise.Item(**item)).total_cost <= least * (1 + 1e-9)


def test_best_names_the_simplest_of_policies_that_tie():
    item = flawless("best", 54, 170, 20, 1, 1.3, 30, lot_multiple=25)
    plan = lotwise.plan(lotwise.Item(**item))
    assert (plan.deliveries, plan.policy) == (1, "after-rework")  # One delivery cannot ramp.


def test_a_default_fills_only_the_gaps_of_a_column():
    items = pl.DataFrame(PAPER | {"buyer_holding_cost": [0, 5, None, 80]})
    whole = random_item(0, "early-first") | PAPER | {"defect_min": 0, "scrap_share": 0}
    whole.pop("defect_mode", None)
    for row, cost in zip(lotwise.plan_table(items).to_dicts(), (0, 5, 20, 80), strict=True):
        shares = oracle.equal(row["deliveries"])
        true = oracle.cost(whole | {"buyer_holding_cost": cost}, row["lot_size"], shares)
        assert row["total_cost"] == pytest.approx(true)
