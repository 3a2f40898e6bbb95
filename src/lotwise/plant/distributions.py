"""The distributions of the defect rate that no columns of numbers can express."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, fields
from itertools import chain, pairwise
from numbers import Real
from typing import Any

import numpy as np

from lotwise.errors import RefusedError
from lotwise.model.arrays import Floats, Ints, Objects
from lotwise.model.defects import Moments, run_moments
from lotwise.notices import Notice

_NEARLY_ALL = 1 - 1e-12


WEIGHED_BY = "x"  # In a cell, 0.02x1200 is a rate with a weight.


def _share(text: str) -> float:
    """A share from its text. With a percent sign, a comma can only be a decimal one."""
    return float(text[:-1].replace(",", ".") + "e-2" if text.endswith("%") else text)


@dataclass(frozen=True, init=False)
class History:
    """The defect rates of past runs, as the distribution of future ones.

    Attributes:
        rates: Each run's defect rate, as a share from 0 to 1.
        weights: How much each run counts, such as its units. With none, all count alike.
    """

    rates: tuple[float, ...]
    weights: tuple[float, ...] = field(default=(), repr=False)

    def __init__(self, rates: Iterable[float], weights: Iterable[float] = ()) -> None:
        vars(self).update(rates=tuple(rates), weights=tuple(weights))
        bad = [
            rate for rate in self.rates if not (isinstance(rate, float | Real) and 0 <= rate <= 1)
        ]
        if bad or not self.rates:
            remedy = "give each run's defect rate as a share from 0 to 1."
            raise _refused("{column} has {value}:", remedy, repr(bad[0]) if bad else "no runs")
        numbers = [weight for weight in self.weights if isinstance(weight, float | Real)]
        valid = [weight for weight in numbers if 0 < float(weight) < np.inf]
        if self.weights and not len(valid) == len(self.weights) == len(self.rates):
            raise _refused(
                "{column} has {value}:", "give each run a weight above 0, or none.", "a bad weight"
            )

    @classmethod
    def from_text(cls, text: str) -> "History":
        """The runs in a cell such as "0.02 0.05", "2% 5%" or "0.02x1200 0.05x300"."""
        try:
            parted = re.sub(r"\s+%", "%", re.sub(r"[,;]\s|;|(?<=%),|,$", " ", text))
            words = [word.partition(WEIGHED_BY) for word in parted.split()]
            rates = [_share(rate) for rate, _, _ in words]
            weights = [float(weight) for _, sign, weight in words if sign]
        except ValueError:
            raise _refused(
                '{column} is "{value:.60}":', 'give shares, as in "0.02 0.05" or "2% 5%".', text
            ) from None
        if 0 < parted.count("%") < sum(map(bool, rates)) and max(rates) >= 1:
            raise _refused('{column} is "{value:.60}":', "give each rate its percent sign.", text)
        return cls(rates, weights)

    def as_text(self) -> str:
        """The runs as a cell that `from_text` reads back."""
        weights = [f"{WEIGHED_BY}{float(weight)!r}" for weight in self.weights] or [""] * len(
            self.rates
        )
        return " ".join(
            f"{float(rate)!r}{weight}" for rate, weight in zip(self.rates, weights, strict=True)
        )

    def quantile(self, chance: Floats) -> Floats:
        """The defect rate that this share of the runs does not exceed."""
        if not self.weights:
            return np.take(np.sort(self.rates), (chance * len(self.rates)).astype(int))
        order = np.argsort(self.rates)
        reached = np.cumsum(np.take(self.weights, order))
        places = np.searchsorted(reached[:-1], chance * reached[-1], "right")
        return np.asarray(np.take(self.rates, order[places]))

    def scaled(self, factor: float) -> "History":
        """The same runs, with every rate multiplied."""
        return History((min(rate * factor, 1) for rate in self.rates), self.weights)


def histories(rates: Floats, weights: Floats | None, starts: Ints) -> list[History]:
    """Many items' histories, from runs that are already checked.

    Each item's runs begin at one of the `starts`.
    """
    all_rates = tuple(rates.tolist())
    all_weights = () if weights is None else tuple(weights.tolist())
    result = []
    for start, end in pairwise([*starts.tolist(), None]):
        result.append(history := object.__new__(History))
        vars(history).update(rates=all_rates[start:end], weights=all_weights[start:end])
    return result


def moments_of(distributions: Objects, cover: Floats) -> Floats:
    """The moments of distributions: a row for each field of Moments, a column for each."""
    table = np.empty((len(fields(Moments)), len(distributions)))
    is_history = np.array([type(distribution) is History for distribution in distributions])
    for row in np.flatnonzero(~is_history).tolist():
        table[:, row] = distributions[row].moments(cover[row])
    if (rows := np.flatnonzero(is_history)).size:
        sizes = np.array([len(distribution.rates) for distribution in distributions[rows]])
        rates = chain.from_iterable([distribution.rates for distribution in distributions[rows]])
        weights = [
            distribution.weights or (1.0,) * len(distribution.rates)
            for distribution in distributions[rows]
        ]
        x, weighed = (
            np.fromiter(values, float) for values in (rates, chain.from_iterable(weights))
        )
        moments = run_moments(x, weighed, np.cumsum(sizes) - sizes, cover[rows])
        table[:, rows] = list(vars(moments).values())
    return table


def _refused(text: str, remedy: str, value: str) -> RefusedError:
    return RefusedError(Notice("bad-history", text, remedy, column="defect_history", value=value))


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
        self._low, self._high, self._x = (
            np.minimum(rate * factor, _NEARLY_ALL) for rate in (low, high, x)
        )
        self._weights = weights

    def moments(self, cover: float) -> list[float]:
        """The fields of Moments, for a plan that covers this share of the runs."""
        top = min(float(self.quantile(np.array(cover))), self._high) if cover < 1 else self._high
        means = Moments.fixed(np.minimum(self._x, top)).means
        return [self._low, top, *(self._weights @ values for values in (*means, self._x))]

    def quantile(self, chance: Floats) -> Floats:
        return np.asarray(self._factor * self._quantile(chance))

    def scaled(self, factor: float) -> "FromScipy":
        return FromScipy(self._distribution, self._factor * factor)
