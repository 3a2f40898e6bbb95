"""Whether shares with no percent sign are in percent. A column is judged as a whole."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Literal

import numpy as np

from lotwise.columns import alternatives
from lotwise.errors import input_error
from lotwise.intake.headers.header import Header
from lotwise.intake.parse.numbers import Parsed
from lotwise.model.arrays import Floats, value_range
from lotwise.notices import Notice, warning

_MOST_DEFECTS = 0.35  # A higher figure is likelier to be in percent than a share of a run.
_TINY = 0.1  # And a lower one the other way round.
_IN_PERCENT = "If it is in percent, use {@map:{value}={column} %}."
Scale = Literal["shares", "doubtful", "unclear", "percent"]


def with_one_scale(
    headers: Sequence[Header], columns: Sequence[Parsed], settled: Collection[str]
) -> tuple[list[Parsed], list[Notice]]:
    """The columns, with shares that are in percent divided by 100, and notices on that.

    The `settled` columns are overridden, or have a unit for each row.
    """
    bare = {
        k: _bare(columns[k])
        for k, header in enumerate(headers)
        if header.column
        and header.column.kind == "share"
        and not header.unit
        and not {header.name, *alternatives(header.name)} & set(settled)
    }
    scales = {k: _scale(headers[k].name, values) for k, values in bare.items()}
    defects = [place for place in scales if headers[place].name.startswith("defect_")]
    if any(
        scales[place] == "percent" for place in defects
    ):  # The two ends of a range have one unit.
        scales |= {place: "percent" for place in defects if (bare[place] > 0).any()}
    parsed, notices = list(columns), []
    for k, scale in scales.items():
        unsigned = bare[k]
        if scale == "percent":
            values = np.where(np.isnan(unsigned), columns[k].values, unsigned / 100)
            parsed[k] = replace(columns[k], values=values)
        if scale != "shares":
            notices.append(_notice(scale, headers[k], unsigned[unsigned > 0]))
    return parsed, notices


def _bare(column: Parsed) -> Floats:
    """The values that were written with no percent sign."""
    if not column.percent_rows.size:
        return column.values
    values = column.values.copy()
    values[column.percent_rows] = np.nan
    return values


def _scale(name: str, column: Floats) -> Scale:
    """Whether a column with no percent signs holds shares or percent, or leaves doubt."""
    likely = _MOST_DEFECTS if name.startswith("defect_") else 1
    if value_range(column)[1] <= likely:
        return "shares"
    values = column[(column > 0) & (column <= 100)]
    high, tiny = np.sum(values > likely), np.sum(values < _TINY)
    if not (values > 1).any():
        return "doubtful" if 2 * high > len(values) > 1 else "shares"
    if 2 * high > len(values) > 4 * tiny and (high > 1 or name in ("first_pass_yield", "cover")):
        return "percent"
    if high > 1 and 4 * high > len(values):
        return "unclear"
    # A few slips among shares refuse their own rows.
    return "doubtful" if len(values) > high and 2 * tiny < len(values) else "shares"


def _notice(scale: Scale, header: Header, values: Floats) -> Notice:
    """The notice on how such a column was read. If that is unclear, it is raised as an error."""
    text = '"{value}" has no percent sign, and runs from {low:g} to {high:g}. It was read '
    facts = {"column": header.name, "value": header.text, "low": values.min(), "high": values.max()}
    if scale == "unclear":
        text = '"{value}" runs from {low:g} to {high:g}, which looks like both shares and percent.'
        remedy = f"{_IN_PERCENT} If not, mend the values above 1."
        raise input_error("shares-or-percent", text, remedy, **facts)
    if scale == "doubtful":
        return warning("shares", text + "as shares, so 0.5 is 50%.", _IN_PERCENT, **facts)
    say = warning if values.min() < _TINY else Notice
    return say("percent", text + "in percent.", **facts)
