"""Demand down a bill of material, and what bad lines stop."""

import pytest

import lotwise
from lotwise.intake.structure import bills
from tests.support.structures import PLAIN, column, plan, refused
from tests.support.tables import notes, tsv

ITEMS = ["item|demand", "A|100", "B|", "C|0", "D|7"]
HEAD = "parent|component|quantity"


def demands(bom, items=ITEMS, **options):
    return column(plan(items, bom, **options), "total_demand")


def test_demand_goes_down_with_both_kinds_of_scrap():
    items = ["item|demand|defect_rate|scrap_share", "A|900|0.1|1", "B|5||", "C|||"]
    bom = [HEAD + "|component_scrap|base_quantity", "A|B|2|0.05|", "A|B|1||", "B|C|30||100"]
    rows = plan(items, bom)
    assert column(rows, "total_demand") == pytest.approx({"A": 900, "B": 3105, "C": 931.5})
    assert column(rows, "level") == {"A": 0, "B": 1, "C": 2}
    assert rows["B"]["demand"] == 5


def test_a_phantom_is_never_made_and_its_parents_use_its_components():
    items = ["item|demand|procurement", "A|100|make", "B||phantom", "C||buy"]
    rows = plan(items, [HEAD, "A|B|2", "B|C|3"])
    assert (rows["B"]["lot_size"], rows["C"]["total_demand"]) == (0, 600)


def test_an_indented_list_counts_a_repeated_bill_once():
    bom = ["level|item|quantity", "0|A|1", "1|B|2", "2|C|3", "0|D|1", "1|B|1", "2|C|3"]
    assert demands(bom) == {"A": 100, "B": 207, "C": 621, "D": 7}


def test_a_line_counts_on_the_days_that_it_is_valid():
    bom = [HEAD + "|valid_from|valid_to", "A|B|2||2030-12-31", "A|C|3|2031-01-01|"]
    before, after = (demands(bom, start=day) for day in ("2030-12-31", "2031-01-01"))
    assert [before["B"], before["C"], after["B"], after["C"]] == [200, 0, 0, 300]


def test_a_line_in_another_unit_is_converted_or_warned_of():
    items = ["item|demand|Unit of measure", "A|100|pcs", "B||kg", "C||kg"]
    with notes() as log:
        found = demands([HEAD + "|UoM", "A|B|250|g", "A|C|2|roll"], items)
    assert (found["B"], found["C"]) == (25, 200)
    assert "not in the component's unit" in log.getvalue()


def test_numbers_of_rows_are_not_numbers_of_bills():
    bom = ["BillOfMaterialsID|ProductAssemblyID|ComponentID|PerAssemblyQty", "1|A|B|2", "2|A|C|3"]
    assert demands(bom) == {"A": 100, "B": 200, "C": 300, "D": 7}


@pytest.mark.parametrize(
    ("lines", "stopped", "words"),
    [
        (["A|B|1", "B|C|1", "C|B|1"], "BC", "Row 4 of the bom closes a loop, B → C → B"),
        (["A|B|1", "B|B|1"], "B", "B → B"),
        (["A|B|1", "A|X|1"], "A", 'Row 3 of the bom cannot be used: its component "X" is not'),
        (["A|B|1", "A|C|0"], "A", "Row 3 of the bom cannot be used: quantity is 0"),
        (["A|B|1", "A|C|-2"], "A", "quantity is -2"),
        (["A|B|1", "A|C|"], "A", "it has no quantity"),
        (["A|B|1", "A|C|two"], "A", '"two"'),
    ],
)
def test_a_bad_line_stops_only_the_items_that_it_touches(lines, stopped, words):
    rows = plan(ITEMS, [HEAD, *lines])
    assert list(refused(rows)) == list(stopped)
    assert words in rows[stopped[0]]["message"]
    assert rows["D"]["lot_size"] == 19  # √(2 × 50 × 7/2) = 18.7


def test_two_bills_in_use_refuse_their_item_until_one_is_chosen():
    bom = [HEAD + "|version", "A|B|1|1", "A|B|5|2"]
    assert "several bills in use" in refused(plan(ITEMS, bom))["A"]
    assert demands(bom, where={"version": "2"})["B"] == 500


def test_a_refused_parent_still_passes_its_demand_down():
    rows = plan(["item|demand|setup_cost", "A|100|lots", "B||"], [HEAD, "A|B|4"])
    assert (list(refused(rows)), rows["B"]["lot_size"]) == (["A"], 141)


def test_a_part_that_a_billion_paths_reach_is_planned():
    codes = [f"{side}{level}" for level in range(31) for side in "LR"]
    lines = [f"{a}{level}|{b}{level + 1}|0.5" for level in range(30) for a in "LR" for b in "LR"]
    found = demands([HEAD, *lines], ["item|demand", "L0|800", *(f"{code}|" for code in codes[1:])])
    assert found["R30"] == 400


def test_bills_beyond_the_limits_are_refused(monkeypatch):
    items = ["item|demand", *(f"P{k}|1" for k in range(103))]
    with pytest.raises(lotwise.LotwiseError, match="100"):
        plan(items, [HEAD, *(f"P{k}|P{k + 1}|1" for k in range(102))])
    monkeypatch.setattr(bills, "MOST_LINES", 1)
    with pytest.raises(lotwise.LotwiseError, match="lines of bills"):
        plan(ITEMS, [HEAD, "A|B|1", "A|C|1"])


def test_a_picked_item_has_its_row_of_the_whole_plan():
    bom = [HEAD, "A|B|2", "D|B|1", "B|C|3"]
    assert plan(ITEMS, bom, item="B") == {"B": plan(ITEMS, bom)["B"]}


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "parquet", "json"])
def test_a_result_is_planned_again_without_counting_demand_twice(suffix, run, tmp_path):
    items, bom, result = (tmp_path / name for name in ("items.tsv", "bom.tsv", f"plan.{suffix}"))
    items.write_bytes(tsv("item|demand|holding_cost", "A|1000|2", "B|30|9", "C||9"))
    bom.write_bytes(tsv(HEAD, "A|B|2", "B|C|1"))
    flags = [word for name, value in PLAIN.items() for word in ("--default", f"{name}={value}")]
    assert run("plan", items, "--bom", bom, *flags, "--output", result).status == 0
    first, again = (
        run("plan", source, "--bom", bom, *flags, "--format", "json").rows
        for source in (items, result)
    )
    fields = ("total_demand", "lot_rule", "lot_size", "total_cost")
    assert [[row[k] for k in fields] for row in again] == [
        [row[k] for k in fields] for row in first
    ]
    assert [row["total_demand"] for row in again] == [1000, 2030, 2030]


@pytest.mark.parametrize(
    "bom",
    [
        [
            "Product|Quantity|BoM Lines/Component|BoM Lines/Quantity",
            "[A] Frame|10|[B] Tube|20",
            "||[C] Bolt|30",
        ],
        ["Explosion level|Component number|Comp. Qty (CUn)", "0|A|1", ".1|B|2", "..2|C|1.5"],
        ["MATNR|IDNRK|MENGE|BMENG", "A|B|200|100", "A|C|300|100"],
        ["Assembly|Component|Quantity|Component yield", "A|B|2|1", "A|C|1.5|0.5"],
    ],
)
def test_the_headers_of_other_erps_give_the_same_demand(bom):
    assert demands(bom) == {"A": 100, "B": 200, "C": 300, "D": 7}
