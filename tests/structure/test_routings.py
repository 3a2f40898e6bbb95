"""Operations and machines: what paces an item, what it loads, and what bad rows stop."""

import pytest

from tests.support.structures import column, plan, refused
from tests.support.tables import notes, tsv

ITEMS = ["item|demand", "A|10000", "B|500"]
HEAD = "item|operation|machine|setup_hours|piece_time (s)"
STEPS = [HEAD, "A|10|Saw|1|72", "A|20|Mill|2|108", "A|30|Saw|0.5|18", "B|10|Mill|1|36"]
MACHINES = ["machine|hours_per_day|hourly_rate", "Saw|8|100", "Mill|16|50"]
COSTS = {"holding_cost": 2, "policy": "continuous"}


def planned(routings=STEPS, machines=MACHINES, items=ITEMS, **options):
    return plan(items, None, routings, machines, COSTS, **options)


def test_the_machine_that_makes_fewest_in_a_year_paces_and_all_setups_cost():
    row = planned()["A"]
    # The saw makes 2,000 h/90 s = 80,000 a year, and the mill 133,333. A setup is 150 + 100.
    assert (row["machine"], row["lot_size"]) == ("Saw", round((2.5e6 / (1 - 1 / 8)) ** 0.5))
    assert row["cost_setup"] == pytest.approx(250 * 10000 / row["lot_size"])


def test_every_operation_loads_its_machine():
    runs = column(planned(), "runs_per_year")
    hours = {"Saw": 250 + 1.5 * runs["A"], "Mill": 300 + 5 + 2 * runs["A"] + runs["B"]}
    loads = column(planned(by_machine=True), "machine_load")
    assert loads == pytest.approx({"Saw": hours["Saw"] / 2000, "Mill": hours["Mill"] / 4000})


def test_a_run_takes_the_fewest_machines_that_keep_up_each_with_its_setup():
    machines = ["machine|hourly_rate|machine_count", "Saw|100|4"]
    row = planned([HEAD, "A|10|Saw|1|1080"], machines, ITEMS[:2])["A"]  # 3,000 hours of 2,000.
    assert row["lot_size"] == round((2 * 200 * 10000 / (2 * (1 - 0.75))) ** 0.5)
    assert row["machine_load"] == pytest.approx((3000 + 2 * row["runs_per_year"]) / 8000)


def test_rows_that_repeat_an_operation_count_once():
    assert planned([*STEPS, *STEPS[1:]]) == planned()


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("B|20|Oven|1|10", 'Row 6 of the routings cannot be used: its machine "Oven" is not in'),
        ("B|20|Saw|-1|10", "Row 6 of the routings cannot be used: setup_hours is -1"),
        ("B|20||1|10", "it has no machine"),
        ("B|10|Saw|1|10", 'operation "10" has different figures in rows 5 and 6'),
    ],
)
def test_a_bad_operation_stops_only_its_item(row, words):
    stopped = refused(planned([*STEPS, row]))
    assert list(stopped) == ["B"]
    assert words in stopped["B"]


def test_two_routings_in_use_refuse_their_item():
    routings = [HEAD + "|version", "A|10|Saw|1|72|1", "A|10|Mill|1|72|2", "B|10|Saw|1|9|1"]
    assert ["several routings in use" in text for text in refused(planned(routings)).values()] == [
        True
    ]


def test_a_time_that_is_not_understood_is_named():
    with notes() as log:
        planned(
            ["item|operation|machine|piece_time (s)|Resource hrs", "A|10|Saw|72|2", "B|10|Saw|9|1"],
            setup_cost=10,
        )
    assert '"Resource hrs" may be a time of each operation' in log.getvalue()


def test_an_availability_that_holds_hours_is_not_taken_for_a_share():
    machines = ["machine|hours_per_day|hourly_rate|Availability", "Saw|8|100|120", "Mill|16|50|108"]
    with notes() as log:
        assert column(planned(machines=machines), "lot_size") == column(planned(), "lot_size")
    assert "not read as their availability" in log.getvalue()


@pytest.mark.parametrize(
    ("row", "copes"), [("B|20|Saw|1|9", True), ("B|20|Oven|1|9", False), ("X|10|Saw|1|9", False)]
)
def test_machines_are_said_to_cope_only_if_nothing_was_left_out(row, copes, run, tmp_path):
    flags = ["--holding-cost", 2, "--policy", "continuous", "--days-per-year", 250]
    for name, rows in {"items": ITEMS, "routings": [*STEPS, row], "machines": MACHINES}.items():
        (path := tmp_path / f"{name}.tsv").write_bytes(tsv(*rows))
        flags += [path] if name == "items" else [f"--{name}", path]
    assert ("cope" in run("plan", *flags).out) == copes


def test_routings_that_give_no_operation_are_warned_of():
    with notes() as log:
        rows = planned([HEAD, "A|10||1|72"], setup_cost=10, production_rate="instant")
    assert list(refused(rows)) == ["A"]
    assert "no item has an operation" in log.getvalue()
