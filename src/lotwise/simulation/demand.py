"""Random demand through time: a steady trickle, and orders that arrive at random.

A gamma process has infinitely many tiny jumps. Here the tiny ones are merged into the trickle.
The mean and the variance are exact over any span of time. So is the skew, unless demand is so
smooth that it would need more orders than the budget allows.
"""

import numpy as np

from lotwise.model.arrays import Floats


class Demand:
    """A random path of demand. Times are in years, and a level is all the demand since time 0."""

    def __init__(self, rate: float, sd: float, budget: float, random: np.random.Generator) -> None:
        """Start a path with a mean `rate` and `sd` a year, in at most `budget` orders a year."""
        self.rate, self._random = rate, random
        self.order_rate = 0.0
        self._trickle: float = rate
        if sd > 1e-9 * rate:
            shape = (rate / sd) ** 2  # Of the gamma distribution of a year's demand.
            # Orders whose sizes have the shape k match the skew at the rate in the next line.
            # The smaller k, the nearer to the gamma process, so take the least within the budget.
            c = max(4 * budget / shape, 1.03)
            k = self._order_shape = max(8 / (c - 4 + np.sqrt(c * (c + 8))), 0.02)
            self.order_rate = min(shape * (k + 2) ** 2 / (4 * k * (k + 1)), budget)
            self._order_scale = sd / np.sqrt(self.order_rate * k * (k + 1))
            self._trickle = rate - self.order_rate * k * self._order_scale
        self._known_until = 0.0
        self._set(np.empty(0), np.empty(0))

    def draw_all(self, orders: int) -> float:
        """Draw this many orders and no more, so that items can share them. Returns their level."""
        self._extend(orders / self.order_rate)
        self._known_until = np.inf
        self._sizes = np.empty(0)  # Only costs need them.
        return float(self._levels[-1])

    def _set(self, times: Floats, sizes: Floats) -> None:
        self._next: Floats = np.append(times, np.inf)
        self._times, self._sizes = self._next[:-1], sizes
        self._ordered: Floats = np.concatenate([[0], np.cumsum(sizes)])
        self._levels = self._trickle * times + self._ordered[1:]

    def _extend(self, until: float) -> None:
        """Draw the orders up to a time."""
        span = until - self._known_until
        if span > 0 and self.order_rate:
            gaps = np.cumsum(
                self._random.exponential(size=self._random.poisson(self.order_rate * span) + 1)
            )
            times = self._known_until + gaps[:-1] * (span / gaps[-1])
            sizes = self._order_scale * self._random.standard_gamma(self._order_shape, len(times))
            self._set(np.concatenate([self._times, times]), np.concatenate([self._sizes, sizes]))
        self._known_until = max(until, self._known_until)

    def time_of(self, level: Floats) -> Floats:
        """The time at which demand reaches each level."""
        top = level.max()
        while (lacking := top - self._trickle * self._known_until - self._ordered[-1]) > 0:
            self._extend(self._known_until * 1.05 + 1.1 * lacking / self.rate)
        place = np.searchsorted(self._levels, level)
        return np.minimum(
            (level - self._ordered.take(place)) / self._trickle, self._next.take(place)
        )

    def level_at(self, time: Floats, after: bool = False) -> Floats:
        """The level just before each time, or just after it."""
        if time.max() > self._known_until:
            self._extend(time.max() * 1.05)
        place = np.searchsorted(self._times, time, "right" if after else "left")
        return self._trickle * time + self._ordered.take(place)

    def total_time(self, low: Floats, high: Floats, since: Floats) -> Floats:
        """For the units from one level to another, the sum of their waits for their demand."""
        start, end = self.time_of(low), self.time_of(high)
        first, last = np.searchsorted(self._times, start), np.searchsorted(self._times, end)
        moment: Floats = np.concatenate([[0], np.cumsum(self._sizes * self._times)])
        # All wait until `start`. After that, sum what is still unused over time.
        unused = high - self._trickle * (start + end) / 2 - self._ordered[first]
        ordered = (self._ordered[last] - self._ordered[first]) * end - (
            moment[last] - moment[first]
        )
        return (high - low) * (start - since) + unused * (end - start) - ordered

    def restart_at(self, level: float) -> tuple[float, float]:
        """Forget the past, and count anew from when demand reaches a level.

        Returns the time and the level that are now 0.
        """
        time = self.time_of(np.array([level]))
        origin, kept = self.level_at(time).item(), np.searchsorted(self._times, time.item())
        self._known_until -= time.item()
        self._set(self._times[kept:] - time, self._sizes[kept:])
        return time.item(), origin
