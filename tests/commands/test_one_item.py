"""What is said of one item: its days, its stock, and today's plan beside the new one."""

import re

import pytest

import lotwise

pytestmark = pytest.mark.slow

FLAGS = {
    "demand": "1200/month", "piece-time": "45 s", "setup-hours": "90 min", "hourly-rate": 80,
    "unit-cost": 12.5, "holding-rate": "20%", "defect-rate": "3%", "rework-rate": "25/hour",
    "shipment-cost": 60, "lot-multiple": 50, "current-lot": 5000, "days-per-year": 250,
    "hours-per-day": 8,
}  # fmt: skip
ITEM = [word for name, value in FLAGS.items() for word in (f"--{name}", value)]


def words_of(page):
    return " ".join(re.sub(r"<[^>]+>", " ", page).replace("&#x27;", "'").split())


def test_working_days_are_called_so_wherever_days_are_shown(run):
    assert "every 30 working days (44 on the calendar)" in run("plan", *ITEM).text
    assert "Delivery Working day Units" in run("plan", *ITEM).text
    assert "Working day Event" in run("schedule", *ITEM).text
    report = words_of(run("report", *ITEM).out)
    assert "every 30 working days (44" in report and "Working days from the start" in report


def test_the_days_of_a_year_that_is_worked_through_need_no_second_figure(run):
    assert re.search(r"every \d+ days, and", run("plan", *ITEM, "--days-per-year", 365).text)


def test_the_stock_that_the_buyer_needs_is_the_one_in_the_timetable(run):
    words = [*ITEM, "--safety-stock", 500]
    opening = run("schedule", *words, "--format", "json").rows[0]["buyer_stock"]
    assert f"needs {opening:.0f} units in stock" in run("plan", *words).text


def test_todays_costs_stand_beside_the_new_ones(run):
    text = run("plan", *ITEM).text
    lot = run("plan", *ITEM, "--format", "json").rows[0]["lot_size"]
    today, new = (120 * 14_400 / size for size in (5000, lot))  # 1.5 hours at 80 for each run
    assert f"Setup {today:,.0f} {new:,.0f} {today - new:,.0f}" in text


@pytest.mark.parametrize(
    "more",
    [
        [],
        ["--policy", "best", "--current-policy", "after-rework", "--current-deliveries", 1],
        ["--max-lot", 2000, "--transit-days", 3, "--safety-stock", 40],
        ["--demand-sd", 900, "--fill-rate", "98%"],
        ["--max-load", "12%", "--policy", "best"],
    ],
)
def test_todays_column_adds_up_to_the_cost_that_the_saving_is_measured_against(run, more):
    (row,) = run("plan", *ITEM, *more, "--format", "json").rows
    table = run("plan", *ITEM, *more).out.partition("Cost a year")[2].partition("\n\n")[0]
    *parts, total = (
        float(found.replace(",", "")) for found in re.findall(r"(?m)^\D+? +([\d,]+) ", table)
    )
    assert total == round(row["current_cost"]) == pytest.approx(sum(parts), abs=3)


def test_the_comparison_says_how_to_get_the_saving_that_it_promises(run):
    assert "--current-policy early-first" in run("compare", *ITEM).text
    best = next(row for row in run("compare", *ITEM, "--format", "json").rows if row["best"])
    picked = ["--policy", best["policy"], "--current-policy", "early-first"]
    assert f"saves {best['saving']:,.0f} a year" in run("plan", *ITEM, *picked).text


def test_a_fill_rate_comes_with_its_interval_and_the_report_has_the_simulations(run):
    words = [*ITEM, "--demand-sd", 900, "--fill-rate", "98%"]
    assert re.search(r"with a 95% interval from 9\d\.\d\d% to", run("plan", *words).text)
    (played,) = run("simulate", *words, "--format", "json").rows
    report = words_of(run("report", *words).out)
    figures = {f"{played[name]:.2%}" for name in ("fill_rate", "fill_rate_low", "fill_rate_high")}
    assert set(re.findall(r"\b9[789]\.\d\d%", report)) == figures
    assert "A delivery is late if" in report


def test_the_report_has_the_buyers_own_terms_and_the_dates():
    item = {"item": "P", "production_rate": 2853, "setup_cost": 48, "holding_cost": 46}
    buyers = [
        {"item": "P", "buyer": "North", "demand": 50, "shipment_cost": 36.5, "transit_days": 2},
        {"item": "P", "buyer": "South", "demand": 70, "shipment_cost": 25.25},
    ]
    report = words_of(lotwise.report([item], buyers=buyers, start="2027-01-04"))
    assert "North 50 36.5 2 South 70 25.25" in report
    assert "0.0 2027-01-04 start run" in report
