"""A long table is planned in blocks on several threads, which must change nothing in a row."""

import numpy as np
import polars as pl
import pytest

import lotwise
from lotwise.planning.planner import BLOCK
from tests.support.items import PAPER

pytestmark = pytest.mark.slow

SIZE = 2 * BLOCK + 10
# Made at once and delivered whole, this is the classic order quantity, √(2·125·1000/10) = 158.1.
INSTANT = {
    "demand": 1000, "production_rate": 1e15, "setup_cost": 100, "holding_cost": 10,
    "shipment_cost": 25,
}  # fmt: skip


def planned_among_others(rows, item, **options):
    kinds = pl.DataFrame([PAPER, item], infer_schema_length=None)
    return lotwise.plan_table(kinds[np.isin(np.arange(SIZE), rows).astype(int)], **options)


def test_refusals_keep_their_rows():
    demand = np.where(np.arange(SIZE) % BLOCK == 7, -np.arange(SIZE), 3400)
    result = lotwise.plan_table(pl.DataFrame(PAPER | {"demand": demand}))
    rows = (7, BLOCK + 7, 2 * BLOCK + 7)
    assert result.filter(status="error")["item"].to_list() == [str(k + 1) for k in rows]
    said = [f"Item {k + 1}: demand is -{k:,}" for k in rows]
    assert [text.split(": it")[0] for text in result.filter(status="error")["message"]] == said
    assert result["lot_size"].drop_nulls().unique().to_list() == [2176]
    assert result["cost_setup"].is_null().arg_true().to_list() == list(rows)


@pytest.mark.parametrize("rows", [[3, BLOCK + 5, SIZE - 1], [*range(600), SIZE - 1]])
def test_few_or_many_items_give_way_to_after_rework(rows):
    result = planned_among_others(rows, INSTANT | {"current_lot": 100, "max_lot": 150})
    assert (result["policy"] == "after-rework").arg_true().to_list() == rows
    (found,) = result[rows].drop("item").unique().to_dicts()
    assert (found["status"], found["lot_size"], found["limited_by"]) == ("ok", 150, "max_lot")
    assert found["saving"] == pytest.approx(125_000 / 100 + 500 - 125_000 / 150 - 750)
    assert found["message"].count("less than one unit") == 1
    assert result.filter(policy="early-first")["lot_size"].unique().to_list() == [2176]


def test_an_item_that_gives_way_keeps_its_own_notices():
    rows = [3, BLOCK + 5]
    today = {"current_lot": 100, "current_policy": "continuous", "current_deliveries": 2}
    result = planned_among_others(rows, INSTANT | today)
    assert result["message"].str.contains("cannot be costed").arg_true().to_list() == rows
    assert result["lot_size"][rows].to_list() == [158, 158]


def test_an_item_that_gives_way_in_vain_is_refused():
    rows = [3, BLOCK + 5]
    result = planned_among_others(rows, INSTANT | {"max_lot": 3}, deliveries=5)
    assert (result["status"] == "error").arg_true().to_list() == rows
    assert result["message"][rows].str.count_matches("cannot fill 5 deliveries").to_list() == [1, 1]


def test_each_long_cycle_is_told_with_its_own_length():
    demand = np.full(SIZE, 1000)
    demand[[5, BLOCK + 1, SIZE - 2, SIZE - 1]] = [100, 0, 10, 300]
    items = pl.DataFrame(INSTANT | {"demand": demand, "min_lot": 360, "policy": "after-rework"})
    said = lotwise.plan_table(items).filter(pl.col("message") != "")["message"]
    assert [text.split(":")[0] for text in said] == [
        "One lot is 3.6 years of stock",
        "There is no demand, so nothing is made.",
        "One lot is 36 years of stock",
        "One lot is 1.2 years of stock",
    ]


@pytest.mark.parametrize(
    "years, span", [(999, "999"), (1000, "over 1,000"), (6554, "over 1,000"), (1e9, "over 1,000")]
)
def test_a_cycle_of_any_length_is_told(years, span):
    items = pl.DataFrame(INSTANT | {"demand": 1, "min_lot": years, "policy": "after-rework"})
    assert lotwise.plan_table(items)["message"][0].startswith(f"One lot is {span} years of stock")


def test_each_column_of_text_keeps_its_name_and_rows():
    texts = {"item": "Gear", "policy": "continuous", "machine": "Press"}
    result = planned_among_others([BLOCK + 1], PAPER | texts)
    assert result.select(*texts).row(BLOCK + 1, named=True) == texts
    assert result["machine"].is_in(["Press"]).sum() == 1


def test_a_frame_in_pieces_gives_the_same_result_as_a_whole_one():
    row = pl.int_range(SIZE, eager=True)
    columns = {"item": "P" + row.cast(pl.String), "demand": row % 3000, "note": row}
    whole = pl.DataFrame(PAPER | columns).with_columns(max_lot=pl.when(row % 3 == 0).then(900.0))
    pieces = pl.concat([whole[:7], whole[7:BLOCK], whole[BLOCK:]], rechunk=False)
    assert pieces.n_chunks() == 3
    assert lotwise.plan_table(pieces).equals(lotwise.plan_table(whole.rechunk()))


def test_a_bad_cell_is_not_blanked_in_the_callers_own_array():
    costs = np.where(np.arange(SIZE) == 3, np.inf, 20_000)
    result = lotwise.plan_table(pl.DataFrame(PAPER | {"setup_cost": costs}))
    assert (result["status"] == "error").arg_true().to_list() == [3]
    assert costs[3] == np.inf


def test_texts_keep_their_rows_in_a_table_of_several_pieces():
    rows = [0, BLOCK - 1, BLOCK, BLOCK + 1, 2 * BLOCK]
    demand = np.where(np.isin(np.arange(2 * BLOCK + 1), rows), 0, 3400)
    said = lotwise.plan_table(pl.DataFrame(PAPER | {"demand": demand}))["message"]
    assert said.str.starts_with("There is no demand").arg_true().to_list() == rows


@pytest.mark.parametrize(
    "cell, said",
    [(None, "is missing"), (-1, "is -1"), (1e16, "is 1e+16"), (np.nan, '"NaN"'), (-np.inf, 'inf"')],
)
def test_one_bad_cell_in_the_last_block_is_found(cell, said):
    costs = pl.repeat(20_000.0, SIZE, eager=True).scatter(SIZE - 1, cell)
    result = lotwise.plan_table(pl.DataFrame(PAPER | {"setup_cost": costs}))
    assert (result["status"] == "error").arg_true().to_list() == [SIZE - 1]
    assert said in result["message"][-1]


def test_a_column_is_checked_as_it_is_planned_and_not_as_it_was_read():
    others = {name: value for name, value in PAPER.items() if name != "demand"}
    weekly = pl.DataFrame({"demand per week": [50.0, 1e14], "setup_cost": [None, 9.0]})
    others.pop("setup_cost")
    result = lotwise.plan_table(weekly, defaults={"setup_cost": 20_000}, **others)
    assert result["status"].to_list() == ["ok", "error"]
    assert "at most 1e15" in result["message"][1]
