import datetime
import io

import openpyxl
import pytest
import xlwt
from odf import opendocument, table, text

import lotwise
from lotwise.files.read import workbook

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
