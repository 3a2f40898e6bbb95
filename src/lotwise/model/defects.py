"""How the defect rate x varies from run to run.

The cost needs only five numbers from a distribution: see `Moments`. The simulator draws from it.
"""

from dataclasses import dataclass

import numpy as np

from lotwise.model.arrays import Floats, Ints, has_gaps


@dataclass(frozen=True)
class Moments:
    """The two ends of x, and E[x], E[x²] and E[1/(1 − x)]."""

    low: Floats
    high: Floats
    mean: Floats
    square: Floats
    inverse: Floats


def range_moments(low: Floats, high: Floats, mode: Floats) -> Moments:
    """Moments of a triangular rate; uniform where mode is NaN, fixed where the ends meet."""
    width = high - low
    mean = (low + high) / 2
    variance = width * width / 12
    inverse = np.log1p(width / (1 - high)) / width
    if has_gaps(inverse):
        inverse = np.where(width > 0, inverse, 1 / (1 - high))
    if not np.isnan(mode).all():
        peaked = (width > 0) & ~np.isnan(mode)
        rise, fall = mode - low, high - mode
        mean = np.where(peaked, (low + high + mode) / 3, mean)
        variance = np.where(peaked, (width * width - rise * fall) / 18, variance)
        sides = rise * _wedge_inverse(1 - low, -rise) + fall * _wedge_inverse(1 - high, fall)
        inverse = np.where(peaked, sides / width, inverse)
    return Moments(low, high, mean, variance + mean * mean, inverse)


def _wedge_inverse(tip: Floats, width: Floats) -> Floats:
    """E[1/y] for a density that grows evenly from nothing at `tip` to `tip + width`."""
    z = width / tip
    # The closed form cancels to noise for a narrow wedge, where its series is exact.
    series = np.polyval([(-1) ** k / (k + 2) for k in range(7, -1, -1)], z)
    return 2 / tip * np.where(np.abs(z) < 0.01, series, (z - np.log1p(z)) / (z * z))


@dataclass(frozen=True)
class Uniform:
    """Every defect rate from `low` to `high` is as likely as any other."""

    low: float
    high: float

    def quantile(self, chance: Floats) -> Floats:
        return self.low + (self.high - self.low) * chance


@dataclass(frozen=True)
class Triangular:
    """Defect rates from `low` to `high`, with `mode` the likeliest."""

    low: float
    mode: float
    high: float

    def quantile(self, chance: Floats) -> Floats:
        width = self.high - self.low
        rising = self.low + np.sqrt(chance * width * (self.mode - self.low))
        falling = self.high - np.sqrt((1 - chance) * width * (self.high - self.mode))
        return np.where(chance * width < self.mode - self.low, rising, falling)


def run_moments(x: Floats, weights: Floats, starts: Ints) -> Moments:
    """Moments of weighed runs. Each item's runs begin at one of the `starts`."""
    total = np.add.reduceat(weights, starts)
    means = (np.add.reduceat(weights * each, starts) / total for each in (x, x * x, 1 / (1 - x)))
    return Moments(np.minimum.reduceat(x, starts), np.maximum.reduceat(x, starts), *means)
