"""What to say of a column that tells rows apart, where its values are not understood."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from lotwise.errors import InputError
from lotwise.intake.counting.columns import Marker
from lotwise.intake.counting.rules import Rule
from lotwise.intake.headers.markers import KEY_FIGURE, STATUS
from lotwise.intake.parse.meanings import meaning_of
from lotwise.model.arrays import Floats, Ints, Mask
from lotwise.notices import Notice, RowFilter, abridged, warning

_LONGEST = 40  # Characters of a value.


def sums_by_value(marker: Marker, rows: Mask, units: Floats) -> str:
    """The values in these rows, each with its units, the largest first."""
    size = len(marker.values)
    sums = np.bincount(marker.places[rows], units[rows], size)
    present = np.flatnonzero(np.bincount(marker.places[rows], minlength=size))
    order = present[np.argsort(-np.abs(sums[present]), kind="stable")]
    return abridged(
        [f"{marker.values[k][:_LONGEST] or 'empty'} ({round(sums[k], 6):,.12g})" for k in order]
    )


def doubts(
    marker: Marker, items: Ints, count: Mask, in_doubt: Mask, units: Floats, rule: Rule
) -> list[Notice]:
    """A warning if the sum may depend on values that are not understood, or an error if it does.

    `count` are the rows that have not been left out, and `in_doubt` those of them that nothing else
    vouches for. Several key figures of one item are never a sum, even if each is understood.
    """
    if marker.header.is_filtered or marker.facet is None or marker.is_used.sum() < 2:
        return []
    is_open = np.bincount(marker.places[in_doubt], minlength=len(marker.values)) > 0
    is_unknown = is_open & (np.array(marker.meanings) == "")
    are_several = marker.facet is KEY_FIGURE and marker.splits_an_item(items, count, is_open)
    if not (are_several or is_unknown.any()):
        return []
    facts: dict[str, Any] = {
        "header": marker.header.text,
        "key": marker.header.key,
        "value": sums_by_value(marker, count, units),
        "noun": rule.noun,
        "filter": RowFilter(marker.header.key, _likely_values(marker, count, rule)),
    }
    is_certain = marker.is_sure or (are_several and "forecast" in (*marker.meanings, *rule.counted))
    if are_several and is_certain:
        text = '"{header}" gives an item several series, which are not to be added up: {value}.'
        remedy = "Name the one that is {noun}, such as {filter}."
        raise InputError(Notice("which-rows", text, remedy, **facts))
    if is_certain and rule.is_strict and marker.splits_an_item(items, count, is_unknown):
        text = '"{header}" tells the rows apart, and not all of its values are understood: {value}.'
        remedy = "Name each value whose rows are {noun}, such as {filter}."
        if marker.facet is STATUS and "returned" in map(meaning_of, marker.values):
            remedy += " To take the returned rows off, use {@map:{key}=line_type}."
        raise InputError(Notice("which-rows", text, remedy, **facts))
    text = 'rows that differ in "{header}" were all taken as {noun}: {value}.'
    remedy = "If some are not, name those that are, such as {filter}."
    return [warning("which-rows", text, remedy, **facts)]


def _likely_values(marker: Marker, count: Mask, rule: Rule) -> list[str]:
    """The values to offer in a filter: those known to count, and codes that look as if they do."""
    present = np.unique(marker.places[count]).tolist()

    def is_likely(value: str) -> bool:
        return bool(value) and any(word.startswith(value.lower()) for word in rule.likely)

    values = [
        marker.values[k] for k in present if marker.meanings[k] or is_likely(marker.values[k])
    ]
    if marker.facet is KEY_FIGURE:
        forecasts = [value for value in values if meaning_of(value) == "forecast"]
        values = forecasts or values
        return values if len(values) == 1 and values[0] else ["VALUE"]
    is_whole = any(
        v and marker.meanings[marker.values.index(v)] not in rule.taken_off for v in values
    )
    return values if is_whole else [*values, "VALUE"]


def nothing_counts(markers: Sequence[Marker], units: Floats, rule: Rule) -> Notice:
    """The notice that every row was left out."""
    marker = max(markers, key=lambda marker: int(marker.rows_meaning(*rule.left_out).sum()))
    return warning(
        "which-rows", 'no row is {noun}, going by "{header}": {value}.',
        "If some are, name them, such as {filter}.", noun=rule.noun, header=marker.header.text,
        value=sums_by_value(marker, np.ones(len(units), bool), units),
        filter=RowFilter(marker.header.key, ["VALUE"]),
    )  # fmt: skip
