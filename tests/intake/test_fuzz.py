"""Any input gives a value or a clear error, and a table's dress does not change its plans."""

import csv
import io
import zipfile
from contextlib import suppress

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import lotwise
from tests.support.items import ROOT
from tests.support.tables import BASE, tsv

pytestmark = pytest.mark.slow

SIGNS = ".,-+()%$€:/'\"#;=\\{}٣²😀 \n\0"
WORDS = "0 1 9 12 000 2026 1e308 1e-400 nan inf Mar W Q min s h per day Total (2) max buyer cost"
PIECES = [*SIGNS, *WORDS.split(), "demand", "item", "yield", "time", "instant"]
cells = st.lists(st.sampled_from(PIECES), max_size=6).map("".join)
headers = st.lists(
    st.sampled_from([*PIECES, *BASE, "defect_rate", "piece_time", "Jan", "Feb", "plant"]),
    max_size=3,
).map(" ".join)


def answers(source, **options):
    """Anything but a LotwiseError fails the test, and so does a plan that is no number."""
    with suppress(lotwise.LotwiseError):
        frame = lotwise.plan_table(source, **{"policy": "continuous"} | options)
        planned = frame.filter(status="ok")
        assert planned["lot_size"].is_not_null().all()
        assert planned["total_cost"].is_finite().all()


@given(
    st.sampled_from(["demand", "defect_rate", "setup_hours", "piece_time (s)", "max_lot"]),
    st.lists(cells, min_size=1, max_size=5),
)
def test_any_numbers(header, column):
    answers([BASE | {header: cell} for cell in column], hours_per_day=8, days_per_year=250)
    answers([BASE], **{header.split()[0]: column[0]})


@given(st.lists(cells, min_size=1, max_size=5))
def test_any_dates(dates):
    sales = [{"item": "A", "date": date, "quantity": 5} for date in ["2026-01-31", *dates]]
    answers([BASE | {"item": "A"}], sales=sales)
    answers([BASE | {"item": "A"}], sales=sales[:1], to=dates[0])


@given(
    st.lists(headers, min_size=1, max_size=4),
    st.lists(st.lists(cells | headers, max_size=8), max_size=3),
    st.booleans(),
)
def test_any_headers_and_rows_around_an_item(more, rows, are_above):
    table = [[*BASE, *more], [*BASE.values(), *"2" * len(more)]]
    table = [*rows, *table] if are_above else [table[0], *rows, table[1]]
    answers(tsv(*map("|".join, table)))


@given(
    st.sampled_from(sorted((ROOT / "tests/data/workbooks").iterdir())),
    st.randoms(use_true_random=False),
)
def test_any_damage_to_a_workbook(path, random):
    def damaged(data):
        place = random.randrange(len(data))
        return data[:place] + random.choice([b"", b"9999", b'"', b"<", b"\xff"]) + data[place + 1 :]

    if path.suffix == ".xls":
        return answers(damaged(path.read_bytes()))
    source, stream = zipfile.ZipFile(path), io.BytesIO()
    with zipfile.ZipFile(stream, "w") as target:
        for name in source.namelist():
            is_cells = name.endswith(("sheet1.xml", "content.xml"))
            target.writestr(name, damaged(source.read(name)) if is_cells else source.read(name))
    return answers(stream.getvalue())


KEYS = ["from", "seed", "join", "map", "defaults", "item", "fill_rate", "sheet", "dates", "max_lot"]
VALUES = ["1", "-1", "1e400", "nan", "true", "[]", "[[1]]", "{a = 1}", "2026-01-01", "07:32:00"]


@given(key=st.sampled_from(KEYS), value=st.sampled_from(VALUES) | cells | cells.map("'{}'".format))
def test_any_settings(tmp_path_factory, key, value):
    path = tmp_path_factory.getbasetemp() / "fuzz.toml"
    lines = [*(f"{name} = {cell}" for name, cell in BASE.items()), f"{key} = {value}"]
    path.write_text("\n".join(lines), "utf-8")
    answers(path)


HEADERS = {
    "item": ["Item", ""],
    "demand": ["Annual demand", ""],
    "production_rate": ["Production rate", ""],
    "setup_cost": ["Setup cost", ""],
    "holding_cost": ["Holding cost", "Vendor"],
    "buyer_holding_cost": ["Holding cost", "Buyer"],
    "shipment_cost": ["Shipment cost", ""],
    "rework_rate": ["Rework rate", ""],
    "rework_cost": ["Rework cost", ""],
    "min_lot": ["Lot size", "Minimum"],
    "defect_rate": ["Defect rate", ""],
}
DRESSES = ["two rows", "template", "groups", "bare percent", "text percent", "accounting", "merged"]


def random_items(random):
    rate = random.randint(11, 60) / 1000
    return [
        {
            "item": f"P{k}",
            "demand": random.randint(500, 9000),
            "production_rate": random.randint(40_000, 90_000),
            "setup_cost": random.randint(100, 900),
            "holding_cost": random.randint(50, 900) / 100,
            "buyer_holding_cost": random.randint(50, 900) / 100,
            "shipment_cost": 40,
            "rework_rate": 30_000,
            "rework_cost": random.choice([0, 2.5]),
            "min_lot": random.choice([1, 3000]),
            "defect_rate": rate if k < 2 else random.randint(4, 60) / 1000,
        }
        for k in range(random.randint(3, 6))
    ]


def dressed_rows(items, dress, is_workbook):
    rows = [list(item.values()) for item in items]
    for row in rows:
        if dress & {"bare percent", "text percent"}:
            row[-1] = round(row[-1] * 100, 1)
        if "text percent" in dress and not is_workbook:
            row[-1] = f"{row[-1]:.3f}%"
        if "accounting" in dress:
            row[-3] = f" ${row[-3]:.2f} " if row[-3] else " $-   "
    if "groups" in dress:
        rows.insert(
            0,
            [
                "Fluids (2)",
                *(a + b for a, b in zip(rows[0][1:6], rows[1][1:6], strict=True)),
                *[None] * 5,
            ],
        )
    head = [[" ".join(each).strip() for each in HEADERS.values()]]
    if "two rows" in dress:
        head = [list(each) for each in zip(*HEADERS.values(), strict=True)]
        head[0][5] = ""
    return head + [list(HEADERS)] * ("template" in dress) + rows


@given(
    st.randoms(use_true_random=False),
    st.sets(st.sampled_from(DRESSES)),
    st.sampled_from([",", ";", "xlsx"]),
)
def test_a_dress_changes_no_plan(random, dress, kind):
    items = random_items(random)
    rows = dressed_rows(items, dress, kind == "xlsx")
    if kind == "xlsx":
        book, stream, first = openpyxl.Workbook(), io.BytesIO(), len(rows) - len(items) + 1
        for row in rows:
            book.active.append([None if cell == "" else cell for cell in row])
        for cell in book.active["K"][first - 1 :] if "text percent" in dress else ():
            cell.number_format = '0.0"%"'
        if "merged" in dress:
            book.active.merge_cells(f"K{first}:K{first + 1}")
        book.save(stream)
        data = stream.getvalue()
    else:
        csv.writer(text := io.StringIO(), delimiter=kind).writerows(rows)
        data = text.getvalue().replace(".", "," if kind == ";" else ".").encode()
    found, clean = lotwise.plan_table(data), lotwise.plan_table(items)
    assert found.select("item", "lot_size").equals(clean.select("item", "lot_size"))
    assert found["total_cost"].to_list() == pytest.approx(clean["total_cost"].to_list())
