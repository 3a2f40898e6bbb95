"""Each shape that plants keep their data in gives the plans of `expected.csv`."""

import shlex

import polars as pl
import pytest

from tests.support.items import ROOT

SHAPES = ROOT / "tests/data/shapes"
EXPECTED = pl.read_csv(SHAPES / "expected.csv", schema_overrides={"item": pl.String})
every_shape = pytest.mark.parametrize(
    "arguments", EXPECTED["arguments"].unique(maintain_order=True), ids=lambda text: text.split()[0]
)


def assert_planned(ran, arguments):
    assert ran.status == 0, ran.err
    found = [
        (row["item"], row["lot_size"], row["deliveries"], round(row["total_cost"], 3))
        for row in ran.rows
    ]
    assert found == EXPECTED.filter(arguments=arguments).drop("arguments").rows()


@every_shape
def test_a_shape_gives_its_plans(arguments, run, monkeypatch):
    monkeypatch.chdir(SHAPES)
    ran = run("plan", *shlex.split(arguments), "--format", "json")
    assert_planned(ran, arguments)
    assert max(map(len, ran.err.splitlines())) <= 80


@every_shape
@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_its_result_gives_the_same_plans_with_no_other_file_or_flag(
    arguments, kind, run, monkeypatch, tmp_path
):
    monkeypatch.chdir(SHAPES)
    run("plan", *shlex.split(arguments), "-o", tmp_path / f"plan.{kind}")
    assert_planned(run("plan", tmp_path / f"plan.{kind}", "--format", "json"), arguments)
