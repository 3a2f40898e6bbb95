import numpy as np
import pandas as pd
import polars as pl
import pytest

import lotwise
from lotwise.commands.shared.results import number_column
from tests.support.items import PAPER


@pytest.mark.parametrize(
    "values, kind, cells",
    [
        ([3, 2**53], pl.Int64, [3, 2**53]),
        ([3, np.nan, 0], pl.Int64, [3, None, 0]),
        ([3, np.inf, 1e30], pl.Int64, [3, None, None]),
        ([3, np.nan, 2.5], pl.Float64, [3, None, 2.5]),
        ([], pl.Int64, []),
    ],
)
def test_lots_are_integers_if_they_can_be(values, kind, cells):
    column = number_column("lot_size", np.array(values, float))
    assert (column.dtype, column.to_list()) == (kind, cells)


@pytest.mark.parametrize(
    "header, cells, options, column, shown",
    [
        ("defect_max", [0.3, None, 0.1], {}, "defect_max", [0.3, None, 0.1]),
        ("defect_max", [2, None, 30], {}, "defect_max", [0.02, None, 0.3]),
        ("defect_max %", [0.5, None, 30], {}, "defect_max", [0.005, None, 0.3]),
        ("max_lot", [0, None, 900], {}, "max_lot", [None, None, 900]),
        ("max_lot", [800, None, 900], {"max_lot": 50}, "max_lot", [50, 50, 50]),
        ("max_lot", [8, None, 9], {"defaults": {"max_lot": 5}}, "max_lot", [8, 5, 9]),
        ("max_lot", [800, None, 900], {"item": "3"}, "max_lot", [900]),
        ("setup (min)", [30, None, 90], {"hours_per_day": 8}, "setup_hours", [0.5, None, 1.5]),
        ("max_lot", [8, None, float("nan")], {}, "max_lot", ["8.0", None, "NaN"]),
    ],
)
def test_a_frames_column_is_shown_as_it_was_planned(header, cells, options, column, shown):
    others = {name: value for name, value in PAPER.items() if name != column}
    frame = pl.Series(header, cells, pl.Float64).to_frame().with_columns(**others)
    assert lotwise.plan_table(frame, **options)[column].to_list() == shown


def test_a_result_keeps_its_inputs_when_the_pandas_frame_is_edited():
    frame = pd.DataFrame([PAPER] * 2, dtype=float).assign(max_lot=[900, None])
    result = lotwise.plan_table(frame)
    frame.loc[0, "setup_cost"] = frame.loc[0, "max_lot"] = 1.0
    assert result.select("setup_cost", "max_lot").row(0) == (20_000, 900)
