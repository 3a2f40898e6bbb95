"""Ordinary files that could pass for something else. Each must give the plan of its clean twin."""

from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import polars as pl
import pytest

import lotwise
from tests.support.tables import BASE, one_row

NUMBERS = {name: float(cell) for name, cell in BASE.items()}


def planned(source, **options):
    return lotwise.plan_table(source, policy="continuous", **options)


@pytest.mark.parametrize("kind", [Decimal, np.float32, np.float16, np.longdouble, Fraction])
@pytest.mark.parametrize("make", [list, pd.DataFrame])
def test_a_typed_number_is_never_parsed(kind, make):
    rows = [NUMBERS | {"holding_cost": kind("1.125"), "unit_cost": "2,5"}]
    row = planned(make(rows)).row(0, named=True)
    assert (row["holding_cost"], row["unit_cost"]) == (1.125, 2.5)


@pytest.mark.parametrize("kind", [pl.UInt128, pl.Int128, pl.Decimal(20, 3), pl.Float32])
def test_wide_and_narrow_columns(kind):
    frame = pl.DataFrame([NUMBERS]).with_columns(pl.col("demand").cast(kind))
    assert planned(frame)["demand"][0] == 3400


def test_the_levels_of_a_multiindex_are_one_header():
    levels = [("Demand", ""), ("Production", "rate"), ("Setup", "cost"), ("Holding", "cost")]
    index = pd.MultiIndex.from_tuples([("A", "North")], names=["item", "plant"])
    frame = pd.DataFrame([list(NUMBERS.values())], index, pd.MultiIndex.from_tuples(levels))
    row = planned(frame).row(0, named=True)
    assert {name: row[name] for name in (*NUMBERS, "item")} == NUMBERS | {"item": "A"}


@pytest.mark.parametrize(
    ("name", "cell", "value"),
    [
        ("unit_cost", " $-   ", 0),
        ("unit_cost", " -   € ", 0),
        ("unit_cost", "EUR -", 0),
        ("scrap_share", "21.875%", 0.21875),
        ("setup_hours", "0:08:34.5", 514.5 / 3600),
        ("setup_hours", "0:08:34,5", 514.5 / 3600),
    ],
)
def test_notations(name, cell, value):
    assert one_row({name: cell, "holding_cost": "2"})[name] == pytest.approx(value)


@pytest.mark.parametrize("rows", [1, 60_000])
def test_text_that_begins_like_a_zlib_stream(rows):
    lines = "".join(f"x^{k},x^{k},{','.join(BASE.values())}\n" for k in range(rows))
    assert planned(f"x^,item,{','.join(BASE)}\n{lines}".encode())["item"][0] == "x^0"
