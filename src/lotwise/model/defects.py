"""How the defect rate x varies from run to run.

The cost needs only a few numbers from a distribution: see `Moments`. The simulator draws from it.
"""

from dataclasses import dataclass

import numpy as np

from lotwise.model.arrays import EMPTY, ZERO, Floats, Ints, fill, take


@dataclass(frozen=True)
class Moments:
    """What the cost needs of the defect rate x: its two ends, E[x], E[x²] and E[1/(1 − x)].

    Where a plan covers only a share of the runs, these are of min(x, x̄). `whole_mean` is the mean
    of all runs as they are.
    """

    low: Floats
    high: Floats
    mean: Floats
    square: Floats
    inverse: Floats
    whole_mean: Floats

    @classmethod
    def fixed(cls, x: Floats) -> "Moments":
        """The moments of a rate that is the same in every run."""
        return cls(x, x, x, x * x, 1 / (1 - x), x)

    @property
    def means(self) -> tuple[Floats, Floats, Floats]:
        return self.mean, self.square, self.inverse


def range_moments(low: Floats, high: Floats, mode: Floats) -> Moments:
    """Moments of a triangular rate; uniform where mode is NaN, fixed where the ends meet."""
    shape = np.broadcast_shapes(low.shape, high.shape, mode.shape)
    first, last, peak = (np.broadcast_to(values, shape).ravel() for values in (low, high, mode))
    is_wide, is_flat, middle = last > first, np.isnan(peak), (first + last) * 0.5
    means = Moments.fixed(middle).means
    for kind, means_of, *ends in (
        (is_flat, _uniform_means, first, last),
        (~is_flat, _triangular_means, first, last, peak),
    ):
        if (rows := np.flatnonzero(is_wide & kind)).size:
            kind_means = means_of(*(end.take(rows) for end in ends))
            for kept, new in zip(means, kind_means, strict=True):
                kept[rows] = new
    mean, square, inverse = (values.reshape(shape) for values in means)
    return Moments(low, high, mean, square, inverse, mean)


def _uniform_means(low: Floats, high: Floats) -> tuple[Floats, ...]:
    mean, width = (low + high) * 0.5, high - low
    return mean, mean * mean + width * width / 12, np.log1p(width / (1 - high)) / width


def _triangular_means(low: Floats, high: Floats, mode: Floats) -> tuple[Floats, ...]:
    mean, rise, fall = (low + mode + high) / 3, mode - low, high - mode
    variance = (rise * rise + rise * fall + fall * fall) / 18
    sides = rise * _wedge_inverse(1 - low, -rise) + fall * _wedge_inverse(1 - high, fall)
    return mean, mean * mean + variance, sides / (rise + fall)


def covered_range(low: Floats, high: Floats, mode: Floats, cover: Floats) -> Moments:
    """Moments of a range, with the runs beyond `cover` taken at the worst covered rate."""
    whole, top = range_moments(low, high, mode), range_quantile(low, high, mode, cover)
    # Below the cut lie a rising wedge, a block and a falling wedge. A uniform range is all block.
    peak, width = np.minimum(fill(mode, low), top), high - low
    rising = np.where(peak > low, (peak - low) ** 2 / (width * (mode - low)), 0)
    block = np.where(top > mode, 2 * (high - top) * (top - mode) / (width * (high - mode)), 0)
    block = np.where(np.isnan(mode), cover, block)
    pieces = (
        (rising, range_moments(low, peak, peak)),
        (block, range_moments(peak, top, EMPTY)),
        (cover - rising - block, range_moments(peak, top, peak)),
        (1 - cover, Moments.fixed(top)),
    )
    means = (sum((weight * piece.means[k] for weight, piece in pieces), ZERO) for k in range(3))
    mean, square, inverse = means
    return Moments(low, top, mean, square, inverse, whole.mean)


def range_quantile(low: Floats, high: Floats, mode: Floats, chance: Floats) -> Floats:
    """The defect rate that this share of a range's runs does not exceed."""
    width = high - low
    rising = low + np.sqrt(chance * width * (mode - low))
    falling = high - np.sqrt((1 - chance) * width * (high - mode))
    peaked = np.where(chance * width < mode - low, rising, falling)
    return fill(peaked, high - width * (1 - chance))


def _wedge_inverse(tip: Floats, width: Floats) -> Floats:
    """E[1/y] for a density that grows evenly from nothing at `tip` to `tip + width`."""
    z = width / tip
    # The closed form cancels to noise for a narrow wedge, where its series is exact.
    value, narrow = (z - np.log1p(z)) / (z * z), np.flatnonzero(np.abs(z) < 0.01)
    value[narrow] = np.polyval([(-1) ** k / (k + 2) for k in range(7, -1, -1)], z[narrow])
    return np.asarray(2 / tip * value)


@dataclass(frozen=True)
class Uniform:
    """A defect rate that is equally likely anywhere in a range.

    Attributes:
        low: The defect rate of the best run, as a share of the lot.
        high: That of the worst run, below 1.
    """

    low: float
    high: float

    def quantile(self, chance: Floats) -> Floats:
        return range_quantile(np.array(self.low), np.array(self.high), EMPTY, chance)


@dataclass(frozen=True)
class Triangular:
    """A defect rate in a range, whose likelihood rises to a peak and falls again.

    Attributes:
        low: The defect rate of the best run, as a share of the lot.
        mode: The likeliest rate.
        high: That of the worst run, below 1.
    """

    low: float
    mode: float
    high: float

    def quantile(self, chance: Floats) -> Floats:
        return range_quantile(np.array(self.low), np.array(self.high), np.array(self.mode), chance)


def run_moments(x: Floats, weights: Floats, starts: Ints, cover: Floats) -> Moments:
    """Moments of weighed runs. Each item's runs begin at one of the `starts`.

    x̄ is the least rate whose runs, with all better ones, weigh at least `cover`.
    """
    item = np.repeat(np.arange(len(starts)), np.diff(starts, append=len(x)))
    weights = weights / np.add.reduceat(weights, starts)[item]
    whole_mean = np.add.reduceat(weights * x, starts)
    if (cover < 1).any():
        order = np.argsort(x + 2 * item)
        x, weights = x[order], weights[order]
        better = np.cumsum(weights) - weights
        better -= better[starts][item]
        enough = np.where(cover < 1, cover - 1e-9, 2)
        top = np.maximum.reduceat(x * (better < take(enough, item)), starts)
        x = np.minimum(x, np.maximum(top, x[starts])[item])
    with np.errstate(divide="ignore"):  # A run may have failed wholly.
        mean, square, inverse = (
            np.add.reduceat(weights * f, starts) for f in Moments.fixed(x).means
        )
    low, high = np.minimum.reduceat(x, starts), np.maximum.reduceat(x, starts)
    return Moments(low, high, mean, square, inverse, whole_mean)
