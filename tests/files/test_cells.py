"""Long columns take short cuts, which must find all that a short column's plain search does."""

import polars as pl
import pytest

import lotwise
from lotwise.files.cells import as_text, rises
from lotwise.files.formulas import is_risky
from lotwise.threads import LONG
from tests.support.items import PAPER

CODES = [f"P{k}" for k in range(3500)]  # More than are searched for groups.


@pytest.mark.parametrize("pad", " \t\r\n\0\u00a0\u202f\u3000\ufeff")
@pytest.mark.parametrize("form, read", [("{}x", "x"), ("x{}", "x"), ("{}", None)])
def test_one_padded_cell_among_many_is_trimmed(pad, form, read):
    assert as_text(pl.Series([*CODES, None, form.format(pad)])).to_list() == [*CODES, None, read]


def test_an_empty_text_among_many_is_an_empty_cell():
    assert as_text(pl.Series([*CODES, ""]))[-1] is None


@pytest.mark.parametrize("cell", ["=1", "+1", "-x", "@x", "\tx", "\rx", " =1", "\u00a0=1", "''=1"])
def test_one_formula_among_many_codes_is_found(cell):
    assert is_risky(pl.Series([*CODES, None, "", cell]))
    assert not is_risky(pl.Series([*CODES, None, "", f"x{cell}", "ä", "'x"]))


@pytest.mark.parametrize(
    "label", ["Total", "** TOTAL", "grand total", "Subtotal", "Zwischensumme", "Gesamt", "合计"]
)
def test_a_total_below_many_items_is_skipped(label):
    items = pl.DataFrame({"item": CODES}).with_columns(**PAPER)
    total = pl.DataFrame({"item": label, "demand": 3400 * len(CODES)})
    result = lotwise.plan_table(pl.concat([items, total], how="diagonal_relaxed"))
    assert result["item"].to_list() == CODES


@pytest.mark.parametrize("row", [0, LONG // 2, LONG])
def test_a_column_that_is_shared_among_the_cores_is_searched_whole(row, caplog):
    codes = pl.Series([f"P{k:06}" for k in range(LONG + 1)])
    assert as_text(codes.clone().scatter(row, "x "))[row] == "x"
    assert is_risky(codes.clone().scatter(row, "=1"))
    assert not is_risky(codes)
    twin = codes[row - 1 if row else 1]
    lotwise.plan_table(codes.scatter(row, twin).to_frame("item").with_columns(**PAPER))
    assert f"several rows have the code {twin}." in caplog.text


@pytest.mark.parametrize("code", [" x", "x ", "\u00a0x", "x\u3000", " x "])
def test_one_padded_code_among_many_is_trimmed(code):
    items = pl.DataFrame({"item": [*CODES, code]}).with_columns(**PAPER)
    assert lotwise.plan_table(items)["item"].to_list() == [*CODES, "x"]


@pytest.mark.parametrize("codes", [[" A", *sorted(CODES)], [*sorted(CODES), "\u3000Z"]])
def test_a_padded_code_at_either_end_of_sorted_codes_is_trimmed(codes):
    items = pl.DataFrame({"item": codes}).with_columns(**PAPER)
    assert lotwise.plan_table(items)["item"].to_list() == [code.strip() for code in codes]


@pytest.mark.parametrize("last", [["Subtotal"], ["Subtotal", "X1"], ["Subtotal", "A1"]])
def test_a_total_among_sorted_codes_is_skipped(last):
    items = pl.DataFrame({"item": sorted(CODES) + last}).with_columns(**PAPER)
    demand = pl.when(item="Subtotal").then(3400 * len(CODES)).otherwise("demand")
    assert lotwise.plan_table(items.with_columns(demand=demand))["item"].to_list() == [
        *sorted(CODES),
        *last[1:],
    ]


@pytest.mark.parametrize("row", [1, 2**16 - 1, 2**16, 2**16 + 1, 2**17, 2**17 + 4])
def test_a_code_that_does_not_rise_is_found_where_two_pieces_meet(row):
    codes = pl.Series([f"P{k:06}" for k in range(2**17 + 5)])
    assert rises(codes)
    for cell in (codes[row - 1], "A", None):
        assert not rises(codes.clone().scatter(row, cell))
