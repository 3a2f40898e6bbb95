import json
import os
import pty
import signal
import subprocess
import sys

import pytest

from tests.support.items import FLAGS, POLICIES, ROOT, SAMPLES

LOTWISE = [sys.executable, "-m", "lotwise"]
ON_TABLES = ["plan", "schedule", "explain", "compare", "sweep", "simulate", "machine"]


def test_the_demo_reproduces_the_paper(run):
    text = run("demo").text
    for words in (
        "n* = 2.44",
        "2,265 3 470,159",
        "2,562 4 470,200",
        "17,458",
        "13.41%",
        "474,199",
    ):
        assert words in text


def test_one_item_leads_with_the_decision_and_names_the_papers_answer(run):
    ran = run("plan", *FLAGS)
    assert ran.text.startswith("Make 2,176 units every 234 days, and send them in 3 deliveries.")
    assert "The paper's formula gives 2,265 units in 3 deliveries at 470,159:" in ran.text
    assert ran.err.count("scrap_share = 0") == 1


def test_the_lot_may_stray_as_far_as_the_plan_says(run):
    assert "from 1,890 to 2,506" in run("plan", *FLAGS).text
    fixed = (*FLAGS, "--deliveries", 3, "--format", "json", "--lot-size")
    costs = [run("plan", *fixed, lot).rows[0]["total_cost"] for lot in (1889, 1890, 2506, 2507)]
    ceiling = 474_198.93 + 0.01 * (474_198.93 - 370_940)
    assert [cost <= ceiling for cost in costs] == [False, True, True, False]


@pytest.mark.parametrize(
    "more",
    [(), ("--policy", "ramp-up", "--current-lot", 900, "--transit-days", 2), ("--max-lot", -1)],
)
def test_flags_give_the_same_json_as_a_file(more, run, tmp_path):
    run("plan", *FLAGS, *more, "-o", tmp_path / "plan.json")
    (quick,), (full,) = (
        run("plan", *FLAGS, *more, "--format", "json").rows,
        json.loads((tmp_path / "plan.json").read_text()),
    )
    assert list(quick.items()) == list(full.items())


def test_one_item_from_flags_loads_no_heavy_library():
    words = [sys.executable, "-X", "importtime", *LOTWISE[1:], "plan", *map(str, FLAGS)]
    loaded = subprocess.run(words, capture_output=True, text=True, check=True).stderr
    assert "numpy" in loaded
    assert not any(name in loaded for name in ("scipy.", "altair", "fastapi"))


@pytest.mark.parametrize("command", ON_TABLES)
def test_every_command_does_the_good_rows_and_names_the_bad(command, run):
    ran = run(command, SAMPLES / "bad-rows.csv")
    assert ran.status == 1
    assert "=1+1" in ran.out
    assert 'Item text: setup_cost is "tbd"' in ran.err
    assert max(map(len, ran.out.splitlines())) <= 80
    rows = run(command, SAMPLES / "bad-rows.csv", "--format", "json").rows
    assert len({row["item"] for row in rows}) == 10


@pytest.mark.parametrize("command", [*ON_TABLES, "report"])
def test_a_table_with_no_good_row_is_still_answered(command, run):
    ran = run(command, SAMPLES / "clean.csv", "--demand", "-1e3")
    assert (ran.status, ran.err.count("demand is -1,000")) == (1, 1)
    assert "5 items were refused" in ran.err


def test_a_catalogue_lists_the_largest_savings_first_within_80_columns(run):
    ran = run("plan", ROOT / "examples/items.csv", "--policy", "best", "--safety-stock", 5)
    rows = run("plan", ROOT / "examples/items.csv", "--policy", "best", "--format", "json").rows
    ranked = [row["item"] for row in sorted(rows, key=lambda row: -row["saving"])]
    assert sorted(ranked, key=ran.out.index) == ranked
    assert f"{sum(row['saving'] for row in rows):,.0f}" in ran.out
    assert max(map(len, ran.out.splitlines())) <= 80


def test_a_schedule_on_dates(run):
    rows = run(
        "schedule",
        *FLAGS,
        "--start",
        "2027-01-04",
        "--cycles",
        2,
        "--at-defect-rate",
        "30%",
        "--format",
        "json",
    ).rows
    assert [row["date"] for row in rows if row["event"] == "start run"] == [
        "2027-01-04",
        "2027-08-25",
    ]
    ended = next(row for row in rows if row["event"] == "end rework")
    assert ended["day"] == pytest.approx(365 * 2176 * (1 / 60_000 + 0.3 / 2200))
    assert sum(row["quantity"] for row in rows if row["event"] == "deliver") == 2 * 2176


