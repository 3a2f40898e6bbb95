"""The oracle for breaks, backorders and several buyers. Nothing here comes from lotwise.

An item has its breaks as dicts, and `buyers` as a list of dicts that each have a `share`.
"""

from functools import cache
from itertools import product

import numpy as np

from tests.support import oracle
from tests.support.items import random_item, random_limits, with_failures

_STOCKS = ("holding_cost", "buyer_holding_cost", "rework_holding_cost")


def random_extras(seed, policy):
    """Each of the extras comes in about half of the items, and so do the limits."""
    random = np.random.default_rng([seed, 3])
    item = with_failures(random_item(seed, policy), seed)
    item |= random_limits(seed) if random.random() < 0.4 else {}
    item["max_deliveries"] = int(random.integers(2, 7))

    def breaks(base, top, cut):
        starts = np.sort(random.choice(np.arange(5, top), random.integers(1, 4), replace=False))
        prices = base * np.cumprod(1 - random.uniform(0, cut, starts.size))
        return dict(zip(starts.tolist(), prices.round(3).tolist(), strict=True))

    if random.random() < 0.5:
        item["price_breaks"] = breaks(30, 900, random.choice([0.01, 0.1]))
        item["price_break_kind"] = str(random.choice(["all-units", "incremental"]))
        if random.random() < 0.7:
            item["holding_rate"] = item.pop("holding_cost") / 30
            for name in _STOCKS[1:]:
                if random.random() < 0.5:
                    del item[name]
    if random.random() < 0.5:
        item["freight_breaks"] = breaks(0.5, 300, 0.6)
    if random.random() < 0.5:
        item["backorder_cost"] = float(10 ** random.uniform(0, 2))
    weights = random.uniform(0.1, 1, random.choice([1, 2, 3]))
    item["buyers"] = [{"share": share} for share in (weights / weights.sum()).tolist()]
    for buyer in item["buyers"]:
        own = {
            "buyer_holding_cost": float(10 ** random.uniform(0.3, 1.7)),
            "shipment_cost": float(10 ** random.uniform(0.3, 2)),
            "transit_days": int(random.integers(9)),
        }
        buyer |= {name: value for name, value in own.items() if random.random() < 0.7}
        if random.random() < 0.2:
            buyer["max_shipment"] = int(random.integers(20, 200))
        if random.random() < 0.2:
            buyer["freight_breaks"] = breaks(0.5, 200, 0.6)
        if random.random() < 0.2:
            buyer["backorder_cost"] = float(10 ** random.uniform(0, 2))
    return item


def tables(items):
    """The rows of the items and of their buyers, as a user would write them."""

    def written(cells):
        return {
            name: " ".join(f"{k}:{v}" for k, v in cell.items()) if isinstance(cell, dict) else cell
            for name, cell in cells.items()
            if name not in ("buyers", "share")
        }

    rows = [{"item": f"I{k}"} | written(item) for k, item in enumerate(items)]
    buyers = [
        {"item": f"I{k}", "buyer": f"B{j}", "demand": buyer["share"] * item["demand"]}
        | written(buyer)
        for k, item in enumerate(items)
        for j, buyer in enumerate(item["buyers"])
    ]
    return rows, buyers


def rate_at(base, breaks, quantity):
    rate = np.full(np.shape(quantity), float(base))
    for start, price in breaks.items():
        rate[quantity * (1 + 1e-12) >= start] = price
    return rate


def mean_price(item, lots):
    breaks = item.get("price_breaks", {})
    if item.get("price_break_kind") != "incremental":
        return rate_at(item["unit_cost"], breaks, lots)
    edges, prices = [0, *breaks, np.inf], [item["unit_cost"], *breaks.values()]
    units = np.diff(np.minimum.outer(lots, edges))
    return units @ prices / lots


def _waiting_area(times, stock, backlog):
    """The area by which a line through these corners lies below each backlog."""
    area = 0
    for span, one, other in zip(np.diff(times), stock, stock[1:], strict=False):
        low, high = min(one, other), max(one, other)
        rise = np.clip(backlog - low, 0, high - low)
        area += span * (rise**2 / (2 * (high - low) + 1e-300) + np.maximum(backlog - high, 0))
    return area


