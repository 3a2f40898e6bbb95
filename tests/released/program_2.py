"""A program written against format 2, which touches the names, flags and routes that it added.

It must never be edited to suit a later release. Run under that release, it writes the files that
users store, and records its answers: `python -m tests.released.program_2`.
"""

import dataclasses
import json
import subprocess
import sys
import tempfile
from pathlib import Path

import openpyxl
from fastapi.testclient import TestClient

import lotwise
from lotwise.web.app import create_app

STORED = Path(__file__).parents[1] / "data/format-2"
EXPORTS = [STORED / f"{name}.csv" for name in ("materials", "routings", "sales", "work-orders")]
SETTINGS, ITEMS, BUYERS = STORED / "plant.toml", STORED / "items.csv", STORED / "buyers.csv"
ANSWERED = """days_per_year = 250
hours_per_day = 16
holding_rate = "20%"
shipment_cost = 60
rework_rate = "25/hour"
"""
CELLS = {
    "demand": "1200/month", "piece_time": "45 s", "setup_hours": 1.5, "hourly_rate": 80,
    "unit_cost": 1250, "price_unit": 100, "holding_rate": "20%", "first_pass_yield": 0.97,
    "rework_piece_time": "2 min", "rework_failure_share": 0.1, "shipment_cost": 60,
    "price_breaks": "3000:1200", "price_break_kind": "incremental", "shipping_unit_cost": 0.2,
    "freight_breaks": "1000:0.1", "backorder_cost": 9, "days_per_year": 250, "hours_per_day": 8,
    "plant": "N", "description": "Cover", "cover": "95%", "policy": "just-in-time",
}  # fmt: skip
FLAGS = [word for name, cell in CELLS.items() for word in ("--" + name.replace("_", "-"), cell)]
FOR_ORDERS = ["--forecast", STORED / "forecast.csv", "--join", STORED / "stock.csv"]
RESULTS = ("plan.csv", "plan-for-excel.csv", "plan.json", "plan.parquet", "plan.xlsx")


def run(*words):
    call = [sys.executable, "-m", "lotwise", *map(str, words)]
    return subprocess.run(call, capture_output=True, check=True).stdout


def command(*words):
    return json.loads(run(*words, "--format", "json"))


def rows(frame):
    return json.loads(frame.write_json())


def on_the_page(route, **query):
    client = TestClient(create_app(), base_url="http://127.0.0.1")
    added = {
        path.name: client.post("/api/page/plant/files", content=path.read_bytes()).json()["key"]
        for path in (SETTINGS, *EXPORTS)
    }
    draft = client.post("/api/page/plant/add", json={"draft": {}, "added": added}).json()
    key = client.post("/api/page/plant", json={"draft": draft}).json()["key"]
    client.post(f"/api/page/catalogue/{key}/orders")
    return client.get(f"/api/page/catalogue/{key}/{route}", params=query)


def posted(route, body):
    return TestClient(create_app(), base_url="http://127.0.0.1").post(route, json=body).json()


def sheets(path):
    return [
        dict.fromkeys((cell for cell in next(sheet.iter_rows(row, values_only=True)) if cell), 1)
        for sheet, row in zip(openpyxl.load_workbook(path), (1, 1, 3, 1), strict=False)
        if sheet.title != "Assumptions"
    ]


def fresh_sheets(*words):
    with tempfile.TemporaryDirectory() as folder:
        run(*words, "--output", path := Path(folder, "new.xlsx"))
        return sheets(path)


CALLS = {
    "item": lambda: [dataclasses.asdict(lotwise.plan(lotwise.Item(**CELLS)))],
    "flags": lambda: command("plan", *FLAGS),
    "settings": lambda: rows(lotwise.plan_table(SETTINGS)),
    "keywords": lambda: rows(
        lotwise.plan_table(
            EXPORTS[0], join=[EXPORTS[1]], sales=EXPORTS[2], history=EXPORTS[3], from_="2026-03-01",
            to="2026-11-30", dates="day-first", history_weights="runs", days_per_year=250,
            hours_per_day=16, holding_rate=0.2, shipment_cost=60, rework_rate="25/hour",
        )
    ),
    "max_load": lambda: command("plan", SETTINGS, "--max-load", "36%", "--policy", "early-first"),
    "buyers": lambda: command("plan", ITEMS, "--buyers", BUYERS, "--together"),
    "by_buyer": lambda: rows(lotwise.plan_table(ITEMS, buyers=BUYERS, by_buyer=True)),
    "fill_rate": lambda: command("plan", SETTINGS, "--item", "004113", "--fill-rate", "99%"),
    "dates": lambda: rows(
        lotwise.schedule(SETTINGS, start="2027-03-22", workdays="mon-fri", holidays="DE-BY")
    ),
    "machine": lambda: command("machine", SETTINGS, "--start", "2027-01-04", "--timetable"),
    "orders": lambda: command("orders", ITEMS, *FOR_ORDERS, "--periods", 3, "--seconds", 50),
    "steady orders": lambda: rows(
        lotwise.orders(SETTINGS, periods=2, period="month", start="2027-01-01", on_hand=100)
    ),
    "report": lambda: [{"Orders": "Orders" in lotwise.report(SETTINGS, periods=2)}],
    "sheets": lambda: fresh_sheets("plan", SETTINGS),
    "api": lambda: posted(
        "/api/plan?together=true",
        CELLS | {"demand": 900, "buyers": [{"buyer": k, "demand": 450} for k in "AB"]},
    ),
    "link": lambda: [posted("/api/page/plan", CELLS | {"current_lot": 900})["figures"]],
    "page rows": lambda: [
        {name: cell for name, cell in row.items() if name not in ("fields", "status")}
        for row in on_the_page("rows", sort="saving", machine="Press").json()["rows"]
    ],
    "page routes": lambda: [
        {route: on_the_page(route, name="Press").status_code}
        for route in ("machine", "workbook", "orders-workbook", "report")
    ],
    **{
        f"stored {name}": lambda name=name: rows(lotwise.plan_table(STORED / name))
        for name in (*RESULTS, "template.xlsx")
    },
}  # fmt: skip


def write_what_users_store():
    lotwise.init(EXPORTS, SETTINGS, force=True)
    SETTINGS.write_text(SETTINGS.read_text("utf-8") + ANSWERED, "utf-8")
    for name in RESULTS:
        for_excel = ["--for-excel"] if "excel" in name else []
        run("plan", SETTINGS, *for_excel, "--output", STORED / name)
    (STORED / "template.xlsx").unlink(missing_ok=True)
    run("template", STORED / "template.xlsx")


if __name__ == "__main__":
    write_what_users_store()
    lines = (f"{json.dumps(name)}: {json.dumps(call())}" for name, call in CALLS.items())
    (STORED / "answers.json").write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")
