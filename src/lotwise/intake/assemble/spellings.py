"""Which names are one machine: those that differ only in case or spaces, at one plant."""

import re
from collections.abc import Sequence

import numpy as np
import polars as pl

from lotwise.intake.parse.units import squash
from lotwise.intake.table import Table, Texts
from lotwise.notices import Notice


def with_one_spelling(table: Table, known: Sequence[str] = ()) -> Table:
    """The table with each machine spelt as it is among the `known`, or else as it first stands."""
    machines = table.text("machine")
    names = list(machines.values)
    if len(set(map(_key, [*known, *names]))) == len({*known, *names}):
        return table
    spelling: dict[str, str] = {}
    for name in (*known, *machines.series.drop_nulls().unique(maintain_order=True)):
        spelling.setdefault(_key(name), name)
    respelt = [spelling.get(_key(name), name) for name in names]
    pairs = [f'"{old}" as "{new}"' for old, new in zip(names, respelt, strict=True) if old != new]
    if not pairs:
        return table
    distinct = Texts.of(pl.Series(respelt))
    texts = Texts(distinct.values, np.append(distinct.places, -1)[machines.places])
    text = "Took machines that differ only in case or spaces for one: {items}."
    return table.with_texts(machine=texts).with_notices(Notice("spelling", text, items=pairs))


def _key(name: str) -> str:
    return "".join(name.split()).casefold()


def named_apart(table: Table, items: Table) -> Texts:
    """Each row's machine, named with its plant where two plants use one name.

    Two plants' machines are two, whatever their names. But where the `items` call their plants
    locations or warehouses, those may be just shelves.
    """
    machines, plants = table.text("machine"), table.text("plant")
    headers = "".join(squash(header.text) for header in items.headers if header.name == "plant")
    if re.search("location|warehouse", headers) or not table.size or not np.ptp(plants.places):
        return machines
    frame = pl.DataFrame({"machine": machines.series, "plant": plants.series})
    is_shared = pl.col("plant").drop_nulls().n_unique().over("machine") > 1
    with_plant = pl.when(is_shared).then(pl.format("{} at {}", "machine", "plant"))
    return Texts.of(frame.select(with_plant.fill_null(pl.col("machine"))).to_series())
