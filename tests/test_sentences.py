"""Sentences are built from parts, so whole ones are checked in each front."""

import ast
import re

import pytest

import lotwise
from lotwise.cli.terms import COMMAND_LINE
from lotwise.commands.init.text import SETTINGS_FILE
from lotwise.commands.orders import COMMAND as ORDERS
from lotwise.commands.plan import COMMAND as PLAN
from lotwise.commands.shared.asking import ask
from lotwise.notices import LIBRARY, Notice
from lotwise.web.terms import ITEM_PAGE, PAGE
from tests.support.items import ROOT

ITEM = {
    "item": "A", "demand": 1000, "production_rate": 2000, "setup_cost": 100, "holding_cost": 10,
    "policy": "continuous",
}  # fmt: skip
FORECAST = [{"item": "A", "date": day, "quantity": 20} for day in ("2027-01-04", "2027-01-11")]
FRONTS = (LIBRARY, COMMAND_LINE, SETTINGS_FILE, PAGE)


def said(command, front, items=(ITEM,), **keywords):
    try:
        _, answer = ask(command, list(items), keywords, front=front)
    except lotwise.LotwiseError as error:
        return [error.worded(front)]
    return [notice.worded(front) for notice in answer.notices]


@pytest.mark.parametrize(
    ("command", "keywords", "sentence", "terms"),
    [
        (
            ORDERS, {"periods": 1, "start": "2027-01-04"},
            "Without {}, demand is steady for 1 week from 2027-01-04.",
            ["forecast", "--forecast", "forecast", "a forecast"],
        ),
        (
            ORDERS, {"forecast": FORECAST, "periods": 5},
            "the forecast: The forecast covers 2 weeks: lower {} to 2, or leave it out.",
            ["periods", "--periods", "periods", "“Number of periods”"],
        ),
        (
            ORDERS, {"seconds": 0}, "{} is 0: give a number above 0, such as 60.",
            ["seconds", "--seconds", "seconds", "“Time limit”"],
        ),
        (
            PLAN, {"history_weights": "units"}, "{}.",
            [
                "history_weights does nothing without history",
                "--history-weights does nothing without --history",
                "history_weights does nothing without history",
                "“Weigh past runs by” does nothing without a file of past runs",
            ],
        ),
        (
            PLAN, {"buyers_from_sales": True}, "{}.",
            [
                "buyers_from_sales needs sales: give sales",
                "--buyers-from-sales needs sales: give --sales",
                "buyers_from_sales needs sales: give sales",
                "“Each customer in the sales is a buyer” needs sales: add a file of sales",
            ],
        ),
    ],
)  # fmt: skip
def test_a_whole_sentence_reads_well_in_each_front(command, keywords, sentence, terms):
    for front, term in zip(FRONTS, terms, strict=True):
        assert sentence.format(term) in said(command, front, **keywords)


@pytest.mark.parametrize(
    ("idle", "sentence"),
    [
        (1, "1 item has no demand, and gets a lot of 0."),
        (2, "2 items have no demand, and get a lot of 0."),
    ],
)
def test_words_agree_with_their_number(idle, sentence):
    items = [ITEM, *(ITEM | {"item": str(number), "demand": 0} for number in range(idle))]
    assert sentence in said(PLAN, PAGE, items)


def test_rows_that_are_refused_together_each_get_their_own_number():
    items = [ITEM | {"price_breaks": "5:2 9:0", "unit_cost": 3}, ITEM | {"price_breaks": "1:0"}]
    first, second = lotwise.plan_table(items)["message"]
    assert "price 0 from 9 units:" in first and "price 0 from 0 units:" in second


@pytest.mark.parametrize(
    ("remedy", "on_the_page"),
    [
        ("give {@hours_per_day}.", "set “Hours per day”."),
        ("Use {@fractional}.", "Turn on “Allow fractional lots”."),
        ("give {@decimal:comma}.", "choose “Decimal mark: comma”."),
        (
            "use {@map:Zeit=piece_time s}.",
            "choose “Read as: Piece time” with the unit “s” for “Zeit”.",
        ),
        ("ease lot_multiple or max_load.", "ease lot multiple or the load limit."),
    ],
)  # fmt: skip
def test_the_page_says_what_to_do_with_its_own_controls(remedy, on_the_page):
    assert Notice("any", remedy).worded(PAGE) == on_the_page


def test_the_form_for_one_item_names_no_control_of_the_other_half():
    notice = Notice("any", "use {@map:Menge=demand}.")
    assert notice.worded(ITEM_PAGE) == "choose the header “demand” in place of “Menge”."


def texts_in_the_source():
    for path in (ROOT / "src/lotwise").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Constant) and isinstance(node.value, str):
                yield node.value


def test_no_text_dodges_a_plural_or_bends_the_name_of_an_option():
    """On the page an option is a label or a phrase, which takes no article and no adjective."""
    faults = re.compile(r"\w\(s\)|\b(an?|an? \w+er|the|its|no|more|fewer) \{@")
    assert [text for text in texts_in_the_source() if faults.search(text)] == []
