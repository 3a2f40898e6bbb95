"""Long columns take short cuts, which must find all that a short column's plain search does."""

import polars as pl
import pytest

import lotwise
from lotwise.files.cells import as_text
from lotwise.files.formulas import is_risky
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
