"""Plans as a Polars frame."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from lotwise.columns import COLUMNS
from lotwise.intake.catalogue import Catalogue
from lotwise.intake.headers import Vocabulary
from lotwise.model.arrays import Floats, Ints, has_gaps
from lotwise.model.policies import NAMES, RAMP_UP
from lotwise.notices import worded
from lotwise.planning.binding import LIMITED_BY
from lotwise.planning.case import table_shares
from lotwise.planning.fields import WHOLE, WORKINGS, is_result_name
from lotwise.planning.plans import Plans
from lotwise.planning.refusals import refusal
from lotwise.planning.remarks import remarks_in


def plan_frame(names: pl.Series, plans: Plans) -> pl.DataFrame:
    """The result fields, a row for each plan."""
    columns = status_columns(names, plans)
    columns["policy"] = _coded(NAMES, plans.policy)
    for name, values in plans.numbers.items():
        if name == "cycle_days":
            columns["limited_by"] = _coded(LIMITED_BY, plans.limited_by)
        if name not in WORKINGS:
            columns[name] = number_column(name, values)
    if (plans.policy == RAMP_UP).any():
        shares = pl.repeat("", len(names), eager=True)
        for rows, table in table_shares(plans):
            lists = pl.Series(table).arr.to_list().cast(pl.List(pl.String))
            shares.scatter(rows, lists.list.join(" "))
        columns["shares"] = shares
    return names.to_frame("item").with_columns(**columns)


def status_columns(names: pl.Series, plans: Plans) -> dict[str, pl.Series | pl.Expr]:
    front = plans.options.front
    remarks = [""] * (int(plans.remarks.max()) + 1)
    for bits in np.flatnonzero(np.bincount(plans.remarks)).tolist() if len(remarks) > 1 else ():
        remarks[bits] = worded(remarks_in(bits), front)
    message = _coded(remarks, plans.remarks)
    if said := plans.asides | plans.refusals.reasons:
        rows = np.array(sorted(said))
        own = pl.lit(pl.Series([worded(said[row], front) for row in rows.tolist()]))
        message = pl.Series(remarks).gather(plans.remarks)
        texts = (
            pl.when(pl.Series(plans.ok[rows]))
            .then(pl.format("{} {}", message.gather(rows), own).str.strip_chars())
            .otherwise(pl.format(refusal("{}").worded(front) + " {}", names.gather(rows), own))
        )
        message.scatter(rows, pl.select(texts).to_series())
    return {"status": _coded(("ok", "error"), (~plans.ok).view(np.uint8)), "message": message}


def number_column(name: str, values: Floats) -> pl.Series:
    column = pl.Series(name, values, nan_to_null=has_gaps(values))
    if name in WHOLE and not (values > np.floor(values)).any():
        return column.cast(pl.Int64, strict=False)
    return column


def _coded(texts: Sequence[str], codes: Ints) -> pl.Series | pl.Expr:
    """A text that all rows share is stored once."""
    return pl.Series(texts).gather(codes) if np.ptp(codes) else pl.lit(texts[codes[0]])


def with_inputs(results: pl.DataFrame, catalogue: Catalogue) -> pl.DataFrame:
    """Add the inputs as they were understood, and the columns that pass through.

    A cell that could not be read keeps its text, which makes its column text. Were it left empty,
    planning the result again would put a default in its place.
    """
    table = catalogue.table
    columns: dict[str, pl.Series] = {}
    for name in COLUMNS:
        if name in table.numbers:
            columns[name] = number_column(name, table.numbers[name])
        elif name in table.texts and name not in results:
            columns[name] = table.texts[name].series
    for name in table.faults.keys() & COLUMNS.keys():
        rows = np.flatnonzero(table.faults[name]).tolist()
        rows = [k for k in rows if table.faults[name][k].kind == "unreadable"]
        cells = pl.Series([table.faults[name][k].value for k in rows], dtype=pl.String)
        looks_fine = cells.cast(pl.Float64, strict=False).is_finite().fill_null(False)
        texts = (columns[name] if name in columns else results[name]).cast(pl.String).clone()
        columns[name] = texts.scatter(rows, (cells + " ?").zip_with(looks_fine, cells))
    vocabulary = Vocabulary()
    for column in table.others:
        name, header = column.name, vocabulary.read(column.name)
        if is_result_name(name) or (header.column and not header.unit.unknown):
            name = f"input_{name}"
        while name in columns or name in results:
            name += "_2"
        columns[name] = column
    return results.with_columns(column.alias(name) for name, column in columns.items())
