"""Fixed lots or lot for lot: the choice, today's rule, and the machines' hours."""

import numpy as np
import pytest

from lotwise.planning.rules import search
from tests.support.structures import column, plan, planned_and_best, refused

PAIR = ["parent|component|quantity", "A|B|2"]


@pytest.mark.parametrize("seed", range(15))
def test_no_choice_of_rules_is_cheaper(seed):
    cost, best = planned_and_best(seed, 9)
    assert cost == pytest.approx(best)


def test_the_search_for_large_families_comes_close_on_small_ones(monkeypatch):
    monkeypatch.setattr(search, "_MOST_IN_FULL", 0)
    ratios = [np.divide(*planned_and_best(seed, 11)) for seed in range(8)]
    assert 1 - 1e-9 <= min(ratios) <= max(ratios) < 1.01


def test_a_parents_lot_carries_its_followers_setups_which_stand_in_their_own_rows():
    rows = plan(["item|demand|setup_cost|holding_cost", "A|1000|40|2", "B||50|9"], PAIR)
    # √(2 × 90 × 1,000/2) = 300
    assert column(rows, "lot_size") == {"A": 300, "B": 600}
    assert column(rows, "lot_rule") == {"A": "fixed", "B": "lot-for-lot"}
    assert column(rows, "cost_setup") == pytest.approx({"A": 400 / 3, "B": 500 / 3})
    assert rows["B"]["cost_vendor_holding"] == 0


@pytest.mark.parametrize(
    ("header", "cell", "rule"),
    [
        ("lot_rule", "fixed", "fixed"),
        ("min_lot", "600", "lot-for-lot"),
        ("min_lot", "601", "fixed"),
        ("max_lot", "599", "fixed"),
        ("price_breaks", "100000:0.99", "fixed"),
    ],
)
def test_what_keeps_a_component_from_following(header, cell, rule):
    items = [f"item|demand|setup_cost|holding_cost|unit_cost|{header}", "A|1000|40|2|1|"]
    assert plan([*items, f"B||50|9|1|{cell}"], PAIR)["B"]["lot_rule"] == rule


def test_a_sold_component_follows_only_if_told_to():
    items = ["item|demand|holding_cost|lot_rule", "A|1000|2|"]
    rules = [
        plan([*items, f"B|10|9|{told}"], PAIR)["B"]["lot_rule"] for told in ("", "lot-for-lot")
    ]
    assert rules == ["fixed", "lot-for-lot"]


def test_a_follower_with_a_multiple_holds_half_of_one():
    rows = plan(["item|demand|holding_cost|lot_multiple", "A|1000|2|", "B||9|10"], PAIR)
    assert (rows["B"]["lot_rule"], rows["B"]["cost_vendor_holding"]) == ("lot-for-lot", 45)


@pytest.mark.parametrize(
    ("lot", "rule", "cost"),
    [
        ("", "lot-for-lot", 4 * 50),
        (1000, "fixed", 2 * 50 + 1000),
        (100, "fixed", 4 * 50 + 100),  # The five lots that one draw needs run together.
    ],
)
def test_todays_cost_follows_todays_rule(lot, rule, cost):
    items = ["item|demand|current_lot|current_lot_rule", "A|1000|250|", f"B||{lot}|{rule}"]
    assert plan(items, PAIR)["B"]["current_cost"] == pytest.approx(cost)


ROUTINGS = [
    "item|operation|machine|setup_hours|piece_time (s)",
    "A|10|Bench|1|360", "A|20|Oven|40|36", "B|10|Oven|60|180",
]  # fmt: skip
ROUTED = {"setup_cost": 50, "holding_cost": 2, "policy": "continuous"}


def oven_load(rows):
    setups = 40 * rows["A"]["runs_per_year"] + 60 * rows["B"]["runs_per_year"]
    return (setups + 1000 * 0.01 + 2000 * 0.05) / 2000


def test_max_load_holds_on_a_machine_that_paces_only_some_of_its_work():
    items = ["item|demand", "A|1000", "B|"]
    free, fitted = (plan(items, PAIR, ROUTINGS, defaults=ROUTED, max_load=m) for m in (None, 0.15))
    assert oven_load(free) > 0.2
    assert 0.148 < oven_load(fitted) <= 0.15
    loads = plan(items, PAIR, ROUTINGS, defaults=ROUTED, max_load=0.15, by_machine=True)
    assert loads["Oven"]["machine_load"] == pytest.approx(oven_load(fitted))
    assert not refused(fitted)
