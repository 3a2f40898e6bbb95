"""What each release answered and wrote still holds. Only the wording of a message may change."""

import json

import pytest

import lotwise
from tests.released import program, program_2

PROGRAMS = {"format 1": program, "format 2": program_2}
ANSWERS = {
    (release, call): rows
    for release, module in PROGRAMS.items()
    for call, rows in json.loads((module.STORED / "answers.json").read_text("utf-8")).items()
}


def _comparable(field, value):
    """Shares are numbers in a text, whose last digit depends on the processor."""
    is_numbers = field == "shares" and isinstance(value, str)
    return [float(share) for share in value.split()] if is_numbers else value


@pytest.mark.slow
@pytest.mark.parametrize(("release", "call"), ANSWERS)
def test_a_released_call_gives_its_fields_in_their_order_with_their_values(release, call):
    rows = json.loads(json.dumps(PROGRAMS[release].CALLS[call]()))
    for row, released in zip(rows, ANSWERS[release, call], strict=True):
        # One item from flags is a JSON object only. It now has the order of a table's fields.
        assert list(row)[: len(released)] == list(released) or call == "flags"
        for field in released.keys() - {"message"}:
            assert _comparable(field, row[field]) == pytest.approx(
                _comparable(field, released[field])
            ), field


@pytest.mark.parametrize("name", ["bad-rows.csv", "bad-rows.xlsx"])
def test_a_stored_result_keeps_its_refusals(name):
    result = lotwise.plan_table(program.STORED / name, policy="early-first")
    assert result["lot_size"].to_list() == [7881, *[None] * 8, 7881]
    assert result.select("item", "current_lot").row(-1) == ("=1+1", 3000)
