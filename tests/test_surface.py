import dataclasses
import inspect
import pkgutil
import re

import mypy.api
import pytest

import lotwise
from lotwise.columns import COLUMNS
from lotwise.commands.shared.keywords import TableKeywords
from lotwise.intake.settings import KEYWORDS
from tests.support.items import PAPER

ITEM = lotwise.Item(**PAPER)


def test_every_public_name_has_a_docstring():
    assert all(getattr(lotwise, name).__doc__ for name in lotwise.__all__)


@pytest.mark.parametrize("name", [name for name in lotwise.__all__ if name.islower()])
def test_a_public_function_describes_each_of_its_arguments(name):
    function = getattr(lotwise, name)
    described = re.findall(r"(?m)^ {4}\**(\w+): ", inspect.getdoc(function))
    assert described == list(inspect.signature(function).parameters)


def test_no_module_hides_a_public_name():
    modules = {module.name for module in pkgutil.iter_modules(lotwise.__path__)}
    assert not modules & set(lotwise.__all__)


def test_an_item_has_a_field_for_each_column():
    fields = {field.name for field in dataclasses.fields(lotwise.Item)}
    assert fields ^ COLUMNS.keys() == {"defects", "defect_history"}


def test_a_plan_is_frozen_and_reads_well():
    plan = lotwise.plan(ITEM)
    with pytest.raises(dataclasses.FrozenInstanceError):
        plan.lot_size = 1
    assert str(plan).startswith("Make 2,176 units")
    assert "<td>Buffer</td>" in plan._repr_html_()
    assert "n* =" in lotwise.explain(ITEM)


@pytest.mark.parametrize(
    "cells",
    [
        {"demand": -1},
        {"demand": "many"},
        {"defects": 1.2},
        {"defects": lotwise.Uniform(0.3, 0.1)},
        {"policy": "x"},
    ],
)
def test_a_bad_item_is_refused_when_it_is_made(cells):
    with pytest.raises(lotwise.LotwiseError):
        lotwise.Item(**cells)


def test_the_typed_keywords_are_those_that_a_call_takes():
    assert {name.removesuffix("_") for name in TableKeywords.__annotations__} == set(KEYWORDS)


@pytest.mark.slow
def test_a_misspelt_keyword_fails_the_type_check(tmp_path):
    program = "import lotwise\nitem = lotwise.Item()\n"
    program += "lotwise.plan(item, policy='best')\nlotwise.plan(item, polcy='best')\n"
    program += "lotwise.machine('a.csv', hours_per_day=8)\nlotwise.machine('a.csv', hours=8)\n"
    (tmp_path / "program.py").write_text(program)
    report, _, _ = mypy.api.run([str(tmp_path / "program.py")])
    assert re.findall(r"program.py:(\d+): error: Unexpected keyword", report) == ["4", "6"]
    assert "Found 2 errors" in report
