import pytest

from lotwise.cli.terms import COMMAND_LINE
from lotwise.notices import LIBRARY, Notice, warning
from lotwise.web.terms import PAGE


@pytest.mark.parametrize(
    ("front", "remedy"),
    [
        (COMMAND_LINE, '--map "{@x} 5%=demand" or --days-per-year'),
        (LIBRARY, 'map={"{@x} 5%": "demand"} or days_per_year'),
        (PAGE, "“Read as: Demand” for “{@x} 5%” or “Days per year”"),
    ],
)
def test_each_front_has_its_own_terms_and_users_text_stays_text(front, remedy):
    notice = Notice(
        "odd", "{value} is odd:", "{@map:{value}=demand} or {@days_per_year}", value="{@x} 5%"
    )
    assert notice.worded(front) == "{@x} 5% is odd: " + remedy


def test_a_thousand_items_are_one_notice():
    notice = warning("odd", "{items} are odd.", items=list(map(str, range(1000))))
    assert notice.worded(LIBRARY) == "Warning: 0, 1, 2, 3, 4, 5, 6, 7, 8, 9 and 990 more are odd."
