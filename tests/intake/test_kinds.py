"""A kind of table is declared once, and every front follows from that."""

import io
import json
import os
import re
import shutil
import subprocess
import sys

import pytest

import lotwise
from tests.support.items import ROOT

EXAMPLES = ROOT / "examples"
PLANT = EXAMPLES / "plant"
FIRST_ITEM = (EXAMPLES / "items.csv").read_text().splitlines()[1].split(",")[0]
TABLES = {
    "join": ("orders", "items.csv --periods 2 --start 2027-01-04", EXAMPLES / "stock.csv"),
    "sales": ("plan", "plant/plant.toml", PLANT / "sales.csv"),
    "buyers": ("plan", "items.csv", EXAMPLES / "buyers.csv"),
    "history": ("plan", "plant/plant.toml", PLANT / "work-orders.csv"),
    "forecast": ("orders", "items.csv --periods 2", EXAMPLES / "forecast.csv"),
    "stock": ("orders", "items.csv --periods 2 --start 2027-01-04", EXAMPLES / "stock.csv"),
    "bom": ("plan", "plant/plant.toml", PLANT / "bom.csv"),
    "routings": ("plan", "plant/plant.toml", PLANT / "routings.csv"),
    "machines": (
        "plan",
        "plant/plant.toml",
        "machine,availability\nPress,0.9\nLathe,1\nCoating,1\n",
    ),
    "lookup": ("plan", "items.csv", "item,max_lot\n" + FIRST_ITEM + ",900\n"),
    "holidays": ("schedule", "items.csv --start 2027-01-04", "date\n2027-01-04\n2027-01-05\n"),
}


@pytest.mark.parametrize("name", TABLES)
def test_every_table_can_come_from_standard_input(run, monkeypatch, tmp_path, name):
    command, words, table = TABLES[name]
    path = tmp_path / "table.csv"
    path.write_text(table if isinstance(table, str) else table.read_text())
    monkeypatch.chdir(EXAMPLES)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(path.read_bytes())))
    piped, named = (
        run(command, *words.split(), f"--{name}", source, "--format", "json")
        for source in ("-", path)
    )
    assert (piped.status, piped.rows) == (0, named.rows)


def test_standard_input_is_not_read_for_two_tables(run):
    ran = run("plan", "-", "--sales", "-")
    assert (ran.status, "give - once" in ran.err) == (2, True)


def test_a_table_for_orders_is_not_passed_over_by_another_command():
    with pytest.raises(lotwise.LotwiseError, match=r"Only lotwise.orders\(\) uses forecast"):
        lotwise.plan_table(EXAMPLES / "items.csv", forecast=EXAMPLES / "forecast.csv")


_USE_THE_NEW_KIND = """
import json, lotwise
from fastapi.testclient import TestClient
from lotwise.cli.main import main
from lotwise.web.app import create_app

main(["plan", "items.csv", "--trays", "trays.csv", "--output", "flag.json"])
lotwise.init(["items.csv", "trays.csv"])
print(json.dumps({
    "flag": [row["lot_size"] for row in json.load(open("flag.json"))],
    "keyword": lotwise.plan_table("items.csv", trays="trays.csv")["lot_size"].to_list(),
    "init": lotwise.plan_table("plant.toml", policy="continuous")["lot_size"].to_list(),
    "page": TestClient(create_app(), base_url="http://127.0.0.1").get("/").text,
}))
"""


@pytest.mark.slow
def test_the_manuals_module_and_line_add_a_kind_to_every_front(tmp_path):
    package = shutil.copytree(ROOT / "src/lotwise", tmp_path / "lotwise")
    manual = (ROOT / "docs/architecture.md").read_text("utf-8")
    (module,) = re.findall(r"```python\n(.*?)```", manual, re.DOTALL)
    (package / "intake/tables/trays.py").write_text(module)
    kinds = package / "intake/kinds.py"
    kinds.write_text(kinds.read_text().replace("bom: Any\n", "bom: Any\n    trays: Any\n"))
    # With no tray, each lot is √(2 · 1000 · 100 / (10 · 0.5)) = 200.
    (tmp_path / "items.csv").write_text(
        "item,policy,demand,production_rate,setup_cost,holding_cost\n"
        "A,continuous,1000,2000,100,10\nB,continuous,1000,2000,100,10\n"
    )
    (tmp_path / "trays.csv").write_text("Material,Tray size\nB,72\n")
    done = subprocess.run(
        [sys.executable, "-c", _USE_THE_NEW_KIND], cwd=tmp_path, capture_output=True, text=True,
        env=os.environ | {"PYTHONPATH": str(tmp_path)},
    )  # fmt: skip
    assert done.returncode == 0, done.stderr
    found = json.loads(done.stdout)
    assert found["flag"] == found["keyword"] == found["init"] == [200, 216]
    assert '<option value="trays">Trays</option>' in found["page"]
