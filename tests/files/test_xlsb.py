"""A binary workbook, put together record by record after [MS-XLSB]."""

import io
import zipfile
from struct import pack

import lotwise
from tests.support.tables import notes

LINKS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def record(kind, body=b""):
    head = [kind] if kind < 128 else [kind & 127 | 128, kind >> 7]
    return bytes([*head, len(body)]) + body


def text(words):
    return pack("<I", len(words)) + words.encode("utf-16-le")


def links(*targets):
    each = (f'<Relationship Id="{k}" Type="{LINKS}/{k}" Target="{path}"/>' for k, path in targets)
    return f"<Relationships>{''.join(each)}</Relationships>"


def cell(column, value):
    value, style = value if isinstance(value, tuple) else (value, 0)
    place = pack("<II", column, style)
    if isinstance(value, str):
        return record(3, place + b"\7") if value == "#DIV/0!" else record(6, place + text(value))
    return record(5, place + pack("<d", value))


def xlsb(rows, hidden, merged):
    sheet = record(129) + record(148, pack("<4I", 0, len(rows) - 1, 0, 5)) + record(145)
    for k, row in enumerate(rows):
        sheet += record(0, pack("<IIHBBBI", k, 0, 300, 0, 16 * (k == hidden), 0, 0))
        sheet += b"".join(cell(*each) for each in enumerate(row))
    sheet += record(146) + record(176, pack("<4I", *merged)) + record(130)
    styles = record(615, pack("<I", 1)) + record(44, pack("<H", 164) + text('0"%"'))
    styles += record(47, bytes(16)) + record(617, pack("<I", 3))
    styles += b"".join(record(47, pack("<HH12x", 0, code)) for code in (0, 9, 164))
    index = record(156, bytes(8) + text("worksheet") + text("Items")) + record(144)
    parts = {
        "_rels/.rels": links(("officeDocument", "xl/workbook.bin")),
        "xl/_rels/workbook.bin.rels": links(
            ("worksheet", "worksheets/1.bin"), ("styles", "styles.bin")
        ),
        "xl/workbook.bin": index + record(132),
        "xl/styles.bin": styles,
        "xl/worksheets/1.bin": sheet,
    }
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return stream.getvalue()


def test_formats_errors_merged_cells_and_hidden_rows():
    rows = [
        ["item", "demand", "production_rate", "setup_cost", "Scrap share %", "holding_cost"],
        ["A", 1000, 2000, 100, (0.08, 1), 10],
        ["B", 1000, 2000, 100, (8, 2)],
        ["C", 1000, 2000, 100, "#DIV/0!"],
    ]
    with notes() as said:
        a, b, c = lotwise.plan_table(xlsb(rows, 2, (1, 3, 5, 5)), policy="continuous").to_dicts()
    assert [(row["lot_size"], float(row["scrap_share"])) for row in (a, b)] == [(200, 0.08)] * 2
    assert 'scrap_share is "#DIV/0!"' in c["message"]
    assert "from row 3 on" in said.getvalue()
