import pytest

import lotwise

pytestmark = pytest.mark.slow

TABLE = (
    "item,demand,production_rate,setup_cost,holding_cost,shipment_cost,current_lot,machine\n"
    "dead,0,,tbd,0,5,100,M\nlive,1000,2000,100,10,5,100,M\n"
)
COMMANDS = ["plan", "schedule", "explain", "compare", "sweep", "simulate", "machine"]


def test_an_item_with_no_demand_needs_no_other_input_and_an_empty_demand_is_an_error():
    table = (TABLE + "blank,,2000,100,10,5,100,M\nslipped,0,5,2000,100,10,5,100,M\n").encode()
    result = lotwise.plan_table(table, policy="continuous")
    assert result.select("status", "lot_size", "total_cost").rows() == [
        ("ok", 0, 0), ("ok", 200, 1000), ("error", None, None), ("error", None, None),
    ]  # fmt: skip


def test_the_summary_counts_them(run, tmp_path):
    (tmp_path / "items.csv").write_text(TABLE)
    ran = run("plan", tmp_path / "items.csv")
    assert "Planned 1 item" in ran.text
    assert "1 item has no demand" in ran.text


@pytest.mark.parametrize("policy", ["early-first", "ramp-up", "best"])
@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_passes_over_them(command, policy, run, tmp_path):
    (tmp_path / "items.csv").write_text(TABLE)
    words = (command, tmp_path / "items.csv", "--policy", policy)
    ran = run(*words, "--chart", tmp_path / "chart.svg")
    assert (ran.status, "no demand" in ran.text) == (0, True)
    assert run(*words, "--item", "dead").status == 0
    rows = run(*words, "--format", "json").rows
    assert {row["status"] for row in rows} == {"ok"}
    assert (rows[0]["item"], rows[0]["message"]) == (
        "dead",
        "There is no demand, so nothing is made.",
    )


def test_a_report_and_a_fill_rate_pass_over_them():
    assert "1 item has no demand" in lotwise.report(TABLE.encode(), fill_rate=0.9)
    assert "1 item has no demand" in lotwise.report(TABLE.encode(), item="dead")


def test_a_demand_of_0_for_all_items_is_still_a_mistake():
    assert lotwise.plan_table(TABLE.encode(), demand=0)["status"].to_list() == ["error"] * 2
