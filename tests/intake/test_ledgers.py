"""Which rows of sales count. Each expected demand is summed by hand."""

import polars as pl
import pytest

import lotwise
from tests.files.test_workbooks import xlsx
from tests.support.tables import ITEM_COSTS, YEAR, demands, notes, tsv

DAYS = ["2026-01-05", "2026-03-11", "2026-06-04", "2026-09-25", "2026-11-03", "2026-12-09"]


def demand(header, *lines, **options):
    """The demand of item A, whose lines are given without their item and date."""
    rows = (f"A|{day}|{line}" for day, line in zip(DAYS, lines, strict=False))
    return demands(f"item|date|{header}", *rows, **options)[0]


@pytest.mark.parametrize(
    ("header", "lines"),
    [
        ("Entry Type|Quantity", ["Sale|-130", "Sale|30", "Transfer|-50", "Positive Adjmt.|9"]),
        ("Entry Type|Quantity", ["Sale|-100", "Consumption|-70", "Assembly Output|500"]),
        (
            "Entry Type|Document Type|Quantity",
            ["Sale|Sales Shipment|-90", "Sale|Sales Return Receipt|20", "Sale|Kasse|-30",
             "Purchase|Purchase Return Shipment|-5", "Output||80"],
        ),
        ("Voucher Type|Qty", ["Delivery Note|-100", "Purchase Receipt|400", "Stock Entry|-30"]),
        ("Postenart|Menge", ["Verkauf|-100", "Istmeldung|300", "Umlagerung|-20"]),
        ("BWART|SHKZG|MENGE", ["601|H|120", "602|S|20", "101|S|700", "261|H|30"]),
        ("Code|Movement|Qty", ["x|Sales|100", "y|Production|250"]),
        ("Movement|Qty", ["GI for delivery|100", "GR for order|300", "Supplier delivery|20"]),
        ("Type|Qty", ["OUT|100", "IN|300"]),
        ("Stage|Qty", ["Verbal|100", "Quotation|300"]),
        ("Reason for rejection|Qty", ["|100", "Too expensive|300"]),
        ("Qty|Unit|Qty (pcs)", ["4|BOX|96", "4|PCS|4"]),
        ("Whence|Qty", ["Sale|60", "Purchase|250", "Sale|40"]),
        ("Status|Qty", ["Draft|5", "To Bill|60", "Completed|40", "Cancelled|70"]),
        ("state|product_uom_qty", ["sale|60", "sent|11", "done|40", "cancel|8", "draft|3"]),
        ("docstatus|qty", ["1|100", "0|20", "2|30"]),
        ("Document Type|Quantity", ["Order|100", "Quote|20", "Blanket Order|900"]),
        ("Type|Quantity", ["Item|100", "G/L Account|1", "Charge (Item)|1"]),
        ("Type|Quantity", ["Invoice|130", "Credit Note|20", "Return|-10"]),
        ("Type|Quantity", ["|130", "RMA|30"]),
        ("move_type|quantity", ["out_invoice|130", "out_refund|30", "in_invoice|50"]),
        ("Is Return|Qty", ["0|130", "1|30"]),
        ("Cancelled|Qty", ["No|100", "Yes|30"]),
        ("Status|Qty", ["Paid|130", "Return|-20", "Returned|-10"]),
        ("Type|Qty", ["Invoice|100", "Invoice|30", "Cancellation|30"]),
        ("Status|Qty", ["Posted|100", "Storno|30"]),
        ("FKART|FKIMG", ["F2|100", "F2|30", "S1|30", "F8|55"]),
        ("FKART|FKSTO|FKIMG", ["F2||100", "F2|X|30", "S1||30"]),
        ("Doc type|FKIMG", ["F2|130", "G2|30"]),
        ("VBTYP|FKIMG", ["M|150", "O|20", "N|30"]),
        ("SHKZG|FKIMG", ["|130", "X|30"]),
        ("Quantity|Unit of Measure Code|Quantity (Base)", ["4|BOX|96", "4|PCS|4"]),
        ("FKIMG|VRKME|FKLMG|MEINS", ["4|KAR|96|ST", "4|ST|4|ST"]),
        ("Qty|UOM|UOM Conversion Factor", ["4|Box|24", "4|Nos|1"]),
        ("Type|Qty|UOM|Stock Qty", ["Invoice|5|Box|120", "Return|20|Nos|20"]),
        ("Qty|UOM", ["60|PCS", "30|pc", "10|EA"]),
    ],
)  # fmt: skip
def test_only_what_was_sold_counts(header, lines):
    assert demand(header, *lines) == 100


