import pytest

import lotwise
from tests.support.items import PAPER, POLICIES

ITEM = lotwise.Item(**PAPER)


def test_continuous_is_cheapest_but_never_wins():
    table = lotwise.compare(ITEM)
    assert table["policy"].to_list() == list(POLICIES)
    assert table.filter("best")["policy"].to_list() == ["ramp-up"]
    assert round(table["above_best"][0] - table["above_best"][2]) == 8103
    assert table["above_best"][4] < 0


def test_a_policy_that_cannot_be_used_says_why():
    table = lotwise.compare(ITEM, rework_rate=1300)
    assert table["status"].to_list() == ["error", "ok", "ok", "ok", "ok"]
    assert "just-in-time" in table["message"][0]


def test_all_policies_are_compared_with_the_same_current_plan():
    costs = lotwise.compare(ITEM, current_lot=2265, current_deliveries=3)["current_cost"]
    assert costs.round(2).to_list() == [474_281.01] * 5


def test_a_sweep_shows_where_the_plan_changes():
    table = lotwise.sweep(ITEM, {"defect_max": [0.2, 0.3, 0.4]})
    assert table["change"].to_list() == ["", "fewer deliveries", "stops being feasible"]
    assert table["defect_mean"].to_list() == [0.1, 0.15, 0.2]
    assert round(table["total_cost"][1], 2) == 474_198.93


def test_two_inputs_give_a_grid():
    table = lotwise.sweep(ITEM, {"deliveries": [3, 4], "lot_size": [2265, 2562]}, as_published=True)
    assert table.select("deliveries", "lot_size").rows() == [
        (3, 2265),
        (3, 2562),
        (4, 2265),
        (4, 2562),
    ]
    assert table["total_cost"].round(2).gather([0, 3]).to_list() == [470_159.02, 470_200.35]


def test_inputs_are_ranked_by_what_a_tenth_does():
    rows = {row["input"]: row for row in lotwise.sweep(ITEM).to_dicts()}
    assert list(rows)[:2] == ["demand", "unit_cost"]
    assert rows["unit_cost"]["cost_change_up"] == pytest.approx(3400 * 10)
    assert rows["unit_cost"]["loss_if_ignored_up"] == 0
    kept = lotwise.plan(ITEM, setup_cost=22_000, lot_size=2176, deliveries=3).total_cost
    loss = kept - lotwise.plan(ITEM, setup_cost=22_000).total_cost
    assert rows["setup_cost"]["loss_if_ignored_up"] == pytest.approx(loss)
    worth = 474_198.93 - lotwise.plan(ITEM, defect_max=0.28).total_cost
    assert rows["defects"]["defect_point_worth"] == pytest.approx(worth, abs=0.01)


def test_past_runs_are_scaled_like_any_other_defects():
    runs, fixed = (
        lotwise.sweep(lotwise.Item(**PAPER | {"defect_max": None}, defects=defects)).filter(
            input="defects"
        )
        for defects in (lotwise.History([0.2, 0.2]), 0.2)
    )
    assert runs["cost_change_up"][0] == pytest.approx(fixed["cost_change_up"][0])
