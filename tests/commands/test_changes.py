"""The planner's answer. Its figures come from the plain order quantity, by hand."""

import openpyxl
import polars as pl
import pytest

import lotwise

# With 1,000 a year, 50 a setup and 10 to hold, a lot Q costs 50,000 / Q + 5 Q: 1,000 at its best.
BASE = {
    "demand": 1000, "production_rate": "instant", "setup_cost": 50, "holding_cost": 10,
    "unit_cost": 900, "policy": "continuous",
}  # fmt: skip
ITEMS = {
    "near": {"current_lot": 110},  # 1,004.55
    "small": {"current_lot": 50},  # 1,250
    "large": {"current_lot": 1000},  # 5,050
    "edge": {"current_lot": 116},  # 1,011.03
    "broken": {"current_lot": 99, "min_lot": 100},  # 1,000.05
    "new": {},
    "dead": {"demand": 0, "current_lot": 5},
    "bad": {"setup_cost": -1, "current_lot": 5},
}


def saved(tmp_path, items):
    rows = [{"item": k, "description": f"The {k} one"} | BASE | v for k, v in items.items()]
    pl.DataFrame(rows, infer_schema_length=None).write_csv(tmp_path / "items.csv")
    return tmp_path / "items.csv"


def workbook(run, tmp_path, items):
    run("plan", saved(tmp_path, items), "--output", tmp_path / "plan.xlsx")
    return openpyxl.load_workbook(tmp_path / "plan.xlsx")


def test_it_leads_with_the_cost_that_a_plan_can_change(run, tmp_path):
    text = run("plan", saved(tmp_path, ITEMS)).text
    assert text.startswith(
        "Setups, deliveries and stock cost 9,316 a year today. The new plans save 4,316 of that, "
        "or 46%. The top change gives 94% of the saving."
    )
    assert "Change 4 and keep 1" in text
    assert "1 item has no demand. Refused 1 item." in text


def test_the_workbook_opens_on_the_changes_and_reads_back(run, tmp_path):
    book = workbook(run, tmp_path, ITEMS)
    assert (book.sheetnames[0], book.active.title) == ("Plan", "Changes")
    assert [sheet.title for sheet in book if sheet.sheet_view.tabSelected] == ["Changes"]
    header, *rows = (row[:7] for row in book.active.iter_rows(min_row=3, values_only=True))
    assert "|".join(header) == "Item|Description|Today's lot|New lot|Deliveries|Saving|Reason"
    assert rows[0] == ("large", "The large one", 1000, 100, 0, pytest.approx(4050), "less stock")
    reasons = {row[0]: row[6] for row in rows}
    assert list(reasons) == ["large", "small", "edge", "broken", "new", "near", "bad", "dead"]
    assert [reasons[name] for name in ("small", "edge", "near")] == [
        "fewer setups", "less stock", "keep: within 1% of the best"
    ]  # fmt: skip
    assert reasons["broken"].startswith("today's plan breaks a limit")
    assert [row[3] for row in rows[-2:]] == [None, None]
    again = lotwise.plan_table(tmp_path / "plan.xlsx")
    assert again["lot_size"].to_list() == [100] * 6 + [0, None]


def test_a_lot_is_not_kept_if_the_machine_needs_the_change(run, tmp_path):
    # Ten setups fit in the 8,760 hours of a year, but not today's 10.5.
    tight = {"current_lot": 95, "setup_hours": 430, "machine": "M"}
    book = workbook(run, tmp_path, {"A": tight, "B": tight, "C": tight | {"machine": "N"}})
    reasons = {row[0]: row[6] for row in book.active.iter_rows(min_row=4, values_only=True)}
    assert reasons["A"] == "frees machine hours"
    assert reasons["C"].startswith("keep")


def test_every_overloaded_machine_is_counted_and_listed_worst_first(run, tmp_path):
    items = {
        f"{side}{k}": {"machine": f"M{k}", "setup_hours": 438 + 10 * k}
        for k in range(1, 22)
        for side in "ab"
    }
    ran = run("plan", saved(tmp_path, items))
    assert "21 machines are overloaded" in ran.text
    _, *rows = workbook(run, tmp_path, items)["Machines"].values
    assert [row[0] for row in rows] == [f"M{k}" for k in range(21, 0, -1)]
    assert rows[0][2] == pytest.approx(20 * 648 / 8760)
    assert ran.text.index("M21 ") < ran.text.index("M1 ")


def test_it_says_what_best_would_add(run, tmp_path):
    both = {"production_rate": 3000, "shipment_cost": 20, "buyer_holding_cost": 30}
    source = saved(tmp_path, {"A": both, "B": both | {"demand": 700}})
    costs = [lotwise.plan_table(source, policy=k)["total_cost"] for k in ("after-rework", "best")]
    more = (costs[0] - costs[1]).sum()
    assert f"would save {more:,.2f} a year" in run("plan", source, "--policy", "after-rework").text
    assert "would save" not in run("plan", source, "--policy", "best").text


def test_refusals_stand_below_the_answer_by_cause(run, tmp_path):
    bad = {f"x{k}": {"setup_cost": -1 - k} for k in range(40)}
    source = saved(tmp_path, ITEMS | bad | {"slow": {"production_rate": "10"}})
    said = " ".join(run("plan", source).err.split())
    assert "41 items were refused: bad (-1), x0 (-1), x1 (-2)" in said
    assert said.count("setup_cost is") == 1
    page = lotwise.report(source)
    assert page.index("The new plans save") < page.index("The large one") < page.index("Refused it")
    assert page.count("setup_cost is") == 1
