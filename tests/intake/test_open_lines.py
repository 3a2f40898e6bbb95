"""Which rows of a forecast are demand, and in which period."""

import datetime

import pytest

import lotwise
from tests.support.tables import ITEM_COSTS, notes, tsv

ITEMS = [{"item": "A"} | ITEM_COSTS]
TWO_WEEKS = {"start": "2027-01-04", "periods": 2}
WEEKS = "2027-01-04|2027-01-11"


def demand(*rows, **options):
    return lotwise.orders(ITEMS, forecast=tsv(*rows), **options)["demand"].to_list()


@pytest.mark.parametrize(
    "rows",
    [
        ["item|Due|qty", "A|2026-12-23|70", "A|2027-01-06|25", "A|2027-01-13|10"],
        ["item|date|Status|qty", "A|2026-11-01|Open|95", "A|2027-01-12|Partly shipped|10"],
        ["item|Order date|Delivery date|qty", "A|2026-01-01|2027-01-05|95",
         "A|2026-02-01|2027-01-14|10"],
        ["No.|Shipment Date|Quantity|Quantity Shipped|Outstanding Quantity",
         "A|2026-12-30|100|5|95", "A|2027-01-12|10|0|10", "A|2027-01-12|8|8|0"],
        ["item|Required By|Open qty", "A|2027-01-05|95", "A|2027-01-15|10"],
        ["item|due|Ordered|Delivered", "A|2027-01-05|95|", "A|2027-01-15|12|2", "A|2027-01-15|5|6"],
        ["item|due|qty|Closed", "A|2027-01-05|95|", "A|2027-01-15|10|no", "A|2027-01-15|7|yes"],
        ["item|due|Status|qty", "A|2027-01-05|To Deliver and Bill|95", "A|2027-01-15|On Hold|10",
         "A|2020-01-15|To Bill|7", "A|2027-01-06|Draft|3", "A|2027-01-06|Cancelled|3"],
        ["item|due|Qty|UOM|Stock Qty|Delivered Qty", "A|2027-01-05|20|Box|100|1",
         "A|2027-01-15|10|Nos|10|0"],
        ["Order|item|date|qty", "1|A|2026-12-22|70", "2|A|2027-01-06|25", "3|A|2027-01-14|10"],
        [f"item||{WEEKS}", "A|Forecast|95|10", "A|Last year|5|5"],
        [f"item|Backlog|{WEEKS}", "A|90|5|10"],
        [f"item|{WEEKS}|Overdue", "A|90|10|", "A|0|0|5"],
        [f"item|Measure|{WEEKS}", "A|Actual sales|1|1", "A|Sales forecast|95|10", "A|Budget|7|7"],
        [f"item|Zeile|{WEEKS}", "A|Vorjahr|1|1", "A|Prognose|95|10"],
        [f"item|Customer|{WEEKS}", "A|North|90|4", "A|South|5|6"],
        ["item|Week|Series|qty", "A|2027-W01|Forecast|95", "A|2027-W02|Forecast|10",
         "A|2027-W02|Projected stock|-500"],
    ],
)  # fmt: skip
def test_what_is_still_to_come_is_the_demand(rows):
    assert demand(*rows, **TWO_WEEKS) == [95, 10]


def test_open_lines_need_not_reach_either_end_of_the_plan():
    rows = ("item|due|Status|qty", "A|2027-01-13|open|5", "A|2027-01-20|closed|9")
    assert demand(*rows, start="2027-01-04", periods=3) == [0, 5, 0]


def test_an_item_whose_lines_are_all_closed_has_no_demand():
    items = [*ITEMS, {"item": "B"} | ITEM_COSTS]
    lines = tsv("item|due|Status|qty", "A|2027-01-05|open|5", "B|2027-01-05|closed|9")
    result = lotwise.orders(items, forecast=lines)
    assert result.select("status", "demand").rows() == [("ok", 5), ("ok", 0)]


def test_a_forecast_for_past_months_is_not_overdue():
    rows = ("item|Delivery date|qty", "A|2026-12-01|70", "A|2027-01-01|25", "A|2027-02-01|10")
    with notes() as said:
        assert demand(*rows, start="2027-01-04") == [25, 10]
    assert "Left out 70 units in 1 period outside the plan" in said.getvalue()


def test_past_days_that_may_be_overdue_are_warned_of_with_the_remedy(caplog):
    rows = ("item|date|qty", "A|2026-12-22|70", "A|2027-01-06|25", "A|2027-01-14|10")
    assert demand(*rows, period="week", **TWO_WEEKS) == [25, 10]
    assert "70 units are dated before 2027-01-04" in caplog.text
    assert 'map={"date": "due"}' in caplog.text
    assert demand(*rows, map={"date": "due"}, **TWO_WEEKS) == [95, 10]


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [
        ("Key figure", "Statistical forecast", "Consensus forecast"),
        ("Key figure", "ZFC1", "ZFC2"),
        ("Type", "Forecast", "Sales orders"),
        ("Version", "1", "2"),
    ],
)
def test_several_series_are_not_summed(header, first, second):
    rows = (f"item|{header}|{WEEKS}", f"A|{first}|95|10", f"A|{second}|7|7")
    with pytest.raises(lotwise.LotwiseError, match=rf"{first} \(105\), {second} \(14\).*where="):
        demand(*rows)
    assert demand(*rows, where={header: first}) == [95, 10]


@pytest.mark.parametrize(
    "rows",
    [
        ["Month|item|qty", "2027-08-01|A|2600"],
        ["Month|item|qty", "31.08.2027|A|2600"],
        ["item|Aug 2027", "A|2600"],
    ],
)
def test_one_month_is_a_month(rows):
    assert lotwise.orders(ITEMS, forecast=tsv(*rows))["period"].to_list() == [
        datetime.date(2027, 8, 1)
    ]
    assert sum(demand(*rows, period="week")[:2]) == pytest.approx(2600 * 8 / 31)


def test_a_lone_first_of_a_month_is_asked_about():
    rows = ("date|item|qty", "2027-08-01|A|2600")
    with pytest.raises(lotwise.LotwiseError, match='period="month" or period="week"'):
        demand(*rows)
    assert demand(*rows, period="month") == [2600]


def test_weeks_with_no_year_take_their_real_dates():
    result = lotwise.orders(ITEMS, forecast=tsv("item|W53|W01|W02", "A|1|2|3"), start="2026-12-28")
    assert [str(day) for day in result["period"]] == ["2026-12-28", "2027-01-04", "2027-01-11"]
    with pytest.raises(lotwise.LotwiseError, match="2027 has 52 weeks"):
        demand("item|W52|W53|W01", "A|1|2|3", start="2027-12-27")
    with pytest.raises(lotwise.LotwiseError, match="Nothing stands for 2026-12-28"):
        demand("item|W52|W01", "A|1|2", start="2026-12-21")


def test_what_columns_for_periods_may_hide_is_warned_of(caplog):
    assert demand(f"item|Retard|{WEEKS}", "A|90|5|10", "A|0|1|1") == [6, 11]
    assert '"Retard" stands just before the periods' in caplog.text
    assert demand(f"item|{WEEKS}", "A|5|10", "A|1|1") == [6, 11]
    assert "A has several rows, which were added up" in caplog.text
    assert demand(f"item|Retard|{WEEKS}", "A|90|5|10", map={"Retard": "overdue"}) == [95, 10]
