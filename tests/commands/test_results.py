import numpy as np
import polars as pl
import pytest

from lotwise.commands.shared.results import number_column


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
