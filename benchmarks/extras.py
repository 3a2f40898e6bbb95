"""Items with breaks or several buyers, against the same items without."""

from functools import partial

import numpy as np
import polars as pl

import lotwise
from benchmarks.measure import catalogue, report, seconds

SIZE = 100_000


def with_breaks(items: pl.DataFrame, name: str, base: pl.Expr, near: pl.Expr) -> pl.DataFrame:
    """Three breaks around a quantity that matters, so that each bracket can win."""
    pairs = (
        pl.format("{}:{}", (near * times).cast(pl.Int64) + 2 * k, (base * price).round(3))
        for k, (times, price) in enumerate([(0.6, 0.98), (1.3, 0.96), (3, 0.95)], 1)
    )
    return items.with_columns(pl.concat_str(pairs, separator=" ").alias(name))


def buyers_of(items: pl.DataFrame, count: int) -> pl.DataFrame:
    random, size = np.random.default_rng(1), items.height * count
    rows = items.select("item", "demand", "shipment_cost", "buyer_holding_cost")
    return rows[np.repeat(np.arange(items.height), count)].with_columns(
        pl.col("demand") * random.dirichlet(np.full(count, 3), items.height).ravel(),
        (pl.col("shipment_cost") * random.uniform(0.2, 1, size)).round(2),
        (pl.col("buyer_holding_cost") * random.uniform(0.8, 1.5, size)).round(2),
        buyer=pl.Series([f"C{k}" for k in range(count)] * items.height),
    )


def main() -> None:
    items = catalogue(SIZE).with_columns(shipping_unit_cost=(0.05 * pl.col("unit_cost")).round(3))
    lot = (2 * pl.col("demand") * pl.col("setup_cost") / pl.col("holding_cost")).sqrt()
    priced = with_breaks(items, "price_breaks", pl.col("unit_cost"), lot)
    hauled = with_breaks(items, "freight_breaks", pl.col("shipping_unit_cost"), lot / 3)
    three = buyers_of(items, 3)
    for policy in ("early-first", "just-in-time"):
        calls = {
            "none": (items, {}),
            "3 price breaks": (priced, {}),
            "3 incremental breaks": (priced, {"price_break_kind": "incremental"}),
            "3 freight breaks": (hauled, {}),
            "3 buyers": (items, {"buyers": three}),
        }
        whole = seconds(
            *(partial(lotwise.plan_table, t, policy=policy, **k) for t, k in calls.values())
        )
        for k, name in list(enumerate(calls))[1:]:
            most, note = 10 if "breaks" in name else np.inf, f"{whole[k]:.2f} s"
            report(f"{name} / none, {policy}", whole[k] / whole[0], most=most, note=note)
    few = items.filter(pl.col("demand") > 5000).head(1000)
    thirty = buyers_of(few, 30)
    (time,) = seconds(lambda: lotwise.plan_table(few, buyers=thirty, policy="best"), repeats=2)
    report("seconds for 1,000 items with 30 buyers each, under best", time)
