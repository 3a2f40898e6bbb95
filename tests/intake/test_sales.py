"""Demand from sales. Each expected figure is the sum over the span, scaled to a year by hand."""

import datetime
import logging
import statistics

import polars as pl
import pytest

import lotwise
from tests.files.test_workbooks import xlsx
from tests.support.tables import tsv

REST = {"production_rate": "instant", "setup_cost": 10, "holding_cost": 1, "policy": "continuous"}
ITEMS = tsv("item|unit_cost", "A|1", "B|1")
MONTHS = [720, 840, 960, 1080, 1200, 1320, 1320, 1200, 1080, 840, 720, 720]
FIRSTS = [datetime.date(2026, month, 1) for month in range(1, 13)]


def planned(*lines, header="item|date|quantity", items=ITEMS, **options):
    return lotwise.plan_table(items, sales=tsv(header, *lines), **REST | options)


@pytest.mark.parametrize(
    "spelling",
    [
        "%Y-%m-%d", "%Y/%m/%d", "%Y%m%d", "%d.%m.%Y", "%d.%m.%y", "%d/%m/%Y", "%m/%d/%Y",
        "%m/%d/%y",
        "%d-%m-%Y", "%d-%b-%y", "%d %B %Y", "%B %d, %Y", "%a, %d %b %Y", "%Y-%m-%dT08:30:00Z",
        "%m/%d/%Y 2:30 PM", "%Y-%m-%d 00:00:00.000", "%d%b%Y", "%Y年%m月%d日",
    ],
)  # fmt: skip
def test_lines_with_any_usual_date_are_netted_over_their_days(spelling):
    days = [datetime.date(2026, 1, 5), datetime.date(2026, 2, 3), datetime.date(2026, 3, 18)]
    lines = (
        f"A|{day.strftime(spelling)}|{units}"
        for day, units in zip(days, [70, -10, 40], strict=True)
    )
    result = planned(*lines)
    assert result["demand"].to_list() == pytest.approx([100 * 365 / 73, 0])
    assert result.select("status", "lot_size").rows() == [("ok", 100), ("ok", 0)]


@pytest.mark.parametrize(
    "spelling", ["%Y-%m", "%m/%Y", "%b %Y", "%b-%y", "%Y%m", "%YM%m", "%B", "%Y-%m-%d", "%d.%m.%Y"]
)
@pytest.mark.parametrize("shape", ["lines", "columns", "columns of the items", "newest first"])
def test_months_count_twelve_to_the_year(spelling, shape):
    labels, units = [day.strftime(spelling) for day in FIRSTS[:9]], list(map(str, MONTHS[:9]))
    if shape == "newest first":
        labels, units = labels[::-1], units[::-1]
    wide = tsv("|".join(["item", *labels, "Total"]), "|".join(["A", *units, "9720"]))
    if shape == "lines":
        result = planned(*(f"A|{label}|{each}" for label, each in zip(labels, units, strict=True)))
    else:
        result = lotwise.plan_table(
            ITEMS if shape == "columns" else wide,
            sales=wide if shape == "columns" else None,
            **REST,
        )
    assert result["demand"][0] == pytest.approx(9720 * 12 / 9)
    assert result["demand_sd"][0] == pytest.approx(statistics.stdev(MONTHS[:9]) * 12**0.5)


@pytest.mark.parametrize(
    ("labels", "in_a_year"),
    [
        ([f"W{k:02}" for k in range(1, 9)], 52),
        ([f"Week {k}" for k in (51, 52, 1, 2)], 52),
        ([f"2026-W{k:02}" for k in range(10, 14)], 52),
        (["2027-01-04", "2027-01-11", "2027-01-18"], 52),
        (["Oct", "Nov", "Dec", "Jan", "Feb"], 12),
        (["Demand Jan", "Demand Feb", "Demand Mar"], 12),
        ([f"Period {k}" for k in range(1, 13)], 12),
        (["31.01.2026", "28.02.2026", "31.03.2026"], 12),
        (["Q1 2026", "Q2 2026"], 4),
    ],
)
def test_a_column_for_each_period(labels, in_a_year):
    table = tsv("|".join(["item", *labels]), "A" + "|10" * len(labels))
    assert lotwise.plan_table(table, **REST)["demand"][0] == pytest.approx(10 * in_a_year)


