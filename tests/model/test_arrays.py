from functools import reduce
from itertools import product

import numpy as np
import pytest

from lotwise.model.arrays import all_of, any_of, fill, present, product_of, total_of

NUMBERS = [0.0, 1.0, 2.5, [1.0, 0.0, 3.0], [[2.0], [5.0]], [[1.0, 2.0, 3.0], [4.0, 5.0, 6.0]]]
MASKS = [True, False, [True, False, True], [False, False, True], [[True], [False]]]


@pytest.mark.parametrize(
    "quick, plain, values",
    [
        (lambda *terms: total_of(terms), np.add, NUMBERS),
        (product_of, np.multiply, NUMBERS),
        (all_of, np.logical_and, MASKS),
        (any_of, np.logical_or, MASKS),
    ],
)
def test_a_short_cut_gives_what_numpy_does_and_leaves_its_arrays_alone(quick, plain, values):
    for chosen in product(values, repeat=3):
        arrays = [np.array(each) for each in chosen]
        assert np.all(quick(*arrays) == reduce(plain, map(np.array, chosen)))
        assert [each.tolist() for each in arrays] == list(chosen)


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
