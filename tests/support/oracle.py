"""Costs from the stock curves themselves. Nothing here comes from lotwise.

Time is in units of Q/λ and stock in units of Q.
"""

from itertools import pairwise

import numpy as np
from scipy.optimize import minimize

NODES, WEIGHTS = np.polynomial.legendre.leggauss(12)


def rates(item):
    """Defect rates and their weights, for an expectation."""
    low, high, mode = item["defect_min"], item["defect_max"], item.get("defect_mode")
    edges = [low, high] if mode is None else [low, mode, high]
    x = np.concatenate([a + (b - a) * (NODES + 1) / 2 for a, b in pairwise(edges)])
    weights = WEIGHTS
    if mode is not None:
        weights = np.concatenate([WEIGHTS * (mode - low), WEIGHTS * (high - mode)])
        weights = weights * np.interp(x, edges, [0, 1, 0])
    return x, weights / weights.sum()


def making(item, x):
    """The corners of the curve of good output: times and quantities."""
    run, kept = item["demand"] / item["production_rate"], (1 - item["scrap_share"]) * x
    mended = kept * (1 - item.get("rework_failure_share", 0))
    return [0, run, run + kept * item["demand"] / item["rework_rate"]], [0, 1 - x, 1 - x + mended]


def shipments(item, x, shares):
    """Times and sizes, and the opening stock that lasts until the first."""
    times, made = making(item, x)
    busy, good, count = times[-1], made[-1], len(shares)
    if item["policy"] == "early-first":
        each = (good - busy) / (count - 1)
        first = np.interp(busy, made, times)
        return np.r_[first, busy + each * np.arange(count - 1)], np.r_[busy, [each] * (count - 1)]
    if item["policy"] == "after-rework":
        return busy + (good - busy) * np.arange(count) / count, good * shares
    worst_times, worst_made = making(item, item["defect_max"])
    sent = worst_made[-1] * np.cumsum(shares)
    opening = (np.interp(sent, worst_made, worst_times) - np.r_[0, sent[:-1]]).max()
    return opening + good * (np.cumsum(shares) - shares), good * shares


def curve(item, shares):
    """(c, A, B, largest): the yearly cost is c + A/Q + B·Q, and no delivery exceeds largest·Q."""
    shares, fixed, holding, length = np.asarray(shares, float), 0, 0, 0
    opening = shipments(item, item["defect_max"], shares)[0][0] if len(shares) else 0
    for x, weight in zip(*rates(item), strict=True):
        times, made = making(item, x)
        good, kept = made[-1], (1 - item["scrap_share"]) * x
        at_vendor = np.trapezoid([*made, good], [*times, good]) + x * times[1] / 2
        at_buyer = 0
        if len(shares):
            when, sizes = shipments(item, x, shares)
            at_vendor -= sizes @ (good - when)
            at_buyer = opening * good + sizes @ (good - when) - good**2 / 2
        else:
            at_vendor -= good**2 / 2
        holding += weight * (
            item["holding_cost"] * at_vendor
            + item["buyer_holding_cost"] * at_buyer
            + item["rework_holding_cost"] * kept * (times[2] - times[1]) / 2
        )
        fixed += weight * (
            item["unit_cost"] + item["rework_cost"] * kept + item["scrap_cost"] * (1 - good)
            + item["shipping_unit_cost"] * good
        )  # fmt: skip
        length += weight * good
    ends = (item["defect_min"], item["defect_max"])
    largest = max(shipments(item, x, shares)[1].max() for x in ends) if len(shares) else 0
    per_run = item["setup_cost"] + len(shares) * item["shipment_cost"]
    return (
        item["demand"] * fixed / length,
        item["demand"] * per_run / length,
        holding / length,
        largest,
    )


def cost(item, lot, shares):
    fixed, falling, rising, _ = curve(item, shares)
    return fixed + falling / lot + rising * lot


def equal(count):
    return np.ones(count) / max(count, 1)


def allowed_lots(item, top=6000):
    lots = np.arange(1, top)
    days = lots * making(item, item["defect_min"])[1][-1] / item["demand"] * 365
    times, made = making(item, item["defect_max"])
    idle_hours = lots * (made[-1] - times[-1]) / item["demand"] * 365 * 24
    return lots[
        (lots >= item.get("min_lot", 0))
        & (lots <= item.get("max_lot", top))
        & (lots % item.get("lot_multiple", 1) == 0)
        & (days <= item.get("max_cycle_days", np.inf))
        & (idle_hours >= item.get("setup_hours", 0))
    ]


def typical_sizes(item, shares):
    """The deliveries of a run at the mean defect rate, as shares of the lot."""
    return shipments(item, np.dot(*rates(item)), np.asarray(shares))[1]


def brute_force(item):
    """The least cost of any allowed lot in equal deliveries, or infinity.

    Early-first's early delivery may be empty here.
    """
    first = {"continuous": 0, "early-first": 2}.get(item["policy"], 1)
    best, lots = np.inf, allowed_lots(item)
    for count in range(first, item["max_deliveries"] + 1) if first else [0]:
        fixed, falling, rising, largest = curve(item, equal(count))
        fitting = lots[lots * largest <= item.get("max_shipment", np.inf) * (1 + 1e-12)]
        if count:
            fitting = fitting[fitting * typical_sizes(item, equal(count))[-1] >= 1 - 1e-12]
        best = min(best, (fixed + falling / fitting + rising * fitting).min(initial=np.inf))
    return best


def slsqp_shares(item, count, most=1.0, start=None):
    """The shares that a general solver finds, with none above `most`."""
    times, made = making(item, item["defect_max"])
    x, weights = rates(item)
    good = 1 - item["scrap_share"] * x
    gap = item["buyer_holding_cost"] / item["holding_cost"] - 1
    per_opening, per_square = weights @ good, gap * (weights @ good**2) / 2

    def slack(point):
        sent = made[-1] * np.cumsum(point[1:])
        return point[0] + np.r_[0, sent[:-1]] - np.interp(sent, made, times)

    found = minimize(
        lambda point: per_opening * point[0] + per_square * point[1:] @ point[1:],
        np.r_[times[-1], equal(count) if start is None else start],
        method="SLSQP",
        bounds=[(0, 1)] + [(0, most)] * count,
        constraints=[
            {"type": "ineq", "fun": slack},
            {"type": "eq", "fun": lambda p: p[1:].sum() - 1},
        ],
        options={"ftol": 1e-12},
    )
    return found.x[1:] / found.x[1:].sum()
