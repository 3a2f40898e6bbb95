"""Plans as a Polars frame."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import polars as pl

from lotwise.intake.catalogue import Catalogue
from lotwise.model.arrays import Floats, Ints, Rows
from lotwise.model.cycle import Cycle
from lotwise.model.policies import NAMES, RAMP_UP
from lotwise.notices import worded
from lotwise.planning.binding import LIMITED_BY
from lotwise.planning.fields import HEAD_FIELDS, UNSHOWN, WHOLE
from lotwise.planning.plans import Plans
from lotwise.planning.refusals import refusal
from lotwise.planning.remarks import remarks_in
from lotwise.planning.timetables import shares_of, similar_plans


def plan_frame(names: pl.Series, plans: Plans) -> pl.DataFrame:
    """The result fields, a row for each plan."""
    columns = status_columns(names, plans) | {"policy": _coded(NAMES, plans.policy)}
    for name, values in plans.numbers.items():
        if name == "cycle_days":
            columns["limited_by"] = _coded(LIMITED_BY, plans.limited_by)
        if name not in UNSHOWN:
            columns[name] = number_column(name, values)
    if (plans.policy == RAMP_UP).any():
        columns["shares"] = _shares(plans)
    return names.to_frame("item").with_columns(**columns)


def _shares(plans: Plans) -> pl.Series | pl.Expr:
    """The deliveries' shares of the lot as text, which is empty unless the policy is ramp-up."""
    places, texts = np.zeros(plans.items.size, np.uint32), [pl.Series([""])]
    for rows, code, items, numbers in similar_plans(plans, plans.policy == RAMP_UP):
        shares = pl.Series(shares_of(code, Cycle.of(items), numbers))
        places[rows] = sum(map(len, texts)) + np.arange(rows.size)
        texts.append(shares.arr.to_list().cast(pl.List(pl.String)).list.join(" "))
    return _coded(pl.concat(texts, rechunk=True), places)


def status_columns(names: pl.Series, plans: Plans) -> dict[str, pl.Series | pl.Expr]:
    """The columns status and message."""
    status = _coded(("ok", "error"), (~plans.ok).view(np.uint8))
    return {"status": status, "message": _coded(*_messages(names, plans))}


def _messages(names: pl.Series, plans: Plans) -> tuple[pl.Series, Ints]:
    """The distinct messages, and each row's place among them."""
    front = plans.options.front
    texts, codes = _remarks(plans)
    row_notices = plans.row_notices.only(plans.ok)
    row_notices.update(plans.refusals.reasons)
    rows, sentences = row_notices.worded(front)
    if rows.size:
        sentence = pl.lit(pl.Series(sentences))
        whole = (
            pl.when(pl.Series(plans.ok[rows]))
            .then(pl.format("{} {}", texts.gather(codes[rows]), sentence).str.strip_chars())
            .otherwise(pl.format(refusal("{}").worded(front) + " {}", names.gather(rows), sentence))
        )
        codes[rows] = len(texts) + np.arange(rows.size)
        texts = pl.concat([texts, pl.select(whole).to_series()], rechunk=True)
    return texts, codes


def _remarks(plans: Plans) -> tuple[pl.Series, Ints]:
    """The distinct texts of the remarks, and each row's place among them."""
    rows = np.flatnonzero(plans.remarks > 0)
    combinations, places = _distinct(plans.remarks[rows])
    bits = [0, *combinations]
    keys = np.multiply(plans.long_cycles(), len(bits), dtype=np.intp)
    keys[rows] += places + 1
    pairs, codes = _distinct(keys)
    notices = (remarks_in(bits[pair % len(bits)], pair // len(bits)) for pair in pairs)
    return pl.Series([worded(notice, plans.options.front) for notice in notices]), codes


def _distinct(codes: Ints) -> tuple[list[int], Ints]:
    """The values that occur among some small whole numbers, and each one's place among them."""
    occurring = np.flatnonzero(np.bincount(codes) > 0)
    places = np.empty(occurring.max(initial=0) + 1, np.uint32)
    places[occurring] = np.arange(occurring.size)
    return occurring.tolist(), places.take(codes)


def number_column(name: str, values: Floats) -> pl.Series:
    """A result column, which is empty for NaN and holds integers if it can."""
    if name not in WHOLE:
        return pl.Series(name, values, nan_to_null=True)
    with np.errstate(invalid="ignore"):
        whole = values.astype(np.int64)
    others = np.flatnonzero(whole != values)
    if (values[others] > np.floor(values[others])).any():
        return pl.Series(name, values, nan_to_null=True)
    return pl.Series(name, whole).scatter(others, None) if others.size else pl.Series(name, whole)


def _coded(texts: Sequence[str] | pl.Series, codes: Ints) -> pl.Expr:
    """A column with the text of each code. A text that all rows share is stored once."""
    return pl.lit(pl.Series(texts)).gather(codes) if np.ptp(codes) else pl.lit(texts[int(codes[0])])


def frame_of_records(rows: Sequence[Mapping[str, Any]], names: Sequence[str]) -> pl.DataFrame:
    """A frame with these fields of some results."""
    columns = []
    for name in names:
        values = [row.get(name) for row in rows]
        if name in (*HEAD_FIELDS[:4], "limited_by", "cycles", "seed"):
            columns.append(
                pl.Series(name, values, pl.Int64 if name in ("cycles", "seed") else pl.String)
            )
        else:
            columns.append(number_column(name, np.array(values, float)))
    return pl.DataFrame(columns)


def with_keys(frame: pl.DataFrame, catalogue: Catalogue, rows: Rows = slice(None)) -> pl.DataFrame:
    """The frame with a column each for code and plant, if it takes both to name an item."""
    if not catalogue.has_plants:
        return frame
    item, plant = (catalogue.table.texts[name].take(rows).series for name in ("item", "plant"))
    return frame.with_columns(item=item, plant=plant)
