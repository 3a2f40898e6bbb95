"""The rules of random demand as a plain SimPy model. Nothing here comes from lotwise.

Demand is a true gamma process, watched in small steps of time and spread evenly within each.
"""

import numpy as np
import simpy

from tests.support import oracle


class Chain:
    def __init__(self, item, lot, shares, safety_stock, seed, steps_per_cycle=400):
        self.item, self.lot, self.shares = item, lot, np.asarray(shares)
        self.env, self.random = simpy.Environment(), np.random.default_rng(seed)
        self.machine = simpy.Resource(self.env)
        self.unit = lot / item["demand"]  # Years.
        self.step, self.transit = self.unit / steps_per_cycle, item["transit_days"] / 365
        opening = lot * oracle.shipments(item, item["defect_max"], self.shares)[0][0]
        self.setup = item.get("setup_hours", 0) / 24 / 365
        self.stock = opening + safety_stock + item["demand"] * (self.transit + self.setup)
        self.used = self.unmet = self.cost = self.made = self.since = self.speed = 0.0
        self.calls = []
        self.env.process(self.demand())
        self.env.process(self.buyer())

    def settle(self):
        """Bring the buyer's stock up to now."""
        span = self.env.now - self.since
        wanted, on_hand = self.speed * span, max(self.stock, 0)
        lasted = span if wanted <= on_hand else on_hand / self.speed
        self.cost += self.item["buyer_holding_cost"] * lasted * (on_hand - self.speed * lasted / 2)
        self.unmet += max(wanted - on_hand, 0)
        self.stock, self.used, self.since = self.stock - wanted, self.used + wanted, self.env.now

    def demand(self):
        rate, variance = self.item["demand"], self.item["demand_sd"] ** 2
        while True:
            self.settle()
            self.speed = (
                self.random.gamma(rate**2 / variance * self.step, variance / rate) / self.step
            )
            waiting, self.calls = self.calls, []
            for level, event in waiting:
                self.reach(level, event)
            yield self.env.timeout(self.step)

    def reach(self, level, event=None):
        """An event for when the buyer has used this much."""
        event = event or self.env.event()
        self.settle()
        lacking, left = level - self.used, self.step - (self.env.now + 1e-12) % self.step
        if lacking <= self.speed * left:
            delay = lacking / self.speed if lacking > 0 else 0
            self.env.timeout(delay).callbacks.append(lambda _: event.succeed())
        else:
            self.calls.append((level, event))
        return event

    def buyer(self):
        level = ahead = self.item["demand"] * self.setup
        while True:
            yield self.reach(level - ahead)
            x = self.random.uniform(self.item["defect_min"], self.item["defect_max"])
            started = self.env.process(self.start_run(x))
            times, sizes = oracle.shipments(self.item, x, self.shares)
            for time, size, sent in zip(times, sizes, np.cumsum(sizes), strict=True):
                self.env.process(self.deliver(started, x, level + self.lot * time, size, sent))
            level += self.lot * sizes.sum()

    def start_run(self, x):
        request = self.machine.request()
        yield request
        yield self.env.timeout(self.setup)
        (_, run, end), (_, sound, good) = oracle.making(self.item, x)
        self.env.timeout(end * self.unit).callbacks.append(lambda _: self.machine.release(request))
        item, reworked = self.item, good - sound
        self.made += self.lot * good
        self.cost += item["setup_cost"] + self.lot * (
            item["unit_cost"] + item["rework_cost"] * reworked + item["scrap_cost"] * (x - reworked)
        )
        held = item["holding_cost"] * (run + (sound + good) * (end - run))
        held += item["rework_holding_cost"] * reworked * (end - run)
        self.cost += held * self.lot * self.unit / 2
        return self.env.now

    def deliver(self, started, x, level, size, sent):
        yield self.reach(level)
        start = yield started
        times, made = oracle.making(self.item, x)
        yield self.env.timeout(
            max(start + self.unit * np.interp(sent, made, times) - self.env.now, 0)
        )
        years = self.env.now - start - self.unit * times[-1] + self.transit
        per_unit = self.item["shipping_unit_cost"] + self.item["holding_cost"] * years
        self.cost += self.item["shipment_cost"] + self.lot * size * per_unit
        yield self.env.timeout(self.transit)
        self.settle()
        self.stock += self.lot * size

    def play(self, cycles):
        """The yearly cost and the fill rate."""
        self.env.run(until=cycles * self.unit)
        return self.cost / self.made * self.item["demand"], 1 - self.unmet / self.used
