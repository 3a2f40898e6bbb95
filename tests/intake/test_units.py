import pytest

from lotwise.columns import COLUMNS
from lotwise.intake.headers.header import ITEMS, Target
from lotwise.intake.headers.vocabulary import Vocabulary
from lotwise.intake.parse.units import choices


@pytest.mark.parametrize("name", [name for name, each in COLUMNS.items() if choices(each)])
def test_each_unit_on_offer_is_understood_and_differs_from_the_others(name):
    offered = choices(COLUMNS[name])
    headers = [
        Vocabulary(ITEMS, {"x": Target.of(f"{name} {k}", ITEMS.columns)}).read("x") for k in offered
    ]
    assert {each.name for each in headers} == {name}
    assert len({(each.unit.name, each.unit.per) for each in headers}) == len(offered)
