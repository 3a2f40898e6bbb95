"""Plants whose best plans were found by trying every choice, in lotwise's and in ERPs' shapes."""

import csv
import shlex
from itertools import groupby

import pytest

from tests.support.items import ROOT

FILES = ("plants/expected-plans.csv", "plants/expected-loads.csv", "structures/expected.csv")
CASES = [
    pytest.param(path.parent, arguments, list(rows), id=f"{path.stem}-{arguments.split()[1]}")
    for path in (ROOT / "tests/data" / name for name in FILES)
    for arguments, rows in groupby(
        csv.DictReader(path.read_text().splitlines()), lambda row: row.pop("arguments")
    )
]


@pytest.mark.parametrize(("folder", "arguments", "expected"), CASES)
def test_a_plant_gives_its_known_plan(folder, arguments, expected, run, monkeypatch):
    monkeypatch.chdir(folder)
    ran = run(*shlex.split(arguments), "--format", "json")
    assert ran.status == 0, ran.err
    key, digits = ("item", 6e-4) if "item" in expected[0] else ("machine", 6e-6)
    found = {row[key]: row for row in ran.rows}
    for row in expected:
        wanted = {k: v if k in (key, "lot_rule") else float(v) for k, v in row.items()}
        assert {k: found[row[key]][k] for k in row} == pytest.approx(wanted, abs=digits)
