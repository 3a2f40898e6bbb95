"""Plans that fit the machines' hours, found by Lagrangian relaxation.

Hours have a price, which rises in the periods that stay too full, and hours that are not free cost
more besides. After some sweeps the items are held to the free hours, and that gives a plan that
fits. On a machine that is overloaded they bargain over who has to wait.
"""

import numpy as np

from lotwise.model.arrays import Mask
from lotwise.ordering.alone import waiting_costs
from lotwise.ordering.descent import CoordinateDescent
from lotwise.ordering.problem import Orders, is_better, overtime_score
from lotwise.ordering.rules import first_fit

_PENALTIES = np.geomspace(0.1, 30, 8)  # Times what an hour's work costs.
_PATIENCE = 3  # Rounds after which a machine that is still late is taken to be overloaded.


class LagrangianSearch:
    """Rounds of subgradient steps on the price of each machine's hours.

    It improves the orders `best`, which fit, and `punctual`, which are on time given more hours.
    """

    def __init__(self, descent: CoordinateDescent, best: Orders, punctual: Orders) -> None:
        self._descent, self.best, self.punctual, problem = descent, best, punctual, descent.problem
        self._orders, self._least = punctual.copy(), descent.score(punctual)
        hours = np.maximum(descent.summed(problem.busy(punctual.lot)).sum(axis=0), 1e-9)
        self._unit, self._prices = self._least[2] / hours, np.zeros(descent.hours.shape)
        self._lateness = np.full(hours.size, np.inf)

    def run_round(self, number: int, active: Mask) -> Mask:
        """Make one round of sweeps, and return the machines that may gain by another."""
        descent = self._descent
        self._let_wait(self._is_late(self.best) if number >= _PATIENCE else self._is_too_full())
        waiting = np.minimum(waiting_costs(descent.problem), self._lateness[descent.machine])
        # Who waits is settled by the prices, so there the penalty and the steps are gentle.
        is_on_time = np.isinf(self._lateness)
        for times in _PENALTIES:
            worth = self._unit + self._prices
            penalty = np.where(is_on_time, times, 0.1 * times**0.5) * worth
            descent.sweep(self._orders, active, waiting, self._prices, penalty)
            excess = np.clip(descent.excess(self._orders.lot) / descent.usual_hours, -1, 1)
            step = np.where(is_on_time, np.where(excess > 0, 1, 0.5), 0.2) / (1 + 0.3 * number)
            self._prices = np.maximum(self._prices + step * excess * worth, 0)
            self._keep_punctual(self._orders)
        fitted = self._orders.copy()
        descent.sweep(fitted, active, waiting, self._prices)
        descent.sweep(fitted, active, waiting)
        gains = self._keep(fitted)
        return np.asarray(gains | (self._is_late(self.best) & (number < _PATIENCE)))

    def keep_unfinished(self) -> None:
        """Save what an unfinished round has gained."""
        self._keep(first_fit(self._descent.problem, self._orders))

    def _keep(self, orders: Orders) -> Mask:
        """Take these orders where they fit and beat the best, and return those machines."""
        descent = self._descent
        fits = (descent.excess(orders.lot) <= 1e-7 * descent.usual_hours).all(axis=0)
        gains: Mask = fits & is_better(descent.score(orders), descent.score(self.best))
        descent.copy(orders, self.best, gains)
        return gains

    def _is_late(self, orders: Orders) -> Mask:
        """A mask of the machines that are further behind than unlimited hours would leave them."""
        return np.asarray((self._descent.score(orders)[:2] > self._least[:2] + 1e-6).any(axis=0))

    def _is_too_full(self) -> Mask:
        """A mask of the machines that lack hours even with one setup for each item."""
        descent, problem = self._descent, self._descent.problem
        least = problem.busy(problem.to_make(problem.need)) * (problem.backorder == 0)
        return np.asarray((descent.summed(least) > np.cumsum(descent.hours, axis=0)).any(axis=0))

    def _let_wait(self, machines: Mask) -> None:
        """Allow demand on these machines to be late.

        First their overtime is spread. Then a late unit gets a price that no run comes near.
        """
        descent, problem = self._descent, self._descent.problem
        if not (new := machines & np.isinf(self._lateness)).any():
            return
        level = self.punctual.copy()
        no_prices = np.zeros(self._prices.shape)
        for _ in range(2):
            descent.sweep(
                level, new, waiting_costs(problem), no_prices, 1e3 * self._unit + no_prices
            )
            self._keep_punctual(level)
        dearest = np.zeros(new.size)
        held = problem.low * problem.holding * len(problem.left)
        np.maximum.at(dearest, descent.machine, problem.setup + problem.shipment + held)
        self._lateness[new] = 10 * dearest[new] + 1e-6
        units, hours = (
            descent.summed(values).sum(axis=0) for values in (level.lot, problem.busy(level.lot))
        )
        self._unit[new] = (self._lateness * units / hours)[new]
        self._prices[:, new] = 0.4 * self._unit[new] * problem.left
        descent.copy(self.best, self._orders, new)

    def _keep_punctual(self, orders: Orders) -> None:
        """Take these orders where they are on time with less overtime."""
        old, new = (
            overtime_score(np.maximum(self._descent.excess(plan.lot), 0))
            for plan in (self.punctual, orders)
        )
        self._descent.copy(orders, self.punctual, ~self._is_late(orders) & (new < old))
