"""From items that are planned alike to the model's task, and through its solver."""

from dataclasses import replace

import numpy as np

from lotwise.model.arrays import ONE, ZERO, Floats, Ints, Mask
from lotwise.model.brackets import over_freight, over_prices
from lotwise.model.buyers import apart, together
from lotwise.model.cost import Optimum, Prices
from lotwise.model.cycle import Cycle
from lotwise.model.limits import Limits
from lotwise.model.policies import Policy
from lotwise.model.task import Freight, PriceList, Task
from lotwise.planning.options import Options
from lotwise.planning.serving import each_buyer
from lotwise.planning.variants import at_price, scaled
from lotwise.plant.items import Items


def solver_groups(items: Items) -> Ints:
    """A code for each item, which is the same for those that can be solved together."""
    kinds = items.has_freight_breaks.astype(int)
    if items.buyers:
        kinds = kinds + 2 * items.has_buyers * (2 * items.buyers.count + items.buyers.together)
    return kinds


def is_apart(items: Items, policy: Policy) -> Mask:
    """Whether each of several buyers gets its own number of deliveries."""
    may_be = np.array(policy.fewest > 0 and not policy.improve)
    return items.has_buyers & ~items.buyers.together & may_be if items.buyers else items.has_buyers


def may_wait(items: Items) -> Mask:
    """A mask of the items whose demand may wait. Those with a safety stock never plan to."""
    return np.asarray(items["safety_stock"] == 0)


def task_of(items: Items, cycle: Cycle, policy: Policy, options: Options) -> Task:
    """The model's task for these items under a policy."""
    per_buyer, shares = each_buyer(items)
    prices = prices_of(per_buyer, cycle, policy)
    if prices.waiting.any():
        waits = may_wait(items) & (options.fill_rate is None)
        prices = replace(prices, waiting=prices.waiting * waits)
        cycle = cycle if policy.fewest else replace(cycle, catch_up=_catch_up(items, cycle))
    forms = tuple(policy.forms_for(cycle, options.as_published))
    task = Task(cycle, forms, prices, limits_of(per_buyer, shares, cycle, options), shares)
    if items.has("price_breaks").any():
        task = replace(task, price_list=_price_list(per_buyer, task))
    if policy.fewest and items.has_freight_breaks.any():
        task = _with_freight(task, per_buyer, has_early=policy.extra > 0)
    return task


def prices_of(items: Items, cycle: Cycle, policy: Policy) -> Prices:
    """The items' cost rates under a policy. One with no deliveries pays for none."""
    prices = Prices.of(items, cycle)
    return prices if policy.fewest else replace(prices, shipment=0 * prices.shipment)


def limits_of(per_buyer: Items, shares: Floats | None, cycle: Cycle, options: Options) -> Limits:
    """The limits on lots and deliveries, where each buyer must get at least one unit."""
    limits = Limits.of(per_buyer, cycle, options.fractional)
    if shares is None or options.fractional:
        return limits
    return replace(limits, least=limits.least / shares)


def with_dearer_setups(task: Task, items: Items, added: Floats) -> Task:
    """The task with something `added` to the cost of each setup."""
    if not added.any():
        return task
    setup = task.prices.setup + added * items["demand"] / task.cycle.mean_good
    return replace(task, prices=replace(task.prices, setup=setup))


def decide(policy: Policy, task: Task, is_apart: bool) -> Optimum:
    """The cheapest plan for a task, over all its breaks and buyers."""
    if is_apart:
        return over_prices(policy, task, apart)
    policy = replace(policy, improve=None) if task.later else policy
    return over_prices(policy, task if task.shares is None else together(task), over_freight)


def _catch_up(items: Items, cycle: Cycle) -> Floats:
    """The mean time F that a run takes to clear a unit of backlog.

    (1 − x)/(1 − x − a) is 1 + a/(1 − a) over 1 − x/(1 − a).
    """
    spare = np.where(cycle.run_time < 1, 1 - cycle.run_time, 1)
    return 1 + cycle.run_time / spare * scaled(items, "defects", 1 / spare).defects().inverse


def _price_list(per_buyer: Items, task: Task) -> PriceList:
    """The items' price breaks, with the effect of the price on their other costs.

    All costs are linear in the price, so their slope is the step from a price of 0 to 1.
    """
    cycle, free, unit = task.cycle, at_price(per_buyer, ZERO), at_price(per_buyer, ONE)

    def rise(name: str) -> Floats:
        return unit[name] - free[name]

    holding = [rise(name) for name in ("holding_cost", "rework_holding_cost", "buyer_holding_cost")]
    in_transit = per_buyer["demand"] * per_buyer["transit_days"] / per_buyer["days_per_year"]
    started = per_buyer["demand"] / (1 - cycle.lost_share * cycle.defects.whole_mean)
    held = task.mean(holding[0] * in_transit) + task.mean(holding[2] * per_buyer["safety_stock"])
    volume = started + held
    vendor, queue, buyer = (rate / cycle.mean_good for rate in holding)
    per_price = Prices(ZERO, ZERO, vendor, queue, buyer, ZERO)
    breaks = per_buyer.breaks["price_breaks"]
    return PriceList(breaks, per_buyer["unit_cost"], per_buyer.is_incremental, volume, per_price)


def _with_freight(task: Task, per_buyer: Items, has_early: bool) -> Task:
    """The task with the freight breaks of its early and later deliveries."""
    cycle = task.cycle
    breaks = per_buyer.breaks["freight_breaks"]
    base = per_buyer["shipping_unit_cost"]
    if not has_early:
        return replace(task, later=Freight(breaks, base, per_buyer["demand"], cycle.worst.good))
    early = per_buyer["demand"] * cycle.busy.mean / cycle.mean_good
    later = Freight(breaks, base, per_buyer["demand"] - early, cycle.worst.good - cycle.worst.busy)
    return replace(task, early=Freight(breaks, base, early, cycle.best.busy), later=later)