def test_explain_follows_the_paper(run):
    text = run("explain", *FLAGS, "--as-published").text
    for words in (
        "a1 =",
        "= 370,940",
        "= 14,790,000",
        "= 82,790,000",
        "= 2.4376",
        "470,159.02 winner",
        "470,200.35",
    ):
        assert words in text
    assert "A limit changes the answer: max_lot" in run("explain", *FLAGS, "--max-lot", 900).text


@pytest.mark.parametrize("policy", POLICIES)
@pytest.mark.parametrize(
    "more",
    [
        (),
        ("--scrap-share", 0.5),
        ("--shipment-cost", 0),
        ("--buyer-holding-cost", 5),
        ("--setup-cost", 0),
        ("--defect-max", 0),
    ],
)
def test_explain_ends_at_the_plans_cost(policy, more, run):
    words = (*FLAGS, "--policy", policy, *more)
    cost = run("plan", *words, "--format", "json").rows[0]["total_cost"]
    text = run("explain", *words).text
    assert text.endswith(f"{cost:,.2f}")
    assert "nan" not in text


@pytest.mark.parametrize(
    ("words", "hint"),
    [
        (["plan"], "Missing: demand"),
        (["plan", "nothing.csv"], "Cannot read nothing.csv"),
        (["plan", *FLAGS, "--demand", "many"], "demand is 'many'"),
        (["plan", *FLAGS, "--demand", "3,400"], "--decimal"),
        (["plan", *FLAGS, "--demand", "nan"], "demand is 'nan'"),
        (["plan", *FLAGS, "--default", "costs"], "COLUMN=VALUE"),
        (["plan", *FLAGS, "--output", "plan.doc"], ".xlsx"),
        (["plan", *FLAGS, "--chart", "plan.gif"], ".png"),
        (["plan", *FLAGS, "--fill-rate", 0.9, "--safety-stock", 5], "not both"),
        (["plan", SAMPLES / "clean.csv", "--item", "417"], "000417"),
        (["plan", SAMPLES / "clean.csv", "--map", "Menge=demand"], "Menge"),
        (["schedule", *FLAGS, "--start", "1/2/2027"], "YYYY-MM-DD"),
        (["schedule", *FLAGS, "--cycles", 10**9], "limit"),
        (["sweep", *FLAGS, "--vary", "demand=1:2:0"], "FROM:TO:POINTS"),
        (["sweep", *FLAGS, "--vary", "demand=1:2:9999", "--vary", "unit_cost=1:2:9999"], "limit"),
        (["plan", "--lot"], "--help"),
    ],
)
def test_a_call_that_is_not_understood_exits_with_2(words, hint, run):
    ran = run(*words)
    assert (ran.status, ran.out) == (2, "")
    assert hint in ran.err


@pytest.mark.parametrize("command", [*ON_TABLES, "report", "serve", "demo", "template", "init"])
def test_help_has_examples(command, run):
    assert f"examples:\n  lotwise {command}" in run(command, "--help").out


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_the_template_plans_as_the_papers_example(kind, run, tmp_path):
    run("template", tmp_path / f"items.{kind}")
    assert "474,199 a year" in run("plan", tmp_path / f"items.{kind}").text


def test_names_do_nothing_to_a_terminal(run, tmp_path):
    path = tmp_path / "items.csv"
    text = (SAMPLES / "bad-rows.csv").read_text()
    path.write_text(text.replace("fine", "[red]\x1b[2J").replace("slow line", "\x1b]0;x\x07"))
    ran = run("plan", path)
    assert "[red]?[2J" in ran.out
    assert "\x1b" not in ran.out + ran.err


@pytest.mark.parametrize("kind", ["table", "csv", "json"])
def test_a_closed_pipe_ends_quietly(kind):
    reader, writer = os.pipe()
    os.close(reader)
    with (SAMPLES / "clean.csv").open() as source:
        done = subprocess.run(
            [*LOTWISE, "plan", "-", "--format", kind],
            stdin=source,
            stdout=writer,
            stderr=subprocess.PIPE,
            text=True,
        )
    os.close(writer)
    assert done.returncode == 0, done.stderr
    assert done.stderr.strip().endswith("policy = early-first")


def test_long_work_shows_progress_at_a_terminal_and_stops_on_ctrl_c():
    ours, theirs = pty.openpty()
    words = [*LOTWISE, "simulate", *map(str, FLAGS), "--demand-sd", "300", "--cycles", "9000000"]
    with subprocess.Popen(
        words, stderr=theirs, env=os.environ | {"TERM": "xterm"},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:  # fmt: skip
        os.close(theirs)
        seen = b""
        while b"Simulating" not in seen:
            seen += os.read(ours, 4096)
        process.send_signal(signal.SIGINT)
        while b"Stopped." not in seen:
            seen += os.read(ours, 4096)
    os.close(ours)
    assert process.returncode == 130
    assert b"Traceback" not in seen
