import json
from xml.etree import ElementTree

import polars as pl
import pytest

import lotwise
from tests.support.items import FLAGS, PAPER, POLICIES, ROOT

pytestmark = pytest.mark.slow

EXAMPLES = ROOT / "examples/items.csv"


@pytest.mark.parametrize(
    ("words", "labels"),
    [
        (["demo"], ["Vendor's good stock", "Defective stock", "Buyer's stock", "Mean defect rate"]),
        (
            ["plan", *FLAGS, "--max-lot", 3000, "--current-lot", 1500],
            ["Plan: 2,176", "Today: 1,500", "max_lot"],
        ),
        (["plan", EXAMPLES], ["Housing", "Saving (money a year)"]),
        (["schedule", *FLAGS, "--at-defect-rate", 0.3], ["30% defects", "Rework", "Delivery"]),
        (["compare", *FLAGS], ["ramp-up", "Buffer", "(best)"]),
        (["sweep", *FLAGS], ["Input 10% higher"]),
        (["sweep", *FLAGS, "--vary", "defect_max=0:0.5"], ["Mean defect rate", "Deliveries: 3"]),
        (["sweep", *FLAGS, "--vary", "demand=900:3000", "--vary", "unit_cost=1:9"], ["Unit cost"]),
        (["simulate", *FLAGS, "--demand-sd", 300, "--cycles", 50], ["Stock (units)"]),
        (["machine", EXAMPLES], ["Press", "Lathe", "Setup"]),
    ],
)
def test_each_command_draws_its_picture(words, labels, run, tmp_path):
    assert run(*words, "--chart", tmp_path / "chart.svg").status == 0
    shown = " ".join(ElementTree.parse(tmp_path / "chart.svg").getroot().itertext())
    assert all(label in shown for label in labels), shown


def test_with_no_plan_the_refusals_are_told_and_nothing_is_drawn(run, tmp_path):
    done = run("plan", EXAMPLES, "--production-rate", 1, "--chart", tmp_path / "chart.svg")
    assert done.status == 1
    assert "5 items were refused" in done.err
    assert not (tmp_path / "chart.svg").exists()


def test_a_chart_as_png(run, tmp_path):
    run("plan", *FLAGS, "--chart", tmp_path / "chart.png")
    assert (tmp_path / "chart.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    "kind",
    [
        "stocks",
        "lot-size",
        "defects",
        "policies",
        "sensitivity",
        "simulation",
        "savings",
        "machine",
    ],
)
def test_the_library_returns_valid_altair_charts(kind):
    chart = lotwise.chart(EXAMPLES, kind)
    assert "title" in json.loads(chart.to_json(validate=True))
    assert chart._repr_mimebundle_()


def test_the_stock_chart_draws_the_timetables_numbers():
    spec = lotwise.chart(lotwise.Item(**PAPER), defect_rate=0.25, lot_size=2000).to_dict()
    line = spec["vconcat"][1]["layer"][-1]["data"]
    points = line.get("values") or spec["datasets"][line["name"]]
    assert points[1] == pytest.approx({"day": 2000 / 60_000 * 365, "units": 500})


@pytest.mark.parametrize("policy", POLICIES)
def test_a_report_leads_with_the_decision_and_the_saving(policy):
    page = lotwise.report(lotwise.Item(**PAPER), policy=policy, current_lot=900)
    order = [
        "Make 2" if policy != "after-rework" else "Make 1",
        "This plan saves",
        "Timetable",
        "The other policies",
        "The algebra",
        "Assumptions",
    ]
    assert sorted(order, key=page.index) == order
    assert page.count("<svg") == 5


def test_a_report_of_100_000_items_stays_small():
    page = lotwise.report(pl.DataFrame(PAPER | {"demand": [3400, -1] * 50_000}))
    assert "Refused 50,000 items" in page
    assert len(page) < 1_000_000