@pytest.mark.parametrize(
    ("header", "words"),
    [
        ("Sales Jan|Sales Feb|Forecast Jan|Forecast Feb", "one period each"),
        ("Jan 05|Jan 12|Jan 19|Jan 26", "no year"),
    ],
)
def test_columns_that_would_be_summed_wrongly_are_refused(header, words):
    with pytest.raises(lotwise.LotwiseError, match=words):
        lotwise.plan_table(tsv(f"item|{header}", "A|1|1|1|1"), **REST)


def test_subtotals_among_the_months_are_not_summed_and_a_missing_month_is_named(caplog):
    table = tsv("item|Jan|Feb|Mar|Q1|Apr|Jun|Q2", "A|1|1|1|3|1|2|3")
    assert lotwise.plan_table(table, **REST)["demand"][0] == 12
    assert 'between "Apr" and "Jun"' in caplog.text


@pytest.mark.parametrize(
    ("header", "dates", "demand"),
    [
        ("Week", ["202611", "202612", "202613"], 52),
        ("KW", ["11/2026", "12/2026", "13/2026"], 52),
        ("Month", ["Nov", "Dec", "Jan"], 12),
        ("Belegtag", ["2026-01-05", "2026-01-12", "2026-01-19"], 52),
    ],
)
def test_the_header_or_the_values_say_what_the_dates_are(header, dates, demand):
    assert (
        planned(*(f"A|{date}|1" for date in dates), header=f"item|{header}|qty")["demand"][0]
        == demand
    )


def test_sales_in_money_are_not_taken_for_units():
    assert planned("A|2026-01|500|2", header="item|date|Sales|Units")["demand"][0] == 24
    with pytest.raises(lotwise.LotwiseError, match="need the columns"):
        planned("A|2026-01|500.25", header="item|date|Sales")


def test_year_and_month_may_have_a_column_each():
    result = planned("A|2025|12|10", "A|2026|1|20", "A|2026|2|30", header="item|Year|Month|Qty")
    assert result["demand"][0] == 60 * 12 / 3


def test_true_dates_in_a_workbook_or_a_frame():
    rows = [["A", datetime.datetime(2026, 1, 5, 9), 10], ["A", datetime.datetime(2026, 1, 26), 30]]
    header = ["Item", "Posting Date", "Quantity"]
    for sales in (xlsx({"Lines": [header, *rows]}), pl.DataFrame(rows, header, orient="row")):
        assert lotwise.plan_table(ITEMS, sales=sales, **REST)["demand"][0] == 40 * 52 / 4


def test_an_order_of_day_and_month_that_nothing_settles_is_asked_for():
    lines = ("A|03/04/2026|10", "A|05/04/2026|10")
    with pytest.raises(lotwise.LotwiseError, match=r'"03/04/2026".*day-first.*month-first'):
        planned(*lines)
    assert planned(*lines, dates="day-first")["demand"][0] == pytest.approx(20 * 365 / 3)
    assert planned(*lines, dates="month-first")["demand"][0] == pytest.approx(20 * 365 / 62)
    assert planned(*lines, "B|14/04/2026|1")["demand"][0] == pytest.approx(20 * 365 / 12)
    with pytest.raises(lotwise.LotwiseError, match="different orders"):
        planned(*lines, "B|14/04/2026|1", "B|04/14/2026|1")


def test_from_and_to_set_the_span(caplog):
    caplog.set_level(logging.INFO)
    lines = ("A|2025-12-30|99", "A|2026-01-07|10", "A|2026-03-12|20")
    assert planned(*lines, from_="2026-01", to="2026-03-14")["demand"][0] == pytest.approx(
        30 * 365 / 73
    )
    assert "73 days, 2026-01-01 to 2026-03-14" in caplog.text
    assert "73 days is less than a year" in caplog.text
    undated = {"header": "item|quantity", "from": datetime.date(2025, 1, 1), "to": "2026-12-31"}
    assert planned("A|10", "A|30", **undated)["demand"][0] == 20


