"""Each file whose rows do not all mean the same gives the values of `expected.csv`."""

import csv
import shlex

import pytest

from tests.support.items import ROOT

MEANINGS = ROOT / "tests/data/meanings"
EXPECTED = list(csv.reader((MEANINGS / "expected.csv").read_text().splitlines()))[1:]


@pytest.mark.parametrize(("arguments", "field", "values"), EXPECTED)
def test_a_file_gives_its_values(arguments, field, values, run, monkeypatch):
    monkeypatch.chdir(MEANINGS)
    ran = run(*shlex.split(arguments), "--format", "json")
    assert ran.status == 0, ran.err
    expected = values.split() if field == "period" else list(map(float, values.split()))
    assert [row[field] for row in ran.rows] == pytest.approx(expected)


def test_the_filter_that_an_error_offers_gives_the_right_answer(run, monkeypatch):
    monkeypatch.chdir(MEANINGS)
    call = shlex.split("plan one-item.csv --sales coded-ledger.csv --from 2026-01 --to 2026-12")
    ran = run(*call)
    assert (ran.status, "W (800), S (200)" in ran.err) == (2, True)
    remedy = shlex.split(ran.err[ran.err.index("--where") :].strip().rstrip("."))
    assert run(*call, *remedy, "--format", "json").rows[0]["demand"] == 200
