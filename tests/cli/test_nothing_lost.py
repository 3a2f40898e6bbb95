"""No input is written over, and no result is lost to a path or a stream that fails."""

import os
import subprocess
import sys

import pytest

import lotwise
from tests.support.items import SAMPLES

ITEMS = "item,demand,production_rate,setup_cost,holding_cost,policy\nA,1000,2000,100,10,continuous"
FILES = {
    "items.csv": ITEMS,
    "forecast.csv": "item,date,quantity\nA,2027-01-04,20\nA,2027-01-11,20",
    "shut.csv": "2027-01-06",
    "prices.csv": "item,unit_cost\nA,5",
    "other.csv": "item,unit_cost\nA,6",
    "plant.toml": 'items = "items.csv"\nforecast = "forecast.csv"\nholidays = "shut.csv"\n'
    'join = ["prices.csv"]',
}
LOTWISE = [sys.executable, "-m", "lotwise"]
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="it needs /proc or a shell")


@pytest.fixture
def folder(tmp_path, monkeypatch):
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.parametrize("command", ["plan", "schedule", "orders"])
@pytest.mark.parametrize("name", FILES)
def test_no_file_that_the_call_or_its_settings_name_is_written_over(run, folder, command, name):
    (folder / "link.csv").symlink_to(name)
    ran = run(command, "plant.toml", "--join", "other.csv", "--output", "link.csv")
    assert (ran.status, (folder / name).read_text()) == (2, FILES[name])
    assert "link.csv is an input" in ran.err


@pytest.mark.parametrize("name", ["plant.toml", "prices.csv"])
def test_nor_by_a_report_from_python(folder, name):
    with pytest.raises(lotwise.LotwiseError, match="is an input"):
        lotwise.report("plant.toml", name, join="other.csv")


def test_a_chart_does_not_take_the_place_of_the_result(run, folder):
    ran = run("plan", "items.csv", "--output", "a.json", "--chart", "./a.json")
    assert (ran.status, (folder / "a.json").exists()) == (2, False)
    assert "choose two files" in ran.err


@on_linux
@pytest.mark.parametrize("output", ["/proc/plan.csv", "dangling.csv", "x" * 300 + ".csv"])
def test_an_output_that_cannot_be_written_is_refused_before_any_input_is_read(run, folder, output):
    (folder / "dangling.csv").symlink_to("gone/plan.csv")
    ran = run("plan", "no-such-items.csv", "--output", output)
    assert (ran.status, ran.err[:19]) == (2, "Error: Cannot write")


@on_linux
@pytest.mark.slow
@pytest.mark.parametrize("redirection", ["", "2>&-", "2>/dev/full", ">&-"])
def test_the_file_is_written_though_nobody_reads_the_notes(tmp_path, redirection):
    unread, pipe = os.pipe()
    os.close(unread)
    words = [*LOTWISE, "plan", SAMPLES / "clean.csv", "--output", tmp_path / "plan.csv"]
    done = subprocess.run(["sh", "-c", f'exec "$@" {redirection}', "sh", *words], stderr=pipe)
    os.close(pipe)
    assert done.returncode == 0
    assert len((tmp_path / "plan.csv").read_text("utf-8").splitlines()) == 1 + 5


@on_linux
def test_a_result_for_a_closed_standard_output_is_an_error():
    words = ["sh", "-c", 'exec "$@" >&-', "sh", *LOTWISE, "plan", SAMPLES / "clean.csv"]
    done = subprocess.run(words, capture_output=True, text=True)
    assert done.returncode == 2
    assert "Error: cannot write the result" in done.stderr


@pytest.mark.parametrize(
    "line",
    [
        r'items = "data\new.csv"',
        r'join = ["prices.csv", "data\routings.csv"]',
        r'output = "out\today.csv"',
        pytest.param(r"items = 'data\items.csv'", marks=on_linux),
    ],
)
def test_a_backslash_in_valid_settings_gets_its_hint(run, folder, line):
    (folder / "plant.toml").write_text(line if "items" in line else f'items = "items.csv"\n{line}')
    ran = run("plan", "plant.toml")
    assert ran.status == 2
    assert "/ between its folders" in ran.err
