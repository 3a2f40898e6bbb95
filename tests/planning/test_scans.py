import numpy as np
import pytest

from lotwise.planning.scans import Scan


@pytest.mark.parametrize("gaps", [[], [0], [99], [100], [5, 499]])
def test_a_gap_is_found_in_any_row_and_does_not_spoil_the_range(gaps):
    values = np.full(500, 7.0)
    values[[300, 400]] = -np.inf, 9
    values[gaps] = np.nan
    scan = Scan(values)
    assert np.flatnonzero(~scan.filled).tolist() == gaps
    assert scan.bounds == (-np.inf, 9)
