"""Small plants with bills and routings, written out in a test."""

import math
from itertools import product

import numpy as np

import lotwise
from tests.support.tables import CALENDAR, tsv

# With these, an item's best lot is the economic order quantity.
PLAIN = {"production_rate": "instant", "setup_cost": 50, "holding_cost": 2, "policy": "continuous"}


def plan(items, bom=None, routings=None, machines=None, defaults=PLAIN, **options):
    """The result's rows by item, or by machine. Each table is a list of rows parted by bars."""
    tables = {"bom": bom, "routings": routings, "machines": machines}
    tables = {name: tsv(*rows) for name, rows in tables.items() if rows}
    frame = lotwise.plan_table(tsv(*items), **tables, defaults=defaults | CALENDAR, **options)
    return {row.get("item") or row["machine"]: row for row in frame.to_dicts()}


def column(rows, name):
    return {code: row[name] for code, row in rows.items()}


def refused(rows):
    return {code: row["message"] for code, row in rows.items() if row["status"] != "ok"}


def random_plant(seed, size):
    """Items as (own demand, setup, holding cost), and lines (parent, component, quantity)."""
    random, tops = np.random.default_rng(seed), 1 + seed % 3
    items = [
        (int(random.integers(200, 5000)) * (k < tops), round(10 ** random.uniform(1, 2.7)),
         round(10 ** random.uniform(-0.7, 1), 2))
        for k in range(size)
    ]  # fmt: skip
    lines = [
        (int(parent), k, int(random.integers(1, 4)))
        for k in range(tops, size)
        for parent in random.choice(k, min(k, random.integers(1, 3)), replace=False)
    ]
    return items, lines


def cost_of(items, lines, follows):
    """A choice's yearly cost, from the economic order quantity in whole units."""
    demand, setup = [own for own, _, _ in items], [setup for _, setup, _ in items]
    for parent, component, quantity in lines:
        demand[component] += quantity * demand[parent]
    for parent, component, _ in reversed(lines):
        setup[parent] += follows[component] * setup[component]
    total = 0
    for k, (_, _, holding) in enumerate(items):
        lot = max(math.floor(math.sqrt(2 * setup[k] * demand[k] / holding)), 1)
        if not follows[k]:
            total += min(setup[k] * demand[k] / q + holding * q / 2 for q in (lot, lot + 1))
    return total


def planned_and_best(seed, size):
    """The cost of a random plant as lotwise plans it, and the least of every choice of rules."""
    items, lines = random_plant(seed, size)
    listed = (f"P{k}|" + "|".join(map(str, item)) for k, item in enumerate(items))
    bom = ["parent|component|quantity", *(f"P{p}|P{c}|{q}" for p, c, q in lines)]
    rows = plan(["item|demand|setup_cost|holding_cost", *listed], bom)
    chosen = [rule == "lot-for-lot" for rule in column(rows, "lot_rule").values()]
    cost = sum(column(rows, "total_cost").values())
    assert math.isclose(cost, cost_of(items, lines, chosen))
    choices = product(*([False] if own else [False, True] for own, _, _ in items))
    return cost, min(cost_of(items, lines, choice) for choice in choices)
