import pytest

import lotwise

SETTINGS = """
items = "data/items.csv"
policy = "continuous"
holding_cost = 10
cycles = 2

[map]
Menge = "demand per month"

[defaults]
production_rate = 2400
setup_cost = 100
"""


@pytest.fixture
def settings(tmp_path):
    (tmp_path / "data").mkdir()
    (tmp_path / "data/items.csv").write_text("item,Menge,unit_cost\nA,100,60\n")

    def write(top="", end="", encoding="utf-8"):
        (tmp_path / "plant.toml").write_text(top + SETTINGS + end, encoding)
        return tmp_path / "plant.toml"

    return write


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_paths_are_relative_to_the_file(encoding, settings):
    assert (
        lotwise.plan_table(settings(encoding=encoding))["lot_size"][0] == 219
    )  # √(2 × 100 × 1,200 / 5)


def test_flags_override_it_and_what_says_the_same_another_way(settings, run):
    def lot(*flags):
        return run("plan", settings(), *flags, "--format", "json").rows[0]["lot_size"]

    assert lot("--holding-rate", "20%") == 200
    assert lot("--default", "setup_cost=400") == 438
    assert lot("--map", "menge=demand per quarter") == 98  # √(2 × 100 × 400 / (10 × 5/6))


@pytest.mark.parametrize(
    "command", ["plan", "schedule", "explain", "compare", "sweep", "simulate", "machine", "report"]
)
def test_every_command_and_function_takes_it(command, settings, run):
    path = settings("fill_rate = 0.9\nmethod = 'common-cycle'\n", "shipment_cost = 5\n")
    ran = run(command, path)
    assert ran.status == 0, ran.err
    assert ("Not for" in ran.err, "219" in ran.out or command == "sweep") == (True, True)
    assert getattr(lotwise, {"plan": "plan_table"}.get(command, command))(path) is not None


def test_a_commands_own_keys_apply_to_it(settings):
    assert lotwise.schedule(settings())["cycle"].max() == 2
    assert lotwise.schedule(settings(), cycles=1)["cycle"].max() == 1


def test_the_plan_is_written_where_it_says_but_never_over_an_input(settings, run, tmp_path):
    assert run("plan", settings('output = "plan.csv"')).status == 0
    assert lotwise.plan_table(tmp_path / "plan.csv")["lot_size"][0] == 219
    assert "is an input" in run("plan", settings(), "-o", tmp_path / "data/items.csv").err


@pytest.mark.parametrize(
    ("top", "end", "words"),
    [
        ("histroy = 'x.csv'", "", '"histroy" is not a setting. Did you mean history'),
        ("", "[default]\nx = 1", "Did you mean defaults"),
        ("", "setup_cots = 1", "Did you mean setup_cost"),
        ("", "sales = 'x.csv'", "move it above"),
        ("fractional = 'no'", "", "true or false"),
        ("sales = 5", "", "a path in quotes"),
        ("sales = 'gone.csv'", "", "Cannot read"),
        ("holding_rate = 20%", "", "holding_rate = 20%.*in quotes"),
        ("from = 2026-01-01", "", "there are none"),
    ],
)
def test_a_mistake_in_it_is_named(top, end, words, settings):
    with pytest.raises(lotwise.LotwiseError, match=words):
        lotwise.plan_table(settings(top, end))


def test_a_map_for_the_forecast_does_not_stop_a_plan(tmp_path):
    columns = "item,demand,production_rate,setup_cost,holding_cost,policy"
    (tmp_path / "items.csv").write_text(f"{columns}\nA,1000,2000,100,10,continuous")
    (tmp_path / "next.csv").write_text("item,date,Hoped\nA,2027-01-04,5\nA,2027-01-11,7")
    text = 'items = "items.csv"\nforecast = "next.csv"\n[map]\nHoped = "quantity"\n'
    (tmp_path / "plant.toml").write_text(text)
    assert lotwise.plan_table(tmp_path / "plant.toml")["lot_size"][0] == 200
    (tmp_path / "plant.toml").write_text(text + 'Feared = "quantity"')
    with pytest.raises(lotwise.LotwiseError, match="Feared"):
        lotwise.plan_table(tmp_path / "plant.toml")


@pytest.mark.parametrize("after", ["", "\n\n", "\r\n\r\n"])
@pytest.mark.parametrize("line", ["join = [", 'sales = "a.csv', "cover = 95%"])
def test_broken_settings_show_the_line_at_fault_also_at_their_end(run, tmp_path, line, after):
    (path := tmp_path / "plant.toml").write_bytes(f'items = "a.csv"\n{line}{after}'.encode())
    assert f"): {line}. Write text in quotes" in " ".join(run("plan", path).err.split())
