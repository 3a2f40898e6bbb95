"""A plant gets the same plan when its rows are split up, and mixed with rows that do not count."""

import datetime
import random

import pytest
from polars.testing import assert_frame_equal

import lotwise
from tests.support.tables import YEAR, tsv

CODES = ["A", "007", "Gear 3"]
WEEKS = [datetime.date(2027, 1, 4) + datetime.timedelta(weeks=k) for k in range(3)]


def parts(rng, total):
    """Whole numbers that add up to the total. They are often equal."""
    count = rng.randint(1, 4)
    if total % count == 0 and rng.random() < 0.7:
        return [total // count] * count
    cuts = sorted(rng.randint(0, total) for _ in range(count - 1))
    return [high - low for low, high in zip([0, *cuts], [*cuts, total], strict=True)]


def table(rng, header, rows):
    """A file with its rows and its columns in any order."""
    order = rng.sample(range(len(header)), len(header))
    lines = [header, *rng.sample(rows, len(rows))]
    return tsv(*("|".join(str(line[k]) for k in order) for line in lines))


def ledger(rng, sold):
    sign, rows = rng.choice([1, -1]), []
    for code, units in sold.items():
        back = rng.randint(0, 30)
        entries = [("Sale", "Posted", sign * part) for part in parts(rng, units + back)]
        entries += [("Sales Credit Memo", "Posted", back), ("Sale", "Cancelled", sign * 55)]
        entries += [(kind, "Posted", rng.randint(-900, 900)) for kind in ("Output", "Transfer")]
        for kind, status, quantity in entries:
            day = datetime.date(2026, 1, 1) + datetime.timedelta(rng.randrange(365))
            boxes = (quantity // 12, "BOX") if quantity % 12 == 0 else (quantity, "PCS")
            rows.append([code, day, kind, status, *boxes, quantity])
    header = ["Item No.", "Posting Date", "Entry Type", "Status", "Qty", "UOM", "Quantity (Base)"]
    return table(rng, header, rows)


def confirmations(rng, runs):
    rows = [[order, code, 17, 900, "Cancelled"] for order, code in enumerate(CODES, 100)]
    for order, (code, good, scrap) in enumerate(runs):
        rows += [[order, code, part, 0, "Finished"] for part in parts(rng, good)]
        rows += [[order, code, 0, part, "Finished"] for part in parts(rng, scrap)]
    return table(
        rng, ["Order No.", "Item No.", "Output Quantity", "Scrap Quantity", "Status"], rows
    )


def bins(rng, stock):
    rows = [[code, "Q", rng.choice(["Blocked", "Quarantine"]), 77] for code in stock]
    for code, units in stock.items():
        rows += [[code, f"R{k}", "OK", part] for k, part in enumerate(parts(rng, units))]
    return table(rng, ["Item", "Bin", "Status", "On hand"], rows)


def open_lines(rng, wanted):
    rows = [[code, WEEKS[1], "Closed", 40, 3] for code in CODES]
    for (code, week), units in wanted.items():
        for part in parts(rng, units):
            done, days = rng.randint(0, 9), rng.randint(-60 if week == WEEKS[0] else 0, 6)
            rows.append([code, week + datetime.timedelta(days), "Open", part + done, done])
    return table(rng, ["Item", "Due date", "Status", "Quantity", "Delivered"], rows)


@pytest.mark.parametrize("seed", range(12))
def test_split_and_mixed_rows_give_the_plan_of_the_plain_table(seed):
    rng = random.Random(seed)
    sold, stock = ({code: 12 * rng.randint(1, top) for code in CODES} for top in (300, 9))
    runs = [(code, 12 * rng.randint(20, 40), rng.randint(1, 24)) for code in CODES * 2]
    wanted = {(code, week): 6 * rng.randint(1, 20) for code in CODES for week in WEEKS}
    items = [
        {"item": code, "policy": "continuous", "production_rate": 50_000, "unit_cost": 4}
        | {"setup_cost": rng.randint(5, 90), "holding_cost": rng.randint(9, 60)}
        for code in CODES
    ]
    plain = []
    for item in items:
        own = [(good + scrap, scrap) for code, good, scrap in runs if code == item["item"]]
        plain.append(
            item
            | {"demand": sold[item["item"]], "on_hand": stock[item["item"]], "scrap_share": 1}
            | {"defect_history": " ".join(str(scrap / size) for size, scrap in own)}
            | {"current_lot": round(sum(size for size, _ in own) / 2)}
        )
    history = confirmations(rng, runs)
    fields = ["item", "status", "demand", "lot_size", "total_cost", "saving"]
    split = lotwise.plan_table(items, sales=ledger(rng, sold), history=history, **YEAR)
    assert_frame_equal(split[fields], lotwise.plan_table(plain)[fields])
    assert set(split["status"]) == {"ok"}

    forecast = [
        {"item": code, "week": week, "qty": units} for (code, week), units in wanted.items()
    ]
    tables = {"forecast": open_lines(rng, wanted), rng.choice(["stock", "join"]): bins(rng, stock)}
    split = lotwise.orders(items, history=history, start=WEEKS[0], **tables)
    assert_frame_equal(split, lotwise.orders(plain, forecast=forecast))
