import numpy as np
import pytest

from lotwise.model.arrays import fill, present


@pytest.mark.parametrize("stand_in", [7.0, np.array([7.0, 8]), np.array([[7.0, 8], [9, 10]]).T])
def test_gaps_are_filled_from_the_same_place(stand_in):
    for values in (np.array([np.nan, 2]), np.array([[1, np.nan], [np.nan, 4]]).T):
        expected = np.where(np.isnan(values), stand_in, values)
        assert fill(values, stand_in).tolist() == expected.tolist()
        assert np.isnan(values).any()


def test_only_none_is_not_present():
    table = np.array([[None, 0, ""], [False, None, np.nan]], object)
    assert present(table).tolist() == [[False, True, True], [True, False, True]]
    assert present(table.T[::2]).tolist() == [[False, True], [True, True]]
    assert present(np.broadcast_to(table[0, :1], 3)).tolist() == [False] * 3
    assert (present(np.array(None)), present(np.array(0, object))) == (False, True)
