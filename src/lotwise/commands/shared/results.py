"""Plans as a Polars frame."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from operator import call
from typing import Any

import numpy as np
import polars as pl

from lotwise.intake.catalogue import Catalogue
from lotwise.model.arrays import Floats, Ints
from lotwise.model.cycle import Cycle
from lotwise.model.policies import NAMES, RAMP_UP
from lotwise.notices import worded
from lotwise.planning.binding import LIMITED_BY
from lotwise.planning.fields import HEAD_FIELDS, UNSHOWN, WHOLE
from lotwise.planning.items import Items
from lotwise.planning.plans import Plans
from lotwise.planning.refusals import refusal
from lotwise.planning.remarks import remarks_in
from lotwise.planning.timetables import Numbers, like_plans, shares_of
from lotwise.threads import LONG, in_threads


def plan_frame(names: pl.Series, plans: Plans) -> pl.DataFrame:
    """The result fields, a row for each plan."""
    jobs: dict[str, Callable[[], Any]] = {
        "status": partial(status_columns, names, plans),
        "policy": partial(_coded, NAMES, plans.policy),
    }
    for name, values in plans.numbers.items():
        if name == "cycle_days":
            jobs["limited_by"] = partial(_coded, LIMITED_BY, plans.limited_by)
        if name not in UNSHOWN:
            jobs[name] = partial(number_column, name, values)
    columns = dict(zip(jobs, in_threads(call, jobs.values(), len(names) > LONG), strict=True))
    columns = columns.pop("status") | columns
    if (plans.policy == RAMP_UP).any():
        columns["shares"] = _shares(plans)
    return names.to_frame("item").with_columns(**columns)


def _shares(plans: Plans) -> pl.Series | pl.Expr:
    """As text, for the plans under ramp-up."""

    def of_group(group: tuple[Ints, int, Items, Numbers]) -> tuple[Ints, pl.Series]:
        rows, code, items, numbers = group
        table = pl.Series(shares_of(code, Cycle.of(items), numbers))
        return rows, table.arr.to_list().cast(pl.List(pl.String)).list.join(" ")

    size, groups = plans.items.size, like_plans(plans, plans.policy == RAMP_UP)
    places, texts = np.zeros(size, np.uint32), [pl.Series([""])]
    for rows, own in in_threads(of_group, groups, size > LONG):
        places[rows] = sum(map(len, texts)) + np.arange(rows.size)
        texts.append(own)
    return _coded(pl.concat(texts, rechunk=True), places)


def status_columns(names: pl.Series, plans: Plans) -> dict[str, pl.Series | pl.Expr]:
    front = plans.options.front
    # Few combinations of remarks and years occur, and each is worded once.
    (bits, by_bits), tenths = _distinct(plans.remarks), plans.long_cycles()
    pairs, codes = _distinct(tenths * np.uint32(len(bits)) + by_bits)
    texts = pl.Series(
        [worded(remarks_in(bits[k % len(bits)], k // len(bits)), front) for k in pairs]
    )
    said = plans.asides.only(plans.ok)
    said.update(plans.refusals.reasons)
    rows, sentences = said.worded(front)
    if rows.size:
        own = pl.lit(pl.Series(sentences))
        whole = (
            pl.when(pl.Series(plans.ok[rows]))
            .then(pl.format("{} {}", texts.gather(codes[rows]), own).str.strip_chars())
            .otherwise(pl.format(refusal("{}").worded(front) + " {}", names.gather(rows), own))
        )
        codes[rows] = len(texts) + np.arange(rows.size)
        texts = pl.concat([texts, pl.select(whole).to_series()], rechunk=True)
    status = _coded(("ok", "error"), (~plans.ok).view(np.uint8))
    return {"status": status, "message": _coded(texts, codes)}


def _distinct(codes: Ints) -> tuple[list[int], Ints]:
    """Small whole numbers: those that occur, and each one's place among them."""
    if not codes.any():
        return [0], np.zeros(len(codes), np.uint32)
    occurs = np.bincount(codes) > 0
    return np.flatnonzero(occurs).tolist(), (np.cumsum(occurs, dtype=np.uint32) - 1).take(codes)


def number_column(name: str, values: Floats) -> pl.Series:
    column = pl.Series(name, values, nan_to_null=True)
    if name in WHOLE and not (values > np.floor(values)).any():
        return column.cast(pl.Int64, strict=False)
    return column


def _coded(texts: Sequence[str] | pl.Series, codes: Ints) -> pl.Series | pl.Expr:
    """A text that all rows share is stored once."""
    if np.ptp(codes):
        return pl.Series(texts).gather(pl.Series(codes))
    return pl.lit(texts[int(codes[0])])


def frame_of_records(rows: Sequence[Mapping[str, Any]], names: Sequence[str]) -> pl.DataFrame:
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


def with_keys(frame: pl.DataFrame, catalogue: Catalogue, rows: Ints | None = None) -> pl.DataFrame:
    """Where the items are named with their plant, give the code and the plant a column each."""
    if not catalogue.has_plants:
        return frame
    keys = {name: catalogue.table.texts[name] for name in ("item", "plant")}
    return frame.with_columns(
        **{name: (each if rows is None else each.take(rows)).series for name, each in keys.items()}
    )
