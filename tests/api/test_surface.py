import dataclasses

import pytest

import lotwise
from lotwise.columns import COLUMNS
from tests.support.items import PAPER

ITEM = lotwise.Item(**PAPER)


def test_every_public_name_has_a_docstring():
    assert all(getattr(lotwise, name).__doc__ for name in lotwise.__all__)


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
