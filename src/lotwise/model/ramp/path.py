"""The most even deliveries that a given opening stock allows.

The first deliveries are capped in a series that grows by 1/r during the run, and by 1/ρ during
rework. Where rework is slower than demand, the last ones are capped instead, by ρ counting
backwards. Any feasible shares lie under these caps, and the most even ones, min(cap, level), are
feasible. As the opening stock falls, more deliveries reach their caps. In between, each share is
linear in the opening stock: that is one piece of the path.
"""

from dataclasses import dataclass, replace

import numpy as np

from lotwise.model.arrays import Floats, Mask, clip
from lotwise.model.cycle import Run
from lotwise.model.ramp.shares import Point, Series, first_in_rework, rework_pace
from lotwise.threads import cached


@dataclass(frozen=True)
class Piece:
    """A stretch of the path on which each share is linear in the opening stock.

    It starts at `opening`, with `by_run` deliveries capped by the run and `by_rework` by rework.

    `in_run` deliveries could all leave at their caps before the run ends.
    """

    run: Run
    count: Floats
    opening: Floats
    in_run: Floats
    by_run: Floats
    by_rework: Floats

    @classmethod
    def first(cls, run: Run, count: Floats) -> "Piece":
        """The piece that starts with equal deliveries, of which the first or last is at its cap."""
        delivery = run.good / count
        early, late = run.time_to_make(delivery), run.busy - run.good + delivery
        by_run = (delivery < 1 - run.defect_rate) & (early >= late)
        opening = np.maximum(early, late)
        in_run = np.maximum(_in_run(run, opening), by_run)
        return cls(run, count, opening, in_run, by_run.astype(float), (~by_run).astype(float))

    @classmethod
    def at(cls, run: Run, count: Floats, opening: Floats) -> "Piece":
        """The piece from this opening stock on. The level is raised until it settles."""
        piece = cls(run, count, opening, _in_run(run, opening), 0 * count, 0 * count)
        while True:
            first, second, level = piece._sizes(opening)
            by_run = np.ceil(np.log(level / first) / -np.log(run.pace))
            by_run = clip(
                by_run, piece.by_run, np.minimum(piece.in_run, count - 1 - piece.by_rework)
            )
            by_rework = (
                np.ceil(np.log(level / second) / np.log(piece._ratio)) * piece._rework_is_next
            )
            by_rework = clip(by_rework, piece.by_rework, count - 1 - by_run)
            if (by_run + by_rework == piece.held).all():
                return piece
            piece = replace(piece, by_run=by_run, by_rework=by_rework)

    @property
    def held(self) -> Floats:
        """The number of deliveries that are at their caps."""
        return self.by_run + self.by_rework

    @cached
    def _rho(self) -> Floats:
        return rework_pace(self.run)

    @cached
    def _ratio(self) -> Floats:
        return np.maximum(self._rho, 1 / self._rho)

    @cached
    def _rework_is_next(self) -> Mask:
        return (self._rho > 1) | (self.by_run >= self.in_run)

    @cached
    def _series(self) -> tuple[Series, Series]:
        return Series.of(1 / self.run.pace, self.by_run), Series.of(self._ratio, self.by_rework)

    def _sizes(self, opening: Floats) -> tuple[Floats, Floats, Floats]:
        """The first cap of each series, and the level of the other deliveries."""
        run, (made, reworked) = self.run, self._series
        first = opening / run.pace
        gone = first * made.total
        second = np.where(
            self._rho > 1,
            opening + run.good - run.busy,
            first_in_rework(run, self._rho, opening, gone),
        )
        return first, second, (run.good - gone - second * reworked.total) / (self.count - self.held)

    def point(self, opening: Floats) -> Point:
        """The shares on this piece at an opening stock."""
        (first, second, level), (made, reworked) = self._sizes(opening), self._series
        free, good = self.count - self.held, self.run.good
        squares = first**2 * made.squares + second**2 * reworked.squares + free * level**2
        smallest = np.where(self.by_run > 0, first, level)
        smallest = np.where(self.by_rework > 0, np.minimum(second, smallest), smallest)
        return Point(opening, level / good, smallest / good, squares / good**2)

    def _room(self, opening: Floats) -> Floats:
        """How far the next cap of each series lies above the level."""
        (first, second, level), (made, reworked) = self._sizes(opening), self._series
        return np.array([first * made.following - level, second * reworked.following - level])

    def advance(self) -> "Piece":
        """The next piece. It starts where a cap is reached, or moves from rework into the run."""
        run, made = self.run, self._series[0]
        now, at_none = self._room(self.opening), self._room(0 * self.opening)
        early, late = clip(self.opening * at_none / (at_none - now), 0, self.opening)
        bends = self._rework_is_next & (self._rho <= 1)
        bend = np.minimum(run.run_time / (made.total + made.following), self.opening)
        by_run, by_rework = np.where(bends, bend, early), np.where(self._rework_is_next, late, -1)
        is_run = by_run >= by_rework
        opening, bent = np.maximum(by_run, by_rework), bends & is_run
        moves = bent & (self.by_rework > 0)
        return Piece(
            run, self.count, opening, np.maximum(self.in_run + bent, _in_run(run, opening)),
            self.by_run + ((is_run & ~bends) | moves), self.by_rework + ~is_run - moves,
        )  # fmt: skip


def _in_run(run: Run, opening: Floats) -> Floats:
    """The number of deliveries that could leave at their caps before the run ends.

    Where rework is slower than demand, only the run caps the first deliveries.
    """
    most = np.floor(np.log1p(run.run_time * (1 / run.pace - 1) / opening) / -np.log(run.pace))
    return np.where(rework_pace(run) > 1, np.inf, most)
