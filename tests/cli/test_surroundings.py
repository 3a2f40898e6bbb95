"""What the command must stand: other spreadsheets, old consoles, limits, and being killed."""

import codecs
import csv
import os
import subprocess
import sys

import pytest

import lotwise
from tests.support.items import PAPER, SAMPLES


def test_a_german_file_gives_a_result_for_a_german_spreadsheet(run, tmp_path):
    run("plan", SAMPLES / "german-excel.csv", "--for-excel", "-o", target := tmp_path / "plan.csv")
    assert target.read_bytes().startswith(codecs.BOM_UTF8)
    rows = list(csv.DictReader(target.read_text("utf-8-sig").splitlines(), delimiter=";"))
    clean = lotwise.plan_table(SAMPLES / "clean.csv")["total_cost"].to_list()
    assert not any("." in row["total_cost"] for row in rows)
    assert [float(row["total_cost"].replace(",", ".")) for row in rows] == pytest.approx(clean)
    assert lotwise.plan_table(target)["total_cost"].to_list() == pytest.approx(clean)


def test_a_column_with_an_unread_cell_gets_the_decimal_comma_too(run, tmp_path):
    source = tmp_path / "items.csv"
    source.write_text("demand;production_rate;setup_cost;holding_cost\n9;20;5;2,5\n9;20;5;tbd")
    ran = run("plan", source, "--policy", "continuous", "--for-excel", "--format", "csv")
    rows = csv.DictReader(ran.out.splitlines(), delimiter=";")
    assert [row["holding_cost"] for row in rows] == ["2,5", "tbd"]
    assert "is for CSV" in run("plan", source, "--for-excel").err


def python(script, *words, **options):
    command = [sys.executable, "-c", script, *map(str, words)]
    return subprocess.run(command, capture_output=True, check=False, **options)


def test_the_algebra_on_a_western_windows_console():
    script = f"import lotwise; print(lotwise.explain(lotwise.Item(**{PAPER})))"
    done = python(script, env=os.environ | {"PYTHONIOENCODING": "cp1252"})
    assert b"sqrt (z1/z2)" in done.stdout
    assert b"?" not in done.stdout


@pytest.mark.parametrize("command", ["plan", "machine"])
def test_a_long_name_of_emoji_is_drawn(command, run, tmp_path):
    rows = [f"{'W' * k}{'😀' * 40},Press,1,1000,200000,100,10,5" for k in range(1, 5)]
    header = "item,machine,setup_hours,demand,production_rate,setup_cost,holding_cost,shipment_cost"
    (source := tmp_path / "items.csv").write_text("\n".join([header, *rows]), "utf-8")
    assert run(command, source, "--chart", tmp_path / "chart.svg").status == 0
    assert "😀…😀" in (tmp_path / "chart.svg").read_text("utf-8")


@pytest.mark.skipif(sys.platform != "linux", reason="it needs Linux's limit on address space")
def test_a_chart_under_a_limit_on_virtual_memory_is_drawn_or_refused(tmp_path):
    script = (
        "import resource, sys; resource.setrlimit(resource.RLIMIT_AS, (16 << 30, 16 << 30)); "
        "from lotwise.cli.main import main; sys.exit(main())"
    )
    done = python(script, "plan", SAMPLES / "clean.csv", "--chart", tmp_path / "chart.svg")
    assert (b"Drew" if done.returncode == 0 else b"ulimit -v") in done.stderr


def test_the_draft_of_a_killed_run_goes_with_the_next(run, tmp_path):
    script = (
        "import os, pathlib, sys; from lotwise.files.write.target import replacing\n"
        "with replacing(pathlib.Path(sys.argv[1])): os._exit(9)"
    )
    python(script, target := tmp_path / "plan.csv")
    assert [each.suffix for each in tmp_path.iterdir()] == [".part"]
    run("plan", SAMPLES / "clean.csv", "-o", target)
    assert list(tmp_path.iterdir()) == [target]
