import pytest

import lotwise
from tests.files.test_workbooks import xlsx

PLAIN = [
    ["Annual demand (D)", 1000],
    ["Production rate (P)", 2000],
    ["Ordering cost (S)", 100],
    ["Holding cost (H)", 10],
]


def as_csv(rows):
    return "\n".join(
        ",".join("" if cell is None else str(cell) for cell in row) for row in rows
    ).encode()


@pytest.mark.parametrize("saved", [as_csv, lambda rows: xlsx({"Cover": [["Lots"]], "EPQ": rows})])
@pytest.mark.parametrize(
    "rows",
    [
        PLAIN,
        [row[::-1] for row in PLAIN],
        [[k, *row] for k, row in enumerate(PLAIN, 1)],
        [["Batch size worksheet"], [], ["Parameter", "Value"], *PLAIN[::-1], [], ["EOQ", 141]],
        [[None, f"{label}:", value, "from finance"] for label, value in PLAIN],
        [
            ["Input", "Symbol", "Value", "Unit"], ["Part", None, "X1", None],
            ["Demand", "D", 4, "pcs/day"],
            ["Cycle time", "t", 60, "min"], ["Setup cost", "S", 100, "$"],
            ["Holding cost", "H", 10, "$/unit/year"],
        ],
    ],
)  # fmt: skip
def test_one_item_written_downwards(rows, saved):
    result = lotwise.plan_table(
        saved(rows), policy="continuous", days_per_year=250, hours_per_day=8
    )
    assert result["lot_size"].to_list() == [200]


def test_a_cell_keeps_its_format_and_each_column_is_an_item():
    rows = [
        ["Input", "Now", "Next"],
        *([*row, row[1]] for row in PLAIN[:3]),
        ["Unit cost", 50, 200],
        ["Carrying cost", 0.2, 0.2],
    ]
    result = lotwise.plan_table(xlsx({"EPQ": rows}, {"B6": "0%", "C6": "0%"}), policy="continuous")
    assert result.select("item", "lot_size").rows() == [("Now", 200), ("Next", 100)]
