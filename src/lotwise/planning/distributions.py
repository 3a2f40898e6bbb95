"""The distributions of the defect rate that no columns of numbers can express."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np

from lotwise.errors import RefusedError
from lotwise.model.arrays import Floats
from lotwise.notices import Notice

_NEARLY_ALL = 1 - 1e-12


@dataclass(frozen=True, init=False)
class History:
    """The defect rates of past runs, each as likely as any other."""

    rates: tuple[float, ...]

    def __init__(self, rates: Iterable[float]) -> None:
        object.__setattr__(self, "rates", tuple(rates))
        bad = [rate for rate in self.rates if not (isinstance(rate, Real) and 0 <= rate < 1)]
        if bad or not self.rates:
            raise RefusedError(
                Notice(
                    "bad-history", "{column} has {value}:",
                    "give each run's defect rate as a share from 0 to below 1.",
                    column="defect_history", value=repr(bad[0]) if bad else "no runs",
                )
            )  # fmt: skip

    @classmethod
    def from_text(cls, text: str) -> "History":
        try:
            rates = [float(word) for word in text.split()]
        except ValueError:
            notice = Notice(
                "unreadable", '{column} is "{value:.60}":', 'give shares, as in "0.02 0.05".',
                column="defect_history", value=text,
            )  # fmt: skip
            raise RefusedError(notice) from None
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
