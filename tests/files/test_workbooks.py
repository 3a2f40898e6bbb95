import datetime
import io
import re
import zipfile

import openpyxl
import pytest
import xlwt
from odf import opendocument, table, text

import lotwise
from lotwise.files.read import workbook
from lotwise.intake.headers.header import ITEMS
from lotwise.intake.headers.vocabulary import Vocabulary
from tests.support.items import ROOT
from tests.support.tables import notes

HEADER = ["item", "demand", "production_rate", "setup_cost", "holding_cost"]
ROW = ["A", 1000, 2000, 100, 10]


def xlsx(sheets, formats=None):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        for cell, code in (formats or {}).items():
            sheet[cell].number_format = code
    book.save(stream)
    return stream.getvalue()


def planned(data, **options):
    return lotwise.plan_table(data, policy="continuous", **options).row(0, named=True)


@pytest.mark.parametrize(
    ("header", "cell", "code", "column", "value"),
    [
        ("Scrap share (%)", 0.08, "0.0%", "scrap_share", 0.08),
        ("Scrap share (%)", 8, '0.0"%"', "scrap_share", 0.08),
        ("Scrap share", "8,5 %", "@", "scrap_share", 0.085),
        ("Unit cost", 1.125, "0.00", "unit_cost", 1.125),
        ("Unit cost", 1.23456789012e-7, "General", "unit_cost", 1.23456789012e-7),
        ("Setup time", datetime.time(2, 30), "h:mm", "setup_hours", 2.5),
        ("Setup time", datetime.timedelta(hours=26), "[h]:mm", "setup_hours", 26),
        ("Machine", 417, "000000", "machine", "000417"),
        ("Machine", 3051200458871204, "General", "machine", "3051200458871204"),
        ("Weight", 1.5, "General", "Weight", 1.5),
    ],
)
def test_a_cell_means_what_its_format_shows(header, cell, code, column, value):
    data = xlsx({"Items": [[*HEADER, header], [*ROW, cell]]}, {"F2": code})
    assert planned(data, decimal="comma")[column] == value


@pytest.mark.parametrize("cell", ["#N/A", "#DIV/0!", "=B2*2", datetime.date(2027, 5, 12), True])
def test_a_broken_cell_does_not_pass_for_an_empty_one(cell):
    assert (
        "unit_cost is"
        in planned(xlsx({"Items": [[*HEADER, "unit_cost"], [*ROW, cell]]}))["message"]
    )


def test_two_likely_sheets_need_a_choice():
    data = xlsx({"2026": [HEADER, ROW], "2027": [HEADER, ["B", *ROW[1:]]]})
    with pytest.raises(lotwise.LotwiseError, match=r'"2026", "2027".*with sheet'):
        planned(data)
    assert planned(data, sheet="2027")["item"] == "B"


def test_a_workbook_that_unpacks_to_too_much_is_refused(monkeypatch):
    monkeypatch.setattr(workbook, "MOST_UNPACKED_BYTES", 1000)
    with pytest.raises(lotwise.LotwiseError, match="unpacked"):
        planned(xlsx({"Items": [HEADER, ROW]}))


def test_an_old_excel_workbook():
    book, stream = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Items")
    for k, (header, cell) in enumerate(zip(HEADER, [417, *ROW[1:]], strict=True)):
        sheet.write(2, k + 1, header)
        sheet.write(3, k + 1, cell)
    sheet.write(2, 6, "Scrap share %")
    sheet.write(3, 6, 0.4, xlwt.easyxf(num_format_str="0%"))
    book.save(stream)
    row = planned(stream.getvalue())
    assert (row["item"], row["lot_size"], row["scrap_share"]) == ("417", 200, 0.4)


def test_an_opendocument_spreadsheet():
    book, sheet, stream = (
        opendocument.OpenDocumentSpreadsheet(),
        table.Table(name="Items"),
        io.BytesIO(),
    )
    for cells in ([*HEADER, "Scrap share %"], ["007", *ROW[1:], 0.4]):
        row = table.TableRow()
        for value in cells:
            kind = {str: "string", int: "float", float: "percentage"}[type(value)]
            cell = table.TableCell(valuetype=kind, **{} if kind == "string" else {"value": value})
            cell.addElement(text.P(text=str(value)))
            row.addElement(cell)
        row.addElement(table.TableCell(numbercolumnsrepeated=16_000))
        sheet.addElement(row)
    sheet.addElement(table.TableRow(numberrowsrepeated=1_000_000))
    book.spreadsheet.addElement(sheet)
    book.write(stream)
    row = planned(stream.getvalue())
    assert (row["item"], row["lot_size"], row["scrap_share"]) == ("007", 200, 0.4)


