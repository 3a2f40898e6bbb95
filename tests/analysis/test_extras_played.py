"""Plans with breaks, backorders and several buyers, played by the simulator and by timetable."""

import polars as pl
import pytest
from pytest import approx

import lotwise
from tests.support import extras
from tests.support.items import POLICIES

pytestmark = pytest.mark.slow


def drawn(policy, count, fixed=False):
    items = [extras.random_extras(seed, policy) for seed in range(count)]
    if fixed:
        items = [item | {"defect_min": item["defect_max"], "defect_mode": None} for item in items]
    return extras.tables(items)


@pytest.mark.parametrize("together", [False, True])
@pytest.mark.parametrize("policy", POLICIES)
def test_with_nothing_random_the_simulator_gives_each_cost_part(policy, together):
    rows, buyers = drawn(policy, 25, fixed=True)
    asked = {"buyers": buyers, "together": together}
    plans = lotwise.plan_table(rows, **asked).filter(status="ok")
    played = lotwise.simulate(rows, cycles=60, **asked).filter(status="ok")
    assert plans.height > 15
    for name in ("total_cost", *played.select("^cost_.*$").drop("cost_low", "cost_high").columns):
        simulated = played["simulated_cost" if name == "total_cost" else name]
        assert simulated.to_list() == approx(plans[name].to_list(), rel=1e-6, abs=1e-5), name
    assert (1 - played["fill_rate"]).to_list() == approx(plans["waiting_share"].to_list(), abs=1e-6)


@pytest.mark.parametrize("policy", POLICIES)
def test_with_random_defects_the_cost_lies_in_the_simulated_interval(policy):
    rows, buyers = drawn(policy, 15)
    played = lotwise.simulate(rows, buyers=buyers, cycles=4000).filter(status="ok")
    miss, margin = (played[k] - played["simulated_cost"] for k in ("expected_cost", "cost_high"))
    assert played.height > 10
    assert (miss.abs() <= 2 * margin + 1e-9 * played["expected_cost"]).all()


@pytest.mark.parametrize("together", [False, True])
@pytest.mark.parametrize("policy", [policy for policy in POLICIES if policy != "continuous"])
def test_a_timetable_gives_each_buyer_its_share_in_whole_units(policy, together):
    rows, buyers = drawn(policy, 60)
    asked = {"buyers": buyers, "together": together}
    events = lotwise.schedule(rows, **asked).filter(status="ok")
    sent = events.filter(event="deliver")
    assert (sent["quantity"] % 1 == 0).all() and events["vendor_stock"].min() >= 0
    got = sent.group_by("item", "buyer").agg(
        pl.len(), total=pl.sum("quantity"), largest=pl.max("quantity"),
        away=(pl.col("arrival_day") - pl.col("day")).mean(),
    )  # fmt: skip
    each = lotwise.plan_table(rows, by_buyer=True, **asked).filter(status="ok")
    for row in each.join(got, on=["item", "buyer"], how="left").iter_rows(named=True):
        assert row["len"] == row["deliveries"]
        assert abs(row["total"] - row["demand"] * row["cycle_days"] / 365) < 3
        assert row["largest"] <= (row["max_shipment"] or row["largest"])
        assert row["away"] == approx(row["transit_days"])
    # Only full trucks can leave a unit behind.
    has_trucks = pl.col("item").is_in(each.drop_nulls("max_shipment")["item"].implode())
    assert events.filter(~has_trucks).group_by("item").last()["vendor_stock"].max() == 0


@pytest.mark.parametrize(
    ("policy", "stock"), [("continuous", "vendor_stock"), ("just-in-time", "buyer_stock")]
)
def test_the_timetable_shows_the_backlog(policy, stock):
    # The textbook's: a lot of √(2·100·1200·(6 + 18)/(6·18)) = 230.94, of which a quarter waits.
    item = lotwise.Item(
        demand=1200, production_rate="instant", setup_cost=100, shipment_cost=0, holding_cost=6,
        backorder_cost=18,
    )  # fmt: skip
    one = {"deliveries": 1} if stock == "buyer_stock" else {}
    events = lotwise.schedule(item, policy=policy, fractional=True, **one)
    assert (events[stock].min(), events[stock].max()) == approx((-57.735, 173.205), abs=1e-3)
