"""An item's cost against its lot, where breaks or several buyers leave no short list of curves.

The item is planned at many lots. Between two of them its cost is taken as A/Q + B·Q through both,
and a stretch is halved for as long as that misses the cost in its middle.
"""

from collections.abc import Callable

import numpy as np

from lotwise.model.arrays import Floats, Ints

_FIRST_POINTS, _NARROWEST, _MISS = 48, 1 + 1e-6, 3e-4

Cost = Callable[[Ints, Floats], Floats]  # Of some items at some lots. NaN where none is allowed.


def sampled(cost: Cost, low: Floats, high: Floats, steps: Floats) -> list[Floats]:
    """Each item's pieces, as rows of start, end, A and B. `steps` are where its cost may drop."""
    grid = np.geomspace(low, np.maximum(high, low * _NARROWEST), _FIRST_POINTS)
    steps = np.vstack([steps * (1 - 4e-12), steps / _NARROWEST])
    lots = np.sort(np.vstack([grid, np.clip(steps, grid[0], grid[-1])]), axis=0).T
    items = np.repeat(np.arange(low.size), lots.shape[1])
    points = np.array([items, lots.ravel(), cost(items, lots.ravel())])
    is_stretch = (np.diff(items) == 0) & (np.diff(points[1]) > 0)
    left, right, done = points[:, :-1][:, is_stretch], points[:, 1:][:, is_stretch], []
    while left.size:
        lot = np.sqrt(left[1] * right[1])
        middle = np.array([left[0], lot, cost(left[0].astype(int), lot)])
        falling, rising = _through(left, right)
        fits = np.abs(falling / lot + rising * lot - middle[2]) <= _MISS * middle[2]
        is_step = ~fits & (right[1] <= left[1] * _NARROWEST * (1 + 1e-9))
        falling, rising = np.where(
            is_step, [np.fmax(left[2], right[2]) * lot, 0 * lot], [falling, rising]
        )
        is_known = ~np.isnan(left[2] + right[2])
        done.append(
            np.array([*left[:2], right[1], falling, rising])[:, (fits | is_step) & is_known]
        )
        split = ~fits & ~is_step & ~np.isnan(np.fmax.reduce([left[2], middle[2], right[2]]))
        left, right = (np.hstack([one[:, split], middle[:, split]]) for one in (left, right))
        right = np.roll(right, split.sum(), axis=1)
    pieces = np.hstack(done)
    pieces = pieces[:, np.lexsort((pieces[1], pieces[0]))]
    return np.split(pieces[1:], np.searchsorted(pieces[0], np.arange(1, low.size)), axis=1)


def _through(left: Floats, right: Floats) -> tuple[Floats, Floats]:
    """A and B of the curve A/Q + B·Q through two points."""
    (_, q, f), (_, r, g) = left, right
    rising = (g * r - f * q) / (r * r - q * q)
    return (f - rising * q) * q, rising