class Costs:
    """`costs(counts)` is the yearly cost of each of the lots, infinite where a limit is broken."""

    def __init__(self, item, lots, together=False):
        self.item, self.lots, self.together = item, np.asarray(lots, float), together
        self.price = mean_price(item, self.lots)
        self.holding = item.get("holding_cost") or item["holding_rate"] * self.price
        self.buyers = [{"buyer_holding_cost": self.holding} | item | own for own in item["buyers"]]
        self.x, self.weights = oracle.rates(item)
        self.good = np.array([oracle.making(item, x)[1][-1] for x in self.x]) @ self.weights
        self.runs = item["demand"] / self.good / self.lots
        self.areas, self.own = cache(self._areas), cache(self._own)

    def mean(self, name, default=0):
        return sum(buyer["share"] * buyer.get(name, default) for buyer in self.buyers)

    def _areas(self, count):
        """The mean stocks of the vendor, of one buyer and in rework, as shares of the lot."""
        nothing = self.item | dict.fromkeys(_STOCKS, 0)
        return [oracle.curve(nothing | {name: 1}, oracle.equal(count))[2] for name in _STOCKS]

    def _own(self, j, count):
        """The cost that goes with one buyer's deliveries."""
        item, buyer, lots = self.item, self.buyers[j], self.lots
        units, shares = buyer["share"] * lots, oracle.equal(count)
        vendor, held, _ = self.areas(count)
        ends = [oracle.shipments(item, item[k], shares) for k in ("defect_min", "defect_max")]
        sizes, typical = np.array([end[1] for end in ends]), oracle.typical_sizes(item, shares)
        at_buyer = buyer["buyer_holding_cost"] * held
        if item["policy"] == "just-in-time":
            vendor -= ends[1][0][0]  # The opening stock is that of all buyers.
            at_buyer += self._gain_by_waiting(buyer, count)
        earned = np.outer(units, sizes.min(axis=0))
        freight = rate_at(0.5, buyer.get("freight_breaks", {}), earned) @ typical
        cost = (self.holding * vendor + at_buyer) * units
        cost += self.runs * (count * buyer["shipment_cost"] + freight * units)
        fits = units * sizes.max() <= buyer.get("max_shipment", np.inf) * (1 + 1e-12)
        return np.where(fits & (units * typical[-1] >= 1 - 1e-12), cost, np.inf)

    def _gain_by_waiting(self, buyer, count):
        held, waits = buyer["buyer_holding_cost"], buyer.get("backorder_cost")
        shared = held, waits
        if self.together:
            shared = self.mean("buyer_holding_cost"), self.mean("backorder_cost")
            waits = waits if all("backorder_cost" in each for each in self.buyers) else None
        if waits is None:
            return 0
        worst = oracle.making(self.item, self.item["defect_max"])[1][-1]
        backlog = np.minimum(self.good * shared[0] / sum(shared), worst) / count
        area = 0
        for x, weight in zip(self.x, self.weights, strict=True):
            each = oracle.making(self.item, x)[1][-1] / count
            area += weight * count * _waiting_area([0, each], [each, 0], backlog)
        return (held + waits) * area / self.good - held * backlog

    def _continuous(self):
        item, holding = self.item, self.holding
        cost = holding * self.areas(0)[0]
        if all("backorder_cost" in each for each in self.buyers):
            waits, run = self.mean("backorder_cost"), item["demand"] / item["production_rate"]
            times, made = oracle.making(item, item["defect_max"])
            slowly = self.weights @ ((1 - self.x) / (1 - self.x - run))
            backlog = holding * self.good / (holding + waits) / slowly
            backlog = np.minimum(backlog, min(made[1] - times[1], made[2] - times[2]))
            for x, weight in zip(self.x, self.weights, strict=True):
                times, made = oracle.making(item, x)
                times, made = np.r_[times, made[-1]], np.r_[made, made[-1]]
                area = _waiting_area(times, made - times, backlog)
                cost = cost + (holding + waits) * weight * area / self.good
            cost = cost - holding * backlog
        return cost * self.lots + 0.5 * item["demand"]

    def __call__(self, counts):
        item, lots = self.item, self.lots
        plain = item | dict.fromkeys([*_STOCKS, "unit_cost", "shipping_unit_cost"], 0)
        cost = oracle.curve(plain, [])[0] + self.runs * (item["setup_cost"] + self.price * lots)
        cost += item.get("rework_holding_cost", self.holding) * self.areas(counts[0])[2] * lots
        cost += self.holding * self.mean("transit_days") / 365 * item["demand"]
        if not counts[0]:
            return cost + self._continuous()
        if item["policy"] == "just-in-time":
            times, made = oracle.making(item, item["defect_max"])
            first = made[-1] * sum(b["share"] / m for b, m in zip(self.buyers, counts, strict=True))
            opening = max(np.interp(first, made, times), times[-1] - made[-1] + first)
            cost += self.holding * opening * lots
        return cost + sum(self.own(j, count) for j, count in enumerate(counts))


def brute_force(item, together=False):
    """The least cost of any allowed lot and numbers of equal deliveries, or infinity."""
    first = {"continuous": 0, "early-first": 2}.get(item["policy"], 1)
    each, size = range(first, item["max_deliveries"] + 1) if first else [0], len(item["buyers"])
    costs = Costs(item, oracle.allowed_lots(item, 4000), together)
    choices = ((m,) * size for m in each) if together else product(each, repeat=size)
    return min(costs(counts).min(initial=np.inf) for counts in choices)
