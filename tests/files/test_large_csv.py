"""A large CSV takes a short cut, which must read what the long way reads."""

import pytest

import lotwise
from lotwise.files.read import delimited

pytestmark = pytest.mark.slow

HEADER = "item;description;demand;production_rate;setup_cost;holding_cost;min_lot\n"
ROWS = "".join(f"P{k};Pin no. {k};{1000 + k};9000;100,5;2,25;\n" for k in range(400))


def outcome(text, caplog):
    caplog.clear()
    caplog.set_level("INFO")
    rows = lotwise.plan_table(text.encode(), policy="continuous")
    return rows.drop("message").rows(), rows["message"].to_list(), "".join(sorted(caplog.messages))


@pytest.mark.parametrize("mark", [",", "."])
@pytest.mark.parametrize("first", ["", "A;;1000;9000;tbd;2,25;\n", "A;;1000;9000;1.000,5;2,25;\n"])
@pytest.mark.parametrize(
    "last", ["", "Z;;2.000;9000;100;2,25;\n", "Z;;2000;9000;100;2,25\n", "Z;;2000;9000;n/a;2;\n"]
)
def test_it_gives_the_same_plans_and_notices(monkeypatch, caplog, mark, first, last):
    text = HEADER + first + ROWS + last
    text = text if mark == "," else text.translate(str.maketrans(",.", ".,"))
    expected = outcome(text, caplog)
    monkeypatch.setattr(delimited, "_LARGE", len(text) - 5)
    assert outcome(text, caplog) == expected
    assert ("fewer cells" in expected[2]) == last.endswith("25\n")
    assert "2.000" not in last or 2000 in expected[0][-1]
