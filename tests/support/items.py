"""Items to test with."""

from pathlib import Path

import numpy as np

ROOT = Path(__file__).parents[2]
SAMPLES, CASES = ROOT / "tests/data/samples", ROOT / "tests/data/cases"
POLICIES = ("early-first", "after-rework", "just-in-time", "ramp-up", "continuous")
PAPER = {
    "demand": 3400, "production_rate": 60_000, "rework_rate": 2200, "defect_max": 0.3,
    "unit_cost": 100, "setup_cost": 20_000, "rework_cost": 60, "holding_cost": 20,
    "rework_holding_cost": 40, "buyer_holding_cost": 80, "shipment_cost": 4350,
    "shipping_unit_cost": 0.1,
}  # fmt: skip
FLAGS = [word for name, value in PAPER.items() for word in (f"--{name.replace('_', '-')}", value)]


def random_item(seed, policy):
    """A feasible item with a lot of some hundreds. Rework may be faster than the line."""
    random = np.random.default_rng(seed)
    high = random.choice([0, 0.1, 0.5]) * random.uniform(0.3, 1)
    low, scrap = high * random.choice([0, 0.5, 1]), random.choice([0, 0, 0.4, 1])
    run = (1 - high) * random.uniform(0.03, 0.9)
    room = (1 - high if policy == "early-first" else 1 - scrap * high) - run
    pace = min(10 ** random.uniform(-2, 1), 0.97 * room / max((1 - scrap) * high, 1e-9))
    demand, holding = 10 ** random.uniform(2.5, 3.3), 10 ** random.uniform(0.5, 1.3)
    item = {
        "demand": demand,
        "production_rate": demand / run,
        "rework_rate": demand / pace,
        "setup_cost": 10 ** random.uniform(2, 3),
        "shipment_cost": 10 ** random.uniform(0.5, 2.3),
        "holding_cost": holding,
        "buyer_holding_cost": holding * random.choice([0.4, 1, 1.05, 1.5, 4]),
        "rework_holding_cost": holding * 1.4,
        "unit_cost": 30,
        "rework_cost": 9,
        "scrap_cost": 4,
        "shipping_unit_cost": 0.5,
        "scrap_share": scrap,
        "defect_min": low,
        "defect_max": high,
    }
    if low < high and random.random() < 0.5:
        item["defect_mode"] = random.uniform(low, high)
    return {name: float(value) for name, value in item.items()} | {"policy": policy}


def with_failures(item, seed):
    """Some rework fails, in half of the items. It is then quick enough to fit the shorter cycle."""
    share = float(np.random.default_rng([seed, 2]).choice([0, 0, 0.1, 0.6]))
    return item | {"rework_failure_share": share, "rework_rate": item["rework_rate"] / (1 - share)}


def random_limits(seed):
    random = np.random.default_rng([seed, 1])
    limits = {
        "min_lot": random.integers(20, 700),
        "max_lot": random.integers(80, 900),
        "lot_multiple": random.choice([7, 40, 150, 333]),
        "max_shipment": random.integers(15, 250),
        "max_cycle_days": random.integers(30, 300),
        "max_deliveries": random.integers(2, 12),
        "setup_hours": random.integers(10, 2500),
    }
    return {name: int(value) for name, value in limits.items() if random.random() < 0.4}