@pytest.mark.parametrize(
    ("lines", "options", "words"),
    [
        (["A|5"], {"header": "item|quantity"}, "no dates.*from_ and to"),
        (["A|2026-01-05|5"], {}, "only one date"),
        (["A|2026-01|5", "A|2026-02-11|5"], {}, "different kinds"),
        (["A|2026-01|5"], {"from_": "2027-01", "to": "2027-05"}, "none is within"),
        (["A|2026-01|5"], {"from_": "soon"}, "YYYY-MM-DD"),
        (["X|2026-01|5"], {}, 'no row matches.*"X".*"A"'),
        (["A|2026-01|5"], {"header": "item|date|Revenue"}, "need the columns"),
    ],
)
def test_sales_that_give_no_demand_say_why(lines, options, words):
    with pytest.raises(lotwise.LotwiseError, match=words):
        planned(*lines, **options)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("A|2026-02|many", 'quantity is "many"'),
        ("A|2026-02|", "no quantity"),
        ("A|someday|5", '"someday" is no date'),
        ("A||5", "no date"),
    ],
)
def test_a_bad_line_refuses_its_item_alone(line, words):
    result = planned("A|2026-01|5", "", line, "B|2026-02|6")
    assert result["status"].to_list() == ["error", "ok"]
    assert "Row 4 of the sales" in result["message"][0]
    assert words in result["message"][0]


def test_an_item_with_no_line_keeps_its_own_demand():
    items = tsv("item|demand", "A|7", "B|8", "C|")
    assert planned("A|2026-01|5", items=items)["demand"].to_list() == [60, 8, 0]


@pytest.mark.parametrize(
    ("header", "lines"),
    [
        ("item|date|quantity|Type", ["A|2026-01|9|Invoice", "A|2026-01|4|Credit Memo"]),
        ("item|date|quantity|Status", ["A|2026-01|5|closed", "A|2026-01|4|canceled"]),
        ("item|date|quantity|Returns", ["A|2026-01|6|1", "A|2026-01|0|"]),
        ("item|date|quantity", ["A|2026-01|9", "A|2026-01|4-"]),
        ("item|date|quantity", ["A|2026-01|-2", "A|2026-01|-3"]),
        ("item|date|quantity", ["A|2026-01|2", "A|2026-01|3", "Total||5"]),
    ],
)
def test_what_was_not_sold_is_not_counted(header, lines):
    assert planned(*lines, header=header)["demand"][0] == 60


def test_doubtful_sales_are_warned_of(caplog):
    items = tsv("item|unit_cost", "new|1", "old|1", "slow|1", "steady|1", "back|1")
    lines = [f"steady|2026-{k:02}|9" for k in range(1, 13)] + [
        "slow|2026-04|1",
        "slow|2026-08|1",
        "back|2026-01|-3",
    ]
    lines += [f"new|2026-{k:02}|9" for k in range(7, 13)] + [
        f"old|2026-{k:02}|9" for k in range(1, 6)
    ]
    assert planned(*lines, items=items)["demand"].to_list() == [54, 45, 2, 108, 0]
    for words in (
        ": new began selling",
        ": old stopped selling",
        "came back than was sold of back",
    ):
        assert words in caplog.text
    assert "dated between" not in caplog.text
    planned(*lines, "old|2006-03|9", items=items)
    assert "nothing is dated between 2006-03-01 and 2026-01-01" in caplog.text


def test_months_that_are_yet_to_come_do_not_count_but_a_blank_one_does(caplog):
    table = tsv("item|Jan|Feb|Mar|Apr", "A|10||20|", "B|1|1|1|", "C||||", "D|1|x|1|")
    result = lotwise.plan_table(table, **REST)
    assert result["demand"].to_list() == [120, 12, None, None]
    assert result["status"].to_list() == ["ok", "ok", "error", "error"]
    assert "Apr are empty" in caplog.text
    assert "1 empty cell was" in caplog.text


def test_each_plant_has_its_own_sales_and_none_has_them_twice():
    items = tsv("item|Plant", "A|North", "A|South", "B|North")
    lines = ("A|2026-01|1|north", "A|2026-01|2|South", "B|2026-01|3|North")
    assert planned(*lines, header="item|date|quantity|Site", items=items)["demand"].to_list() == [
        12,
        24,
        36,
    ]
    result = planned("A|2026-01|3", "B|2026-01|3", items=items)
    assert result["status"].to_list() == ["error", "error", "ok"]
    assert "Item A at North: the item has several rows" in result["message"][0]
