"""A program written against format 1, which touches every public name, flag and route.

It must never be edited to suit a later release. Run under that release, it records its answers:
`python -m tests.released.program > tests/data/format-1/answers.json`.
"""

import dataclasses
import json
import subprocess
import sys
from pathlib import Path

from fastapi.testclient import TestClient

import lotwise
from lotwise.web.app import create_app

STORED = Path(__file__).parents[1] / "data/format-1"
TABLE = STORED / "items.csv"
CELLS = {
    "demand": 3400, "production_rate": 60_000, "rework_rate": 2200, "unit_cost": 100,
    "setup_cost": 20_000, "rework_cost": 60, "holding_cost": 20, "rework_holding_cost": 40,
    "buyer_holding_cost": 80, "shipment_cost": 4350, "shipping_unit_cost": 0.1,
}  # fmt: skip
FLAGS = """
    --demand 3400 --production-rate 60000 --setup-cost 2e4 --unit-cost 100 --holding-rate 20%
    --buyer-holding-cost 80 --shipment-cost 4350 --shipping-unit-cost 0.1 --transit-days 2
    --defect-min 0 --defect-max 0.3 --defect-mode 0.1 --rework-rate 2200 --rework-cost 60
    --rework-holding-cost 40 --scrap-share 0.1 --scrap-cost 3 --min-lot 100 --max-lot 2000
    --lot-multiple 50 --max-shipment 1500 --max-cycle-days 300 --max-deliveries 9
    --current-lot 900 --current-deliveries 2 --current-policy after-rework --demand-sd 0
    --machine M --setup-hours 2 --days-per-year 365 --hours-per-day 16 --item A
    --policy just-in-time --shipping-paid-by buyer --safety-stock 5 --seed 1
"""
READING = "--item 007 --map MOQ=ignore --default unit_cost=3 --decimal point --encoding utf-8"


def planned(defects, **options):
    return [dataclasses.asdict(lotwise.plan(lotwise.Item(**CELLS, defects=defects), **options))]


def command(words, *file):
    call = [sys.executable, "-m", "lotwise", *words.split(), *file, "--format", "json"]
    return json.loads(subprocess.run(call, capture_output=True, check=True).stdout)


def posted(route, body):
    return TestClient(create_app(), base_url="http://127.0.0.1").post(route, json=body).json()


def refused():
    try:
        lotwise.Item(demand=0)
    except lotwise.LotwiseError as error:
        return [{"is a ValueError": isinstance(error, ValueError)}]


ITEM = lotwise.Item(**CELLS, defects=lotwise.Uniform(0, 0.3))
CALLS = {
    "published": lambda: planned(lotwise.Uniform(0, 0.3), as_published=True, deliveries=4),
    "triangular": lambda: planned(lotwise.Triangular(0, 0.1, 0.3), policy="best", fractional=True),
    "history": lambda: planned(lotwise.History([0.1, 0.2]), lot_size=900, current_lot=800),
    "refused": refused,
    "documents": lambda: [
        {"explain": "n* =" in lotwise.explain(ITEM), "demo": "470,159" in lotwise.demo()}
    ],
    "plan_table": lambda: lotwise.plan_table(TABLE, defaults={"unit_cost": 2}).to_dicts(),
    "schedule": lambda: lotwise.schedule(ITEM, at_defect_rate=0.2, cycles=2).to_dicts(),
    "compare": lambda: lotwise.compare([ITEM]).to_dicts(),
    "sweep": lambda: lotwise.sweep(ITEM, {"defect_max": [0.2, 0.4]}).to_dicts(),
    "ranking": lambda: lotwise.sweep(ITEM).to_dicts(),
    "simulate": lambda: lotwise.simulate(ITEM, cycles=50, seed=2, defect_rate=0.1).to_dicts(),
    "machine": lambda: lotwise.machine(
        TABLE, method="common-cycle", rework_offline=True, timetable=True, machine="M"
    ).to_dicts(),
    "pictures": lambda: [
        {"chart": "vconcat" in lotwise.chart(ITEM).to_dict(), "svg": "<svg" in lotwise.report(ITEM)}
    ],
    "flags": lambda: command(f"plan {FLAGS}"),
    "reading": lambda: command(f"explain {READING} --defect-rate 0.02 --fractional", TABLE),
    "vary": lambda: command("sweep --item Clip --vary demand=5e4:6e4:2 --lot-size 9000", TABLE),
    "api": lambda: posted("/api/plan?policy=continuous&fractional=true", [CELLS, {"demand": "x"}]),
    "link": lambda: [posted("/api/page/plan", CELLS | {"defect_max": "30%"})["figures"]],
    **{
        f"stored {name}": lambda name=name: lotwise.plan_table(STORED / name).to_dicts()
        for name in ("plan.csv", "plan.json", "plan.parquet", "plan.xlsx", "template.xlsx")
    },
}

if __name__ == "__main__":
    lines = (f"{json.dumps(name)}: {json.dumps(call())}" for name, call in CALLS.items())
    print("{\n" + ",\n".join(lines) + "\n}")
