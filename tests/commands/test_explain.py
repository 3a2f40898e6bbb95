import csv
import shlex

import lotwise
from tests.intake.test_shapes import EXPECTED, SHAPES


def test_it_shows_the_rows_and_the_sums_behind_the_inputs(run, monkeypatch):
    monkeypatch.chdir(SHAPES)
    text = run("explain", *shlex.split(EXPECTED["arguments"][-1]), "--item", "00004243").text
    with (SHAPES / "four-exports.sales.csv").open() as stream:
        lines = [(k, row) for k, row in enumerate(csv.reader(stream), 1) if row[1] == "00004243"]
    total = sum(int(row[2]) for _, row in lines)
    january = sum(int(row[2]) for _, row in lines if row[0] < "2026-02")
    for words in (
        f"{total:,} × 365 / 365 = {total:,}",
        f"2026-01 {january:,} {lines[0][0]}, {lines[1][0]},",
        '"Cycle time (s)" in row 2 of four-exports.routings.xlsx is 51',
        "250 days × 8 hours × 3,600 / 51 seconds = 141,176.5",
        "105 / 60 = 1.75 (hours). So it is 1.75 hours × 95 = 166.25",
        "four-exports.runs.csv has 24 runs",
    ):
        assert words in text


def test_the_library_shows_them_too_but_not_for_plain_inputs():
    assert "1,000 × 12 = 12,000" in lotwise.explain(
        SHAPES / "mapped-units.csv", map={"Usage 1M": "demand per month"}, item="Valve"
    )
    assert "Where the inputs" not in lotwise.explain(SHAPES / "log-by-reason.csv")
