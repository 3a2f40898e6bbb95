"""`lotwise template`: a starter file, with the paper's example in its first row."""

from pathlib import Path

import polars as pl

from lotwise.columns import COLUMNS, LIMITS
from lotwise.commands.shared.asking import FilePath
from lotwise.commands.shared.command import Command, Flag
from lotwise.errors import InputError
from lotwise.files.write import format_of, write
from lotwise.files.write.target import check_target, replacing
from lotwise.model.example import EXAMPLE
from lotwise.notices import Notice
from lotwise.views.reference import describe

_BLANK = (*LIMITS, "current_lot", "current_deliveries")


def template(output: FilePath) -> None:
    """Write a starter file of items, with the paper's example in its first row.

    Args:
        output: A path that ends in .csv or .xlsx. If a file is there, that is an error.
    """
    path = Path(output)
    kind = format_of(path)
    check_target(path)
    if path.exists():
        raise InputError(f"{path} exists, and may hold your work: choose another name.")
    row = {"item": "Example", **EXAMPLE, "policy": "early-first", **dict.fromkeys(_BLANK)}
    frame = pl.DataFrame([row], schema_overrides=dict.fromkeys(_BLANK, pl.Float64))
    notes = [f"{name}: {describe(column)}" for name, column in COLUMNS.items()]
    with replacing(path) as stream:
        write(frame, kind, stream, notes)


def _run(output: str) -> list[Notice]:
    template(output)
    return [Notice("wrote", "Wrote {value}.", "Fill it in, and run {@plan()} on it.", value=output)]


COMMAND = Command(
    "template",
    _run,
    ["items.xlsx"],
    [Flag("output", "a new .csv or .xlsx file", "output", metavar="OUT")],
    kind="action",
    usage="OUT ",
)
