import numpy as np
import polars as pl
import pytest

from lotwise.cli.terms import COMMAND_LINE
from lotwise.commands.shared.causes import by_cause, named
from lotwise.notices import LIBRARY, Notice, worded
from lotwise.planning.reasons import Reasons
from lotwise.web.terms import PAGE

SLOW = Notice("slow", "{column} {value:#} is below {least:~}:", "use {@max_lot}.", column="min_lot")
ODD = Notice("odd", '"{value}" is odd.', value="{least} \0 a")


def some_reasons():
    reasons = Reasons()
    figures = {"value": np.array([1200.0, 5, 5]), "least": np.array([1 / 3, 1e7, 2])}
    reasons.add(np.array([4, 0, 2]), SLOW, **figures)
    reasons.extend(np.array([2, 3]), [ODD, ODD])
    return reasons


def test_rows_are_worded_with_their_own_figures_and_in_the_order_of_the_checks():
    rows, texts = some_reasons().worded(COMMAND_LINE)
    assert dict(zip(rows.tolist(), texts, strict=True)) == {
        0: "min_lot 5 is below 1e+07: use --max-lot.",
        2: 'min_lot 5 is below 2: use --max-lot. "{least} \0 a" is odd.',
        3: '"{least} \0 a" is odd.',
        4: "min_lot 1,200 is below 0.3333333: use --max-lot.",
    }


@pytest.mark.parametrize("front", [LIBRARY, COMMAND_LINE, PAGE])
def test_many_at_once_read_as_each_alone(front):
    reasons = some_reasons()
    reasons.add(np.array([0, 1]), ODD, value=np.array(["max_lot", "b"]))
    rows, texts = reasons.worded(front)
    assert texts == [worded(reasons[row], front) for row in range(5)]
    assert rows.tolist() == [0, 1, 2, 3, 4]


def test_figures_stay_with_their_rows_when_some_are_picked_and_moved():
    reasons = some_reasons().only(np.arange(5) > 2).moved(np.array([0, 0, 0, 30, 7]))
    assert {row: said[0].value for row, said in reasons.items()} == {7: 1200, 30: ODD.value}


def test_rows_have_one_cause_only_if_all_their_notices_are_alike():
    said = named(pl.Series(list("abcdef")), some_reasons(), np.arange(6))
    found = [([name for name, _ in each.first], each.size) for each in by_cause(said)]
    assert found == [(["a", "e"], 2), (["c"], 1), (["d"], 1)]
    assert some_reasons().first_kind_in(["odd"], 5).tolist() == [0, 0, 0, 1, 0]
