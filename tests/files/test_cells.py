"""One odd cell among many is found."""

import io

import polars as pl
import pytest

import lotwise
from lotwise.files.cells import as_text
from lotwise.files.write import write
from tests.support.items import PAPER

CODES = [f"P{k}" for k in range(3500)]  # More than are searched for groups.


@pytest.mark.parametrize("pad", " \t\r\n\0\u00a0\u202f\u3000\ufeff")
@pytest.mark.parametrize("form, read", [("{}x", "x"), ("x{}", "x"), ("{}", None)])
def test_a_padded_cell_is_trimmed(pad, form, read):
    assert as_text(pl.Series(["y", None, form.format(pad)])).to_list() == ["y", None, read]


@pytest.mark.parametrize("cell", ["=1", "+1", "-x", "@x", "\tx", "\rx", " =1", "\u00a0=1", "''=1"])
def test_a_formula_is_written_as_text(cell):
    write(pl.DataFrame({"item": [*CODES, f"x{cell}", cell]}), "csv", stream := io.BytesIO())
    assert pl.read_csv(stream.getvalue())["item"][-2:].to_list() == [f"x{cell}", f"'{cell}"]


@pytest.mark.parametrize(
    "label", ["Total", "** TOTAL", "grand total", "Subtotal", "Zwischensumme", "Gesamt", "合计"]
)
def test_a_total_below_many_items_is_skipped(label):
    items = pl.DataFrame({"item": CODES}).with_columns(**PAPER)
    total = pl.DataFrame({"item": label, "demand": 3400 * len(CODES)})
    result = lotwise.plan_table(pl.concat([items, total], how="diagonal_relaxed"))
    assert result["item"].to_list() == CODES


def test_a_code_that_stands_twice_once_it_is_trimmed_is_named(caplog):
    lotwise.plan_table(pl.DataFrame({"item": [*CODES, " P7"]}).with_columns(**PAPER))
    assert "several rows have the code P7." in caplog.text
