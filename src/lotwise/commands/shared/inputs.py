"""The inputs beside the results, so that a result file can be planned again."""

import numpy as np
import polars as pl

from lotwise.columns import COLUMNS, INSTANT
from lotwise.commands.shared.results import number_column
from lotwise.intake.assemble.derived import as_planned
from lotwise.intake.catalogue import Catalogue
from lotwise.intake.headers.header import ITEMS
from lotwise.intake.headers.vocabulary import Vocabulary
from lotwise.intake.parse.units import INSTANT_RATES, INSTANTLY
from lotwise.intake.table import Table
from lotwise.model.arrays import Objects, present
from lotwise.planning.fields import LATER, is_result_name


def with_inputs(results: pl.DataFrame, catalogue: Catalogue) -> pl.DataFrame:
    """The results, followed by the inputs as they were read and the columns that pass through.

    An input that the table itself has under none of its plain names comes last.
    """
    table, settings = as_planned(catalogue.table), catalogue.settings
    fixed = {*settings.overrides, *settings.defaults}
    kept = {header.name for header in table.headers if header.is_kept} - fixed
    passed = kept & {"plant", "description"}
    inputs = {name: _input(table, name) for name in COLUMNS if name in table and name not in passed}
    if "policy" in inputs:
        inputs["policy"] = _with_unread(results["policy"], table.faults.get("policy"))
    if "machine" in inputs and "machine" in results:
        inputs["machine"] = inputs["machine"].fill_null("")
    early = {header.name for header in table.headers if not header.is_kept}
    early |= {*fixed, "defect_history"}
    columns = {name: column for name, column in inputs.items() if name in early}
    vocabulary = Vocabulary(ITEMS)
    for column in table.others:
        name = column.name
        if name in inputs and any(header.text == header.name == name for header in table.headers):
            columns[name] = inputs[name]
            continue
        if is_result_name(name) or _would_be_read(name, table, vocabulary):
            name = f"input_{name}"
        while name in columns or name in inputs or name in results:
            name += "_2"
        columns[name] = column
    later = {name: results[name] for name in results.columns if name in LATER}
    columns |= inputs | later
    return results.drop(later).with_columns(column.alias(name) for name, column in columns.items())


def _would_be_read(name: str, table: Table, vocabulary: Vocabulary) -> bool:
    """Whether a column that only passes through would be taken for an input in the result."""
    header = vocabulary.read(name)
    if not header.column or header.unit.unknown:
        return False
    ignored = any(header.text == name and header.mapped for header in table.headers)
    return not header.is_kept or (ignored and header.name == "price_unit")


def _input(table: Table, name: str) -> pl.Series:
    """An input column as the result holds it."""
    if name in table.texts:
        column = table.texts[name].series
    else:
        column = number_column(name, table.numbers[name])
    if name in INSTANT_RATES and (instant := column == INSTANT).any():
        column = column.cast(pl.String).set(instant.fill_null(False), INSTANTLY[0])
    return _with_unread(column, table.faults.get(name))


def _with_unread(column: pl.Series, faults: Objects | None) -> pl.Series:
    """A column with the text of each cell that could not be read, which makes it text.

    Were it left empty, planning the result again would put a default in its place.
    """
    if faults is None:
        return column
    rows = np.flatnonzero(present(faults))
    rows = rows[np.array([fault.kind == "unreadable" for fault in faults[rows]], bool)]
    if not rows.size:
        return column
    cells = pl.Series([fault.value for fault in faults[rows]], dtype=pl.String)
    looks_fine = cells.cast(pl.Float64, strict=False).is_finite().fill_null(False)
    texts = column.cast(pl.String)
    return texts.scatter(rows, (cells + " ?").zip_with(looks_fine, cells))
