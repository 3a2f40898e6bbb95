"""An item written downwards, as label and value, turned into a row below a header."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from lotwise.columns import COLUMNS, NUMBERS
from lotwise.errors import InputError
from lotwise.files.cells import Cell, Number, as_text, cell_of, frame_of, samples
from lotwise.files.grid import Grid
from lotwise.intake.headers.header import Header
from lotwise.intake.headers.vocabulary import Vocabulary
from lotwise.intake.parse.units import squash, unit_in
from lotwise.intake.sheet.layout import with_unit_words
from lotwise.notices import Notice

_MOST_LINES = 500


def transposed_worksheet(grid: Grid, vocabulary: Vocabulary) -> Grid:
    """The grid with a row for each item, if its labels run downwards.

    A column of units is taken into the labels. Each column of values is an item.
    """
    if any(grid.headers) or not any(map(vocabulary.known, samples(grid.cells))):
        return grid
    cells = grid.cells.head(_MOST_LINES)
    texts = [as_text(column).fill_null("").to_list() for column in cells]
    left = max(range(len(texts)), key=lambda k: len(vocabulary.known(texts[k])))
    labels, beside = texts[left], [k for k in range(len(texts)) if k != left]
    read = {
        row: header
        for row, header in enumerate(map(vocabulary.read, labels))
        if header.column and not header.unit.unknown
    }
    amounts = [row for row, header in read.items() if header.is_number]

    def holds_values(column: Sequence[str]) -> bool:
        filled = [column[row] for row in amounts if column[row]]
        return 2 * len(filled) >= len(amounts) > 0 and Header("", samples=filled).is_numeric

    def holds_units(column: Sequence[str]) -> bool:
        units = [
            unit_in(NUMBERS.get(read[row].name, COLUMNS["min_lot"]), column[row])
            for row in amounts
            if column[row]
        ]
        titled = any(squash(cell) in ("unit", "units", "uom") for cell in column[: min(read)])
        return titled or 2 * sum(not unit.unknown for unit in units) > len(units)

    values = [place for place in beside if holds_values(texts[place])]
    values = [place for place in values if place > left] or values[
        -1:
    ]  # Lines may be numbered on the left.
    if not values or grid.cells.height > _MOST_LINES:
        raise InputError(
            "The labels run downwards, but not with one short column of values beside them: "
            "put the labels in a row, with a row for each item below."
        )
    units = next(
        (texts[place] for place in beside if place not in values and holds_units(texts[place])),
        None,
    )
    # Above the first known label stand titles, and perhaps a label that is not known.
    rows = [
        row
        for row, label in enumerate(labels)
        if label
        and any(texts[place][row] for place in values)
        and (row >= min(read) or Header("", samples=[texts[values[0]][row]]).is_numeric)
    ]
    headers = [
        with_unit_words(vocabulary, labels[row], units[row] if units else "") for row in rows
    ]
    items = [[_cell(cells[row, place]) for row in rows] for place in values]
    if len(values) > 1 and min(read) and "item" not in vocabulary.known(labels):
        headers.append("item")
        items = [
            [*item, texts[place][min(read) - 1] or None]
            for item, place in zip(items, values, strict=True)
        ]
    notice = Notice("worksheet", "The labels run downwards, and each column of values is an item.")
    return Grid(headers, frame_of(items), notices=[*grid.notices, notice], rows=np.array(0))


def _cell(value: Any) -> Cell:
    if not isinstance(value, dict):
        return cell_of(value)
    return value["text"] if value["number"] is None else Number(**value)