@pytest.mark.parametrize(
    ("header", "lines"),
    [
        ("Type|Qty", ["Retail|60", "Wholesale|40"]),
        ("State|Qty", ["NY|60", "TX|30", "NY|10"]),
        ("Payment type|Qty", ["Credit|60", "Transfer|40"]),
        ("Customer|Description|Qty", ["Transfer Ltd|Return spring|60", "Output AG|Draft fan|40"]),
        ("Invoice Status|Qty", ["Nothing to Invoice|60", "Fully Invoiced|40"]),
        ("Kind|Qty", ["Z|60", "Z|40"]),
    ],
)
def test_a_column_that_leaves_sales_what_they_are_changes_nothing(header, lines, caplog):
    assert demand(header, *lines) == 100
    assert "all taken as" not in caplog.text


def test_what_is_left_out_or_taken_off_is_told_in_rows_and_units():
    with notes() as said:
        demand("Type|Qty", "Sale|130", "Output|700", "Purchase|90", "Output|10", "Return|30")
    left_out = 'Left out 3 rows with 800 units, by "Type": Output (710), Purchase (90).'
    assert left_out in said.getvalue()
    assert 'Took off 1 row with 30 units, by "Type": Return (30).' in said.getvalue()


@pytest.mark.parametrize(
    ("header", "lines", "offered"),
    [
        ("TransactionType|Qty", ["W|800", "S|100", "P|70"], {"TransactionType": "S"}),
        ("Type|Qty", ["Sale|100", "Repair order|70"], {"Type": "Sale"}),
        ("Status|Qty", ["5|100", "6|70"], {"Status": "VALUE"}),
        ("Type|Qty", ["Sale|130", "Return|30", "Z9|70", "Output|9"], {"Type": ["Return", "Sale"]}),
    ],
)
def test_a_type_that_is_not_understood_stops_the_call_with_a_filter(header, lines, offered):
    with pytest.raises(lotwise.LotwiseError, match=r"\(70\)") as caught:
        demand(header, *lines)
    assert f"where={offered}".replace("'", '"') in str(caught.value)
    assert (
        demand(header, *lines, where=offered if "Status" not in offered else {"Status": 5}) == 100
    )


def test_a_filter_on_returns_alone_is_never_offered():
    with pytest.raises(lotwise.LotwiseError, match=r'\["Return", "VALUE"\]'):
        demand("Type|Qty", "Z1|100", "Z2|50", "Return|30")


def test_a_remedy_names_its_table_if_another_has_the_header_too():
    items, sales = tsv("item|Type", "A|FERT"), tsv("item|Type|qty", "A|S|100", "A|W|70")
    with pytest.raises(lotwise.LotwiseError, match='"sales:Type": "S"'):
        lotwise.plan_table(items, sales=sales, **ITEM_COSTS, **YEAR)
    result = lotwise.plan_table(items, sales=sales, where={"sales:Type": "S"}, **ITEM_COSTS, **YEAR)
    assert result["demand"][0] == 100


def test_returned_as_a_status_may_be_the_sale_or_its_return():
    lines = ("Status|Qty", "Shipped|100", "Returned|30")
    with pytest.raises(lotwise.LotwiseError, match='"Status": "line_type"'):
        demand(*lines)
    assert demand(*lines, where={"Status": "Shipped"}) == 100
    assert demand(*lines, map={"Status": "line_type"}) == 70


@pytest.mark.parametrize(
    "rows",
    [
        ["item|Order type|qty", "A|ZA|60", "A|ZB|40"],
        ["item|Src|qty", "A|S|60", "A|W|40"],
        ["item|Type|qty", "A|FERT|100", "B|HALB|0.5"],
    ],
)
def test_a_column_that_only_may_matter_is_warned_of(rows, caplog):
    assert demands(*rows)[0] == 100
    assert "were all taken as sales" in caplog.text


