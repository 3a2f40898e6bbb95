"""The inputs beside the results, so that a result file can be planned again."""

import numpy as np
import polars as pl

from lotwise.columns import COLUMNS
from lotwise.commands.shared.results import number_column
from lotwise.intake.catalogue import Catalogue
from lotwise.intake.headers import Vocabulary
from lotwise.planning.fields import is_result_name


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