def rewritten(data, old, new, part="sheet2.xml"):
    """The workbook with a pattern replaced in one of its parts."""
    source, stream = zipfile.ZipFile(io.BytesIO(data)), io.BytesIO()
    with zipfile.ZipFile(stream, "w") as target:
        for name in source.namelist():
            content = source.read(name)
            if name.endswith(part):
                content, count = re.subn(old.encode(), new.encode(), content)
                assert count
            target.writestr(name, content)
    return stream.getvalue()


@pytest.mark.parametrize(
    ("name", "column", "values"),
    [
        ("formula-saved-as-zero.xlsx", "status", ["ok", "error", "ok"]),
        ("formula-with-prefix.xlsx", "status", ["ok", "error", "ok"]),
        ("formula-without-value.xls", "status", ["ok", "error", "ok"]),
        ("hidden-sheet.ods", "item", ["A", "B", "C"]),
        ("holding-in-percent.xlsx", "holding_rate", [0.2]),
        ("merged-machine.xlsx", "machine", ["Press 1"] * 3),
        ("merged.ods", "defect_rate", [0.15] * 3),
        ("merged.xls", "defect_rate", [0.15] * 3),
        ("padded-format.ods", "unit_cost", [100, 12.6, 100]),
        ("strict.xlsx", "demand", [3400] * 3),
        ("times.xlsx", "setup_hours", [2.5, 26, 0.75, pytest.approx(1 / 7, abs=1e-6), 2.5]),
    ],
)
def test_a_workbook_from_another_program(name, column, values):
    assert lotwise.plan_table(ROOT / "tests/data/workbooks" / name)[column].to_list() == values


@pytest.mark.parametrize(
    ("xml", "is_stale", "cost"),
    [
        ("><f>1-1</f><v>0</v>", False, 0),
        ("><f>1-1</f><v>0</v>", True, "a formula with no saved value"),
        ("><f>1+1</f><v>2</v>", True, 2),
        ('><f t="shared" si="0"/>', False, "a formula with no saved value"),
        (' t="str"><f>""</f><v></v>', False, None),
        (' t="e"><f>A1:A3</f><v>#SPILL!</v>', False, "#SPILL!"),
    ],
)
def test_what_a_formula_has_saved(xml, is_stale, cost):
    data = xlsx({"Items": [[*HEADER, "unit_cost"], [*ROW, 7]]})
    data = rewritten(data, '<c r="F2".*?</c>', f'<c r="F2"{xml}</c>')
    data = data if is_stale else rewritten(data, 'fullCalcOnLoad="1"', "", "workbook.xml")
    row = planned(data)
    assert (row.get("unit_cost"), row["status"] == "error") == (cost, isinstance(cost, str))


def test_cells_that_do_not_give_their_place():
    rows = [[*HEADER, "Scrap share %", "unit_cost"], [*ROW, 0.08, "#N/A"]]
    row = planned(rewritten(xlsx({"Items": rows}, {"F2": "0%"}), r' r="\w+"', ""))
    assert (row["scrap_share"], row["unit_cost"]) == (0.08, "#N/A")


def test_a_long_code_keeps_its_last_digits():
    data = rewritten(xlsx({"Items": [HEADER, [417, *ROW[1:]]]}), ">417<", ">100000000000000417<")
    assert planned(data)["item"] == "100000000000000417"


def edited(rows, edit):
    book, stream = openpyxl.load_workbook(io.BytesIO(xlsx({"Items": rows}))), io.BytesIO()
    edit(book["Items"])
    book.save(stream)
    with notes() as said:
        return lotwise.plan_table(stream.getvalue(), policy="continuous"), said.getvalue()


def test_hidden_rows_are_read_and_named():
    rows = [HEADER, ROW, ["B", *ROW[1:]]]
    frame, said = edited(rows, lambda sheet: setattr(sheet.row_dimensions[3], "hidden", True))
    assert frame.height == 2
    assert "1 hidden row was read too, from row 3 on" in said


def test_an_item_that_is_merged_over_two_rows_is_one():
    frame, _ = edited(
        [HEADER, ROW], lambda sheet: [sheet.merge_cells(f"{k}2:{k}3") for k in "ABCDE"]
    )
    assert frame.height == 1


def test_a_number_that_is_merged_across_columns_is_warned_of():
    _, said = edited(
        [[*HEADER, "buyer_holding_cost"], ROW], lambda sheet: sheet.merge_cells("E2:F2")
    )
    assert "in row 2, a number is merged across columns" in said


def test_a_stray_cell_in_the_far_corner_is_refused_before_it_takes_memory():
    with pytest.raises(lotwise.LotwiseError, match="last row and column"):
        edited([HEADER, ROW], lambda sheet: sheet.cell(1_000_000, 16_000, "x"))


def test_a_time_limit_does_not_pass_for_a_damaged_file():
    def progress(task, done, total):
        if task == "Reading columns":
            raise TimeoutError

    with pytest.raises(TimeoutError):
        workbook.read_workbook(xlsx({"Items": [HEADER, ROW]}), None, Vocabulary(ITEMS), progress)