def test_rows_that_the_user_has_chosen_count_whatever_they_are(caplog):
    lines = ("Type|Status|Qty", "Sale||-60", "Consumption||-40", "Sale|Cancelled|-9", "Output||7")
    assert demand(*lines, where={"Type": ["Sale", "Consumption"]}) == 100
    assert 'Consumption under "Type" count as sales, since they were chosen' in caplog.text


def test_consumption_is_the_demand_where_nothing_is_sold(caplog):
    assert demand("Entry Type|Qty", "Consumption|-100", "Purchase|400") == 100
    assert 'those with "Consumption" under "Entry Type" count' in caplog.text


def test_a_table_in_which_nothing_counts_is_an_error():
    with pytest.raises(lotwise.LotwiseError, match=r"Quotation \(9\), Draft \(5\)"):
        demand("Status|Qty", "Quotation|9", "Draft|5")


def test_a_row_that_does_not_count_neither_refuses_nor_widens_the_span():
    lines = ("A|2026-01|Sale|5", "A|2019-01|Output|9", "A|soon|Quote|many", "B|2026-01|Output|1")
    items = tsv("item|demand", "A|1", "B|77")
    result = lotwise.plan_table(items, sales=tsv("item|date|Type|qty", *lines), **ITEM_COSTS)
    assert result["demand"].to_list() == [60, 77]


def test_boxes_and_pieces_with_no_factor_refuse_their_item_alone():
    assert demands("item|qty|UOM", "A|4|BOX", "A|4|PCS", "B|3|KG", "B|2|kg") == [None, 5]


def test_signs_that_may_be_receipts_and_issues_are_warned_of(caplog):
    assert demand("Qty", "700", "-600") == 100
    assert "600 units have a negative sign" in caplog.text


def test_the_day_of_the_last_change_does_not_date_a_sale():
    rows = ("ProductID|OrderQty|ModifiedDate", "A|1|2026-01-05", "A|2|2026-02-11")
    with pytest.raises(lotwise.LotwiseError, match=r"no dates.*lookup"):
        demands(*rows, from_=None, to=None)


def test_the_status_of_an_order_and_of_its_line_both_hold():
    lines = ("Order|item|Status|qty", "1|A|Shipped|100", "1|A|Cancelled|20", "2|A|Open|300")
    headers = tsv("Order|Status|date", "1|Completed|2026-01-05", "2|Draft|2026-02-11")
    assert demands(*lines, lookup=headers) == [100, 0]


ACROSS = [["Month", "A", "B", "Total"], ["2026-01", 14, 3.5, 17.5], ["2026-12", "22", None, 22]]


@pytest.mark.parametrize(
    "sales",
    [
        xlsx({"Sales": [*ACROSS, ["Total", 36, 3.5, 39.5]]}),
        pl.DataFrame({"Month": ["2026-01", "2026-12"], "A": [14, 22], "B": [3.5, None]}),
        b"Monat;A;B\n01.2026;14;3,5\n;;\n12.2026;22;\n",
        b",A,B,C\n2026-01,14,3.5,0\n2026-12,22,,0\n",
    ],
    ids=["workbook", "frame", "German", "no header over the dates"],
)
def test_a_column_for_each_item(sales):
    result = lotwise.plan_table(tsv("item", "A", "B"), sales=sales, **ITEM_COSTS)
    assert result["demand"].to_list() == [36, 3.5]


def test_codes_across_that_look_like_dates_are_items():
    sales = tsv("Date|M1|M2|45000", "2026-01|1|2|3", "2026-12|10|20|30")
    result = lotwise.plan_table(tsv("item", "M1", "M2", "45000"), sales=sales, **ITEM_COSTS)
    assert result["demand"].to_list() == [11, 22, 33]


@pytest.mark.parametrize("shape", ["lines", "columns"])
def test_a_week_53_exists_only_in_some_years(shape):
    def planned(*weeks):
        rows = ["item|week|qty", *(f"A|{week}|10" for week in weeks)]
        if shape == "columns":
            rows = ["|".join(["item", *weeks]), "A" + "|10" * len(weeks)]
        return demands(*rows, from_=None, to=None)[0]

    assert planned("W52", "W53", "W01", "W02") == 520
    assert planned("2026-W52", "2026-W53", "2027-W01") == 520
    with pytest.raises(lotwise.LotwiseError, match='"Week 53 2027" does not exist'):
        planned("Week 52 2027", "Week 53 2027", "Week 1 2028")
