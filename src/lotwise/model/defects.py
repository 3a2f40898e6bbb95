"""How the defect rate x varies from run to run.

The cost needs only five numbers from a distribution: see `Moments`. The simulator draws from it.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np

from lotwise.errors import RefusedError
from lotwise.model.arrays import Floats, has_gaps

_NEARLY_ALL = 1 - 1e-12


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


@dataclass(frozen=True, init=False)
class History:
    """The defect rates of past runs, each as likely as any other."""

    rates: tuple[float, ...]

    def __init__(self, rates: Iterable[float]) -> None:
        object.__setattr__(self, "rates", tuple(rates))
        bad = [rate for rate in self.rates if not (isinstance(rate, Real) and 0 <= rate < 1)]
        if bad or not self.rates:
            raise RefusedError(
                f"defect_history has {repr(bad[0]) if bad else 'no runs'}: "
                "give each run's defect rate as a share from 0 to below 1."
            )

    @classmethod
    def from_text(cls, text: str) -> "History":
        try:
            rates = [float(word) for word in text.split()]
        except ValueError:
            raise RefusedError(
                f'defect_history is "{text[:60]}": give shares, as in "0.02 0.05".'
            ) from None
        return cls(rates)

    @cached_property
    def moments(self) -> tuple[float, ...]:
        x = np.array(self.rates)
        return x.min(), x.max(), x.mean(), (x * x).mean(), (1 / (1 - x)).mean()

    def quantile(self, chance: Floats) -> Floats:
        return np.take(np.sort(self.rates), (chance * len(self.rates)).astype(int))

    def scaled(self, factor: float) -> "History":
        return History(min(rate * factor, _NEARLY_ALL) for rate in self.rates)


class FromScipy:
    """A bounded SciPy distribution, in either of SciPy's interfaces."""

    def __init__(self, distribution: Any, factor: float = 1) -> None:
        self._distribution, self._factor = distribution, factor
        try:
            self._quantile = getattr(distribution, "ppf", None) or distribution.icdf
            low, high = map(float, distribution.support())
        except (AttributeError, TypeError):
            raise RefusedError(
                f"defects is {distribution!r}: give a number, Uniform, Triangular, History "
                "or a SciPy distribution with its parameters."
            ) from None
        if not 0 <= low <= high < 1:
            raise RefusedError(
                f"defects ranges from {low:g} to {high:g}: the plan covers the worst run, so "
                "bound the distribution within 0 to below 1, as in beta(2, 5, scale=0.3)."
            )
        if hasattr(distribution, "xk"):
            x, weights = distribution.xk, distribution.pk
        else:
            # Integrating over chances, not rates, cannot miss a narrow peak. The cosine
            # crowds the points at both ends, where a quantile is steep.
            edges = (1 - np.cos(np.linspace(0, np.pi, 4097))) / 2
            nodes, rule = np.polynomial.legendre.leggauss(3)
            half = np.diff(edges)[:, None] / 2
            x = self._quantile((edges[:-1, None] + half * (1 + nodes)).ravel())
            weights = (half * rule).ravel()
        low, high, x = (np.minimum(rate * factor, _NEARLY_ALL) for rate in (low, high, x))
        self.moments = (low, high, weights @ x, weights @ (x * x), weights @ (1 / (1 - x)))

    def quantile(self, chance: Floats) -> Floats:
        return np.asarray(self._factor * self._quantile(chance))

    def scaled(self, factor: float) -> "FromScipy":
        return FromScipy(self._distribution, self._factor * factor)
