"""A cost of 0 is an empty cell wherever it would refuse the item."""

import pytest

import lotwise

# The lot is √(2 × 100 × 1,000 / (h × ½)): 200 for h = 10, 400 for 2.5 and 100 for 40.
ITEM = {"demand": 1000, "production_rate": 2000, "setup_cost": 100, "policy": "continuous"}
PRICED, FREE = ITEM | {"item": "A", "unit_cost": 50}, ITEM | {"item": "B", "unit_cost": 0}
RATES = {
    "column": lambda: ({"holding_rate": 0.2}, {}),
    "default": lambda: ({}, {"defaults": {"holding_rate": 0.2}}),
    "override": lambda: ({}, {"holding_rate": 0.2}),
}


def lots(items, **keywords):
    return lotwise.plan_table(items, **keywords)["lot_size"].to_list()


@pytest.mark.parametrize("rate", RATES)
@pytest.mark.parametrize("cost", [{"holding_cost": 2.5}, {"unit_cost": 12.5}])
@pytest.mark.parametrize("source", ["defaults", "join"])
def test_a_default_or_a_later_table_gives_what_a_zero_lacks(rate, cost, source, caplog):
    column, keywords = RATES[rate]()
    items = [PRICED | column, FREE | column]
    assert lots(items, **keywords) == [200, None]
    caplog.clear()
    if source == "join":
        keywords["join"] = [[{"item": "A"}, {"item": "B", **cost}]]
    else:  # It comes before the rate, which must not matter.
        keywords["defaults"] = cost | keywords.get("defaults", {})
    assert lots(items, **keywords) == [200, 400]
    assert "Warning" not in caplog.text


def test_a_later_price_brings_its_own_price_unit():
    items = [PRICED | {"price_unit": 1}, FREE | {"price_unit": 1000}]
    prices = [{"item": "B", "unit_cost": 1250, "price_unit": 100}]
    assert lots(items, join=prices, holding_rate=0.2) == [200, 400]
    assert lots(items, join=[{"item": "B", "unit_cost": 12.5}], holding_rate=0.2) == [200, 400]


@pytest.mark.parametrize(
    ("cells", "keywords", "lot"),
    [
        ({"holding_cost": 0}, {"defaults": {"holding_cost": 40}}, 100),
        ({"holding_cost": 0}, {"defaults": {"holding_rate": 0.2}}, 200),
        ({"holding_cost": 0, "holding_rate": 0.05}, {}, 400),
        ({"holding_rate": 0}, {"defaults": {"holding_rate": 0.2}}, 200),
        ({"holding_rate": 0, "holding_cost": 40}, {}, 100),
        ({"holding_cost": 0}, {"join": [{"item": "A", "holding_cost": 40}]}, 100),
        (
            {"holding_cost": 10, "setup_cost": 0},
            {"defaults": {"setup_cost": 400}, "fractional": True},
            400,
        ),
    ],
)
def test_other_costs_of_zero_are_filled_alike(cells, keywords, lot):
    assert lots([PRICED | cells], **keywords) == [pytest.approx(lot)]


def test_a_zero_below_price_breaks_is_filled():
    item = FREE | {"holding_cost": 10, "price_breaks": "100000:4.99"}
    assert lots([item]) == [None]
    (row,) = lotwise.plan_table([item], defaults={"unit_cost": 5}).to_dicts()
    assert (row["lot_size"], row["cost_production"]) == (200, 5000)


def test_a_zero_that_can_be_planned_with_stays():
    item = FREE | {"holding_cost": 10, "shipping_unit_cost": 0}
    defaults = {"unit_cost": 5, "shipping_unit_cost": 1}
    assert lotwise.plan_table([item], defaults=defaults)["total_cost"].to_list() == [1000]


def test_a_break_from_one_unit_is_a_price_and_leaves_the_default_unused():
    item = FREE | {"price_breaks": "1:50", "holding_rate": 0.2}
    assert lots([item], defaults={"holding_cost": 40}) == [200]


def test_a_zero_that_nothing_fills_is_refused_by_its_value():
    rows = lotwise.plan_table([PRICED | {"holding_cost": 0}], defaults={"min_lot": 5})
    assert "holding_cost is 0" in rows["message"][0] and rows["holding_cost"][0] == 0


def test_the_command_line_follows_its_own_remedy(run, tmp_path):
    header = "item,demand,production_rate,setup_cost,unit_cost,policy"
    path = tmp_path / "items.csv"
    path.write_text(f"{header}\nA,1000,2000,100,50,continuous\nB,1000,2000,100,0,continuous")
    words = ["plan", path, "--default", "holding_rate=20%", "--format", "csv"]
    assert "give holding_cost" in run(*words).out
    ran = run(*words, "--default", "holding_cost=2.5")
    assert ran.status == 0 and "continuous,400," in ran.out and "continuous,200," in ran.out


def test_a_flag_that_replaces_the_rate_of_a_settings_file_says_how_to_keep_it(tmp_path, caplog):
    header = "item,demand,production_rate,setup_cost,unit_cost,policy"
    rows = "A,1000,2000,100,50,continuous\nB,1000,2000,100,0,continuous"
    (tmp_path / "items.csv").write_text(f"{header}\n{rows}")
    (path := tmp_path / "plant.toml").write_text('items = "items.csv"\ndefaults.holding_rate = 0.2')
    assert lots(path, defaults={"holding_cost": 2.5}) == [400, 400]
    assert 'add defaults={"holding_rate": "0.2"}' in caplog.text
    assert lots(path, defaults={"holding_cost": 2.5, "holding_rate": "0.2"}) == [200, 400]
