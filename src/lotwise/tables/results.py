"""Plans as a Polars frame."""

from collections.abc import Mapping, Sequence

import numpy as np
import polars as pl

from lotwise.columns import COLUMNS
from lotwise.model.arrays import Floats, Ints
from lotwise.model.binding import LIMITED_BY
from lotwise.model.case import refusal, table_shares
from lotwise.model.items import Items
from lotwise.model.plans import WHOLE, WORKINGS, Plans, Remark, remark_text
from lotwise.model.policies import NAMES, RAMP_UP
from lotwise.tables.catalogue import Catalogue
from lotwise.tables.fields import is_result_name
from lotwise.tables.headers import Vocabulary

_REMARKS = [remark_text(bits) for bits in range(1 << len(Remark))]


def plan_frame(names: pl.Series, items: Items, plans: Plans) -> pl.DataFrame:
    """The result fields, a row for each plan."""
    columns = status_columns(names, plans.refusals.reasons, _remarks(plans))
    columns["policy"] = _coded(NAMES, plans.policy)
    for name, values in plans.numbers.items():
        if name == "cycle_days":
            columns["limited_by"] = _coded(LIMITED_BY, plans.limited_by)
        if name not in WORKINGS:
            columns[name] = number_column(name, values)
    if (plans.policy == RAMP_UP).any():
        shares = pl.repeat("", len(names), eager=True)
        for rows, table in table_shares(items, plans):
            lists = pl.Series(table).arr.to_list().cast(pl.List(pl.String))
            shares.scatter(rows, lists.list.join(" "))
        columns["shares"] = shares
    return pl.DataFrame(columns)


def status_columns(
    names: pl.Series, reasons: Mapping[int, str], remarks: pl.Series
) -> dict[str, pl.Series]:
    status = pl.repeat("ok", len(names), eager=True)
    if reasons:
        rows = np.fromiter(reasons, int)
        order = np.argsort(rows)
        rows, texts = rows[order], pl.Series(list(reasons.values())).gather(order)
        messages = pl.select(pl.format(refusal("{}", "{}"), names.gather(rows), texts)).to_series()
        status, remarks = status.scatter(rows, "error"), remarks.scatter(rows, messages)
    return {"item": names, "status": status, "message": remarks}


def number_column(name: str, values: Floats) -> pl.Series:
    column = pl.Series(name, values, nan_to_null=bool(np.isnan(values.sum())))
    if name in WHOLE and (column == column.floor()).all():
        return column.cast(pl.Int64)
    return column


def _coded(texts: Sequence[str], codes: Ints) -> pl.Series:
    if not codes.any():
        return pl.repeat(texts[0], len(codes), eager=True)
    return pl.Series(texts).gather(codes)


def _remarks(plans: Plans) -> pl.Series:
    remarks = _coded(_REMARKS, plans.remarks)
    if rows := sorted(plans.asides):
        texts = [f"{_REMARKS[plans.remarks[row]]} {plans.asides[row]}".strip() for row in rows]
        remarks.scatter(rows, texts)
    return remarks


def with_inputs(results: pl.DataFrame, catalogue: Catalogue) -> pl.DataFrame:
    """Add the inputs as they were understood, and the columns that pass through.

    A cell that could not be read keeps its text, which makes its column text. Were it left empty,
    planning the result again would put a default in its place.
    """
    table = catalogue.table
    columns = {column.name: column for column in results}
    for name in COLUMNS:
        if name in table.numbers:
            columns[name] = number_column(name, table.numbers[name])
        elif name in table.texts and name not in columns:
            columns[name] = table.texts[name]
    for (name,), cells in (
        table.unread.drop_nulls("cell").partition_by("column", as_dict=True).items()
    ):
        cell = pl.col("cell")
        looks_fine = cell.cast(pl.Float64, strict=False).is_finite()
        cells = cells.sort("row").with_columns(
            cell=pl.when(looks_fine).then(cell + " ?").otherwise(cell)
        )
        columns[name] = columns[name].cast(pl.String).clone().scatter(cells["row"], cells["cell"])
    vocabulary = Vocabulary()
    for column in table.others:
        name, header = column.name, vocabulary.read(column.name)
        if is_result_name(name) or (header.column and not header.unit.unknown):
            name = f"input_{name}"
        while name in columns:
            name += "_2"
        columns[name] = column
    return pl.DataFrame(columns)
