"""The items that the rows of a bill or a routing belong to: by their code, or by its number."""

from dataclasses import dataclass, replace

import numpy as np

from lotwise.errors import input_error
from lotwise.files.cells import as_text
from lotwise.intake.assemble.keys import match
from lotwise.intake.headers.header import Header
from lotwise.intake.parse.units import squash
from lotwise.intake.table import Table, Texts
from lotwise.model.arrays import Ints
from lotwise.notices import Notice, quoted


@dataclass(frozen=True)
class Owners:
    """The item's row and the table's line of each match, and each line's `codes` for its owner."""

    rows: Ints
    lines: Ints
    codes: Texts
    is_by_number: bool
    notices: list[Notice]


def owners_of(items: Table, table: Table, codes: Texts | None, key: str) -> Owners:
    """Match a table on these `codes`, or else on a column that the items have too."""
    ours, is_by_number = items, codes is None
    if codes is None:
        codes, numbers = _shared_column(items, table, key)
        ours = items.with_texts(item=numbers)
    matches = match(ours, table.with_texts(item=codes), exact_wins=True)
    rows, lines = matches.rows_and_lines()
    if not rows.size:
        first = next((code for code in ours.text("item").series if code), "")
        text = 'no row matches: its first {column} is "{value}", and the items\' is "{ours}".'
        remedy = "Name the right column with {@map:HEADER={column}}."
        raise input_error("no-match", text, remedy, column=key, value=codes[0], ours=first)
    notices = [
        notice for notice in matches.notices if notice.kind in ("loose-match", "unsure-match")
    ]
    return Owners(rows, lines, codes, is_by_number, notices)


def _shared_column(items: Table, table: Table, key: str) -> tuple[Texts, Texts]:
    """The table's cells and the items' under a header that both have, such as "Routing No."."""
    ours = {squash(column.name): column for column in items.others}
    theirs = {column.name: column for column in table.others}

    def rank(header: Header) -> bool:
        return header.name != "number"

    for header in sorted(table.headers, key=rank):
        cells = table.texts.get(header.name) if header.name == "number" else None
        if header.is_unread and header.text in theirs and not header.mapped:
            cells = Texts.of(as_text(theirs[header.text]))
        # The items may have the number under a longer or shorter header: "BOM" and "Default BOM".
        word = squash(header.text).removesuffix("no")
        alike = [
            text for text in ours if word in text and header.name == "number" and len(word) > 2
        ]
        for text in sorted({squash(header.text), *alike} & ours.keys(), key=len):
            numbers = Texts.of(as_text(ours[text]))
            if cells and np.isin(list(cells.values), list(numbers.values)).any():
                return cells, numbers
    text = "There is no column {key}, and none that the items have too. The headers are {value}:"
    remedy = (
        "name it with {@map:HEADER={key}}, or add the number to the items under its header here."
    )
    raise input_error("missing", text, remedy, key=key, value=quoted(h.text for h in table.headers))


def rows_of(items: Table, codes: Texts, plants: Texts) -> Ints:
    """Each code's row among the items: at its plant if it is there, else anywhere, or -1."""
    wanted = Table(len(codes.places), texts={"item": codes})
    found = _first_rows(items.without("plant"), wanted)
    if "plant" not in items:
        return found
    at_plant = _first_rows(items, replace(wanted, texts={"item": codes, "plant": plants}))
    return np.where(at_plant >= 0, at_plant, found)


def _first_rows(items: Table, wanted: Table) -> Ints:
    pairs, rows = match(items, wanted).rows().unique("line", keep="first"), np.full(wanted.size, -1)
    rows[pairs["line"].to_numpy()] = pairs["row"].to_numpy()
    return rows
