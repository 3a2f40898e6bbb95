import csv
import json
import resource
import subprocess
import sys

import openpyxl
import pytest

import lotwise
from tests.support.items import PAPER, SAMPLES

NAMES = [
    "=1+1",
    "+A1",
    "-5",
    "@x",
    "'=y",
    "007",
    "<r>x</r>",
    "a\x1b[2Jb",
    "line\nbreak",
    "http://a.b",
]
KINDS = ["csv", "json", "parquet", "xlsx"]


@pytest.fixture
def awkward(tmp_path):
    rows = [
        PAPER | {"item": name, "status": "active", "=note": "=2", "total_cost": 1} for name in NAMES
    ]
    path = tmp_path / "items.json"
    path.write_text(json.dumps(rows))
    return path


@pytest.mark.parametrize("kind", KINDS)
def test_a_result_can_be_planned_again_with_nothing_lost(kind, awkward, run, tmp_path):
    first, second = tmp_path / f"first.{kind}", tmp_path / f"second.{kind}"
    assert (
        run("plan", awkward, "-o", first, "--policy", "ramp-up", "--current-lot", 900).status == 0
    )
    assert run("plan", first, "-o", second).status == 0
    again = lotwise.plan_table(second)
    assert again["item"].to_list() == NAMES
    assert again.columns == lotwise.plan_table(first).columns
    assert again.select("lot_size", "input_status", "=note").unique().rows() == [
        (2674, "active", "=2")
    ]


@pytest.mark.parametrize("kind", KINDS)
def test_refused_rows_stay_refused_for_the_same_reason(kind, run, tmp_path):
    assert run("plan", SAMPLES / "bad-rows.csv", "-o", tmp_path / f"plan.{kind}").status == 1
    before, after = map(lotwise.plan_table, (SAMPLES / "bad-rows.csv", tmp_path / f"plan.{kind}"))
    assert after["message"].equals(before["message"])


@pytest.mark.parametrize("kind", KINDS)
def test_a_result_keeps_the_history_and_the_calendar(kind, run, tmp_path):
    calendar = ("--hours-per-day", 16, "--days-per-year", 250)
    path = tmp_path / f"plan.{kind}"
    run(
        "plan",
        SAMPLES / "other-units.csv",
        *calendar,
        "--history",
        SAMPLES / "runs.csv",
        "-o",
        path,
    )
    row = lotwise.plan_table(path).row(0, named=True)
    assert (row["lot_size"], row["cycle_days"]) == (7859, pytest.approx(7859 / 36_000 * 250))


def test_text_is_no_formula_in_csv(awkward, run):
    header, *rows = csv.reader(
        run("plan", awkward, "--format", "csv").out.splitlines(keepends=True)
    )
    assert [row[0] for row in rows[:5]] == ["'=1+1", "'+A1", "-5", "'@x", "''=y"]
    assert not any(cell.startswith("=") for row in (header, *rows) for cell in row)


def test_the_workbook_is_fit_to_forward(run, tmp_path):
    run("plan", SAMPLES / "bad-rows.csv", "-o", tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    sheet = book["Plan"]
    assert (sheet.freeze_panes, sheet.auto_filter.ref[:3]) == ("B2", "A1:")
    assert (sheet["A11"].value, sheet["A11"].data_type) == ("=1+1", "s")
    assert (sheet["J1"].value, sheet["J2"].number_format) == ("total_cost", "#,##0.00")
    assert sheet["A3"].fill.fgColor.rgb != sheet["A2"].fill.fgColor.rgb
    assert "demand is missing" in sheet["C3"].value
    assert any("Defaults used" in row[0] for row in book["Assumptions"].values)


def test_the_input_is_never_overwritten(awkward, run, tmp_path):
    before = awkward.read_bytes()
    (tmp_path / "link.json").symlink_to(awkward)
    for target in (awkward, tmp_path / "link.json"):
        assert run("plan", awkward, "-o", target).status == 2
    assert run("template", awkward).status == 2
    assert awkward.read_bytes() == before


@pytest.mark.parametrize("kind", KINDS)
def test_a_full_disk_leaves_the_old_file_and_no_litter(kind, tmp_path):
    target = tmp_path / f"plan.{kind}"
    target.write_text("old")
    done = subprocess.run(
        [sys.executable, "-B", "-m", "lotwise", "plan", SAMPLES / "clean.csv", "-o", target],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (500, 500)),
        capture_output=True, text=True,
    )  # fmt: skip
    assert (done.returncode, target.read_text(), len(list(tmp_path.iterdir()))) == (2, "old", 1)
    assert "Cannot write" in done.stderr
    assert "Traceback" not in done.stderr


def test_a_locked_file_is_named(run, tmp_path, monkeypatch):
    def locked(*_):
        raise PermissionError(13, "Permission denied")

    monkeypatch.setattr("pathlib.Path.replace", locked)
    ran = run("plan", SAMPLES / "clean.csv", "-o", tmp_path / "plan.xlsx")
    assert (ran.status, list(tmp_path.iterdir())) == (2, [])
    assert "Close it" in ran.err


def test_a_machines_timetable_is_not_taken_for_a_template(run, tmp_path):
    run("machine", SAMPLES / "clean.csv", "--timetable", "-o", tmp_path / "runs.xlsx")
    run("template", tmp_path / "items.xlsx")
    assert openpyxl.load_workbook(tmp_path / "runs.xlsx").sheetnames == ["Plan", "Assumptions"]
    assert openpyxl.load_workbook(tmp_path / "items.xlsx").sheetnames == ["Items", "Help"]
