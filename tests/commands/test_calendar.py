from datetime import date

import pytest

import lotwise

# A run every 5 working days, with its one delivery half a day later.
WEEKLY = {
    "demand": 5000, "production_rate": 50_000, "setup_cost": 100, "holding_cost": 4,
    "shipment_cost": 20, "policy": "after-rework", "days_per_year": 250,
}  # fmt: skip


def run_dates(start="2027-03-15", lot_size=100, **options):
    events = lotwise.schedule(WEEKLY, start=start, cycles=4, lot_size=lot_size, **options)
    return [f"{day:%a %d}" for day in events.filter(event="start run")["date"]]


def test_a_short_year_is_taken_to_be_monday_to_friday_and_says_so(caplog):
    caplog.set_level("INFO")
    assert run_dates("2027-03-13", lot_size=60) == ["Mon 15", "Thu 18", "Tue 23", "Fri 26"]
    assert "Monday to Friday" in caplog.text


@pytest.mark.parametrize(
    ("options", "dates"),
    [
        ({"workdays": "sun-thu", "lot_size": 80}, ["Mon 15", "Sun 21", "Thu 25", "Wed 31"]),
        ({"workdays": "Mon to Fri, sat"}, ["Mon 15", "Sat 20", "Fri 26", "Thu 01"]),
        ({"holidays": "de-by"}, ["Mon 15", "Mon 22", "Wed 31", "Wed 07"]),  # Easter is on the 28th.
        ({"holidays": [date(2027, 3, 15), "2027-03-23"]}, ["Tue 16", "Wed 24", "Wed 31", "Wed 07"]),
        ({"days_per_year": 365, "lot_size": 70}, ["Mon 15", "Sat 20", "Thu 25", "Tue 30"]),
        (
            {"days_per_year": 365, "lot_size": 70, "workdays": "mon-fri"},
            ["Mon 15", "Fri 19", "Thu 25", "Tue 30"],
        ),
    ],
)
def test_dates_fall_on_working_days(options, dates):
    assert run_dates(**options) == dates


@pytest.mark.parametrize(
    "text",
    [
        "2027-03-22\n2027-03-23\n",
        "Date;Name\r\n22.03.2027;Stocktaking\r\n23.03.2027;Stocktaking\r\n",
        "Break,From,To\nSpring,2027-03-22,2027-03-23\nMay,2027-05-03,\n",
    ],
)
def test_holidays_come_from_a_file_beside_the_settings(tmp_path, text):
    (tmp_path / "shut.csv").write_text(text)
    cells = "".join(f"{name} = {value!r}\n" for name, value in WEEKLY.items())
    (tmp_path / "plant.toml").write_text(cells + 'holidays = "shut.csv"\nstart = 2027-03-15')
    events = lotwise.schedule(tmp_path / "plant.toml", cycles=2, lot_size=100)
    assert events.filter(event="start run")["date"][1] == date(2027, 3, 24)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"workdays": "mon-xyz"}, "mon-xyz.*mon-fri"),
        ({"holidays": "QQ"}, "QQ.*ISO code"),
        ({"holidays": "MON"}, "MON.*ISO code"),
        ({"holidays": "jan"}, "JAN.*ISO code"),
        ({"holidays": "DE-QQ"}, "QQ.*BY"),
        ({"holidays": ["soon"]}, "holidays.*soon"),
    ],
)
def test_a_calendar_that_makes_no_sense_is_refused(options, words):
    with pytest.raises(lotwise.LotwiseError, match=words):
        run_dates(**options)


def test_a_bad_line_among_the_holidays_is_named(tmp_path):
    (tmp_path / "shut.csv").write_text("date\n2027-03-22\n2027-03-23\n2027-02-31\n")
    with pytest.raises(lotwise.LotwiseError, match=r"shut\.csv.*2027-02-31"):
        run_dates(holidays=tmp_path / "shut.csv")


def test_a_calendar_at_odds_with_the_year_or_with_no_start_is_not_silent(caplog):
    run_dates(workdays="mon-sat")
    assert "the calendar has 313 working days" in caplog.text
    lotwise.schedule(WEEKLY, holidays="US")
    assert "give start" in caplog.text


def test_a_machines_runs_start_on_working_days():
    runs = lotwise.machine([WEEKLY] * 3, start="2027-03-13", holidays="US", timetable=True)
    assert runs["date"][0] == date(2027, 3, 15)


@pytest.mark.parametrize("column", ["days_per_year", "hours_per_day"])
def test_a_sweep_of_the_calendar_keeps_what_was_given_per_day_or_hour(column):
    rows = [{"item": "A", "demand per day": 20, "setup_cost": 100, "holding_cost": 4}]
    options = {"policy": "continuous", "days_per_year": 250, "hours_per_day": 8, "fractional": True}
    values = [200, 300] if column == "days_per_year" else [5, 16]
    for rate in ({"production_rate": "10/h"}, {"join": [{"item": "A", "production rate/h": 10}]}):
        swept = lotwise.sweep(rows, {column: values}, **options, **rate)
        for value, lot in zip(values, swept["lot_size"], strict=True):
            days, hours = (value, 8) if column == "days_per_year" else (250, value)
            assert lot == pytest.approx((2 * 20 * days * 100 / (4 * (1 - 2 / hours))) ** 0.5)


@pytest.mark.parametrize(
    ("code", "first"), [("DE-BY", "Tue 08"), ("DE-Augsburg", "Wed 09"), ("de-augsburg", "Wed 09")]
)
def test_a_region_with_a_long_name_is_taken_also_from_settings(tmp_path, code, first):
    # Augsburg alone keeps 8 August.
    assert run_dates("2028-08-08", holidays=code)[0] == first
    cells = "".join(f"{name} = {value!r}\n" for name, value in WEEKLY.items())
    (tmp_path / "plant.toml").write_text(f'{cells}holidays = "{code}"\nstart = 2028-08-08')
    assert f"{lotwise.schedule(tmp_path / 'plant.toml')['date'][0]:%a %d}" == first


def test_a_file_whose_name_begins_like_a_code_is_a_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "UK-shutdown").write_text("2027-03-15\n2027-12-24")
    assert run_dates(holidays="UK-shutdown")[0] == "Tue 16"


@pytest.mark.parametrize(
    ("holidays", "start", "warning"),
    [
        ("GB", "2027-03-15", "Name the plant's region: GB-ENG"),  # Easter Monday is regional.
        ("GB-ENG", "2027-03-15", None),
        ("CN", "2027-03-15", None),
        ("DE-BY", "2101-03-15", "no day in 2101"),
        (["2026-12-24"], "2027-03-15", "no day in 2027"),
        (["2026-12-24"], "2026-12-21", "no day in 2027"),
        (["2026-12-24"], "2026-03-16", None),
    ],
)
@pytest.mark.parametrize("command", ["schedule", "orders"])
def test_holidays_that_lack_days_get_a_warning(caplog, command, holidays, start, warning):
    more = {"cycles": 4} if command == "schedule" else {"periods": 4}
    getattr(lotwise, command)([WEEKLY], start=start, holidays=holidays, **more)
    told = [text for text in caplog.messages if "region" in text or "no day in" in text]
    assert [warning in text for text in told] == ([True] if warning else [])
