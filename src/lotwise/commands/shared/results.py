"""Plans as a Polars frame."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from operator import call
from typing import Any

import numpy as np
import polars as pl

from lotwise.intake.catalogue import Catalogue
from lotwise.model.arrays import Floats, Ints
from lotwise.model.cost import PARTS
from lotwise.model.cycle import Cycle
from lotwise.model.policies import NAMES, RAMP_UP
from lotwise.notices import worded
from lotwise.planning.binding import LIMITED_BY
from lotwise.planning.fields import HEAD_FIELDS, SPLIT, UNSHOWN, WHOLE
from lotwise.planning.items import Items
from lotwise.planning.plans import Plans
from lotwise.planning.refusals import refusal
from lotwise.planning.remarks import remarks_in
from lotwise.planning.timetables import Numbers, like_plans, shares_of
from lotwise.threads import LONG, in_threads


def plan_frame(names: pl.Series, plans: Plans) -> pl.DataFrame:
    """The result fields, a row for each plan."""
    jobs: dict[str, Callable[[], Any]] = {
        "message": partial(_messages, names, plans),
        "policy": partial(_coded, NAMES, plans.policy),
    }
    has_empty_totals = np.isnan(plans["total_cost"]).any()
    for name, values in plans.numbers.items():
        if name == "cycle_days":
            jobs["limited_by"] = partial(_coded, LIMITED_BY, plans.limited_by)
        if name in (*PARTS, *SPLIT) and not has_empty_totals:
            jobs[name] = partial(pl.Series, name, values)  # Then none of its parts is empty either.
        elif name not in UNSHOWN:
            jobs[name] = partial(number_column, name, values)
    found = dict(zip(jobs, in_threads(call, jobs.values(), len(names) > LONG), strict=True))
    columns = _with_status(plans, *found.pop("message")) | found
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
    return _with_status(plans, *_messages(names, plans))


def _with_status(plans: Plans, texts: pl.Series, codes: Ints) -> dict[str, pl.Series | pl.Expr]:
    status = _coded(("ok", "error"), (~plans.ok).view(np.uint8))
    return {"status": status, "message": _coded(texts, codes)}


def _messages(names: pl.Series, plans: Plans) -> tuple[pl.Series, Ints]:
    """The different ones, and each row's place among them."""
    front = plans.options.front
    texts, codes = _remarks(plans)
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
    return texts, codes


def _remarks(plans: Plans) -> tuple[pl.Series, Ints]:
    """Few combinations of remarks and years occur. Each is worded once, and a row has its place."""
    rows = np.flatnonzero(plans.remarks > 0)
    found, places = _distinct(plans.remarks[rows])
    bits = [0, *found]
    pieces = (slice(start, start + LONG) for start in range(0, plans.items.size or 1, LONG))
    keys = np.multiply(np.concatenate([*map(plans.long_cycles, pieces)]), len(bits), dtype=np.intp)
    keys[rows] += places + 1
    pairs, codes = _distinct(keys)
    notices = (remarks_in(bits[k % len(bits)], k // len(bits)) for k in pairs)
    return pl.Series([worded(each, plans.options.front) for each in notices]), codes


def _distinct(codes: Ints) -> tuple[list[int], Ints]:
    """Small whole numbers: those that occur, and each one's place among them."""
    occurring = np.flatnonzero(np.bincount(codes) > 0)
    places = np.empty(occurring.max(initial=0) + 1, np.uint32)
    places[occurring] = np.arange(occurring.size)
    return occurring.tolist(), places.take(codes)


def number_column(name: str, values: Floats) -> pl.Series:
    if name not in WHOLE:
        return pl.Series(name, values, nan_to_null=True)
    with np.errstate(invalid="ignore"):
        whole = values.astype(np.int64)
    others = np.flatnonzero(whole != values)
    if (values[others] > np.floor(values[others])).any():
        return pl.Series(name, values, nan_to_null=True)
    return pl.Series(name, whole).scatter(others, None) if others.size else pl.Series(name, whole)


def _coded(texts: Sequence[str] | pl.Series, codes: Ints) -> pl.Series | pl.Expr:
    """A text that all rows share is stored once. Others come in pieces, which reuse memory."""
    if not np.ptp(codes):
        return pl.lit(texts[int(codes[0])])
    pieces = [pl.Series(codes[start : start + LONG]) for start in range(0, codes.size, LONG)]
    found = in_threads(pl.Series(texts).gather, pieces, len(pieces) > 1)
    return pl.concat(found, rechunk=False)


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
