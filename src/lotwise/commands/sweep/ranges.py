"""The values that inputs vary over."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from lotwise.columns import CALENDAR, NUMBERS, column_name
from lotwise.errors import InputError, LotwiseError, input_error
from lotwise.intake.assemble.conversion import factor
from lotwise.intake.parse.units import Unit
from lotwise.intake.parse.values import Quantity, option_value
from lotwise.model.arrays import Floats
from lotwise.plant.items import Items

_MOST_POINTS = 100_000


def with_ranges(keywords: dict[str, Any]) -> dict[str, Any]:
    """The keywords with `vary` as arrays, and with a value for each input that is varied.

    So a source need not hold that input, unless it has a bill: there the value would change the
    whole plant's rules. `vary` maps inputs to their values, or is a list of texts
    COLUMN=FROM:TO:POINTS.
    """
    vary = keywords.get("vary") or {}
    pairs = vary.items() if isinstance(vary, Mapping) else (_range(text, keywords) for text in vary)
    ranges: dict[str, Floats] = {}
    for text, values in pairs:
        if (name := column_name(text, NUMBERS)) in ranges:
            sentence = "{@vary} names {column} twice:"
            raise input_error("said-twice", sentence, "vary two different inputs.", column=name)
        try:
            ranges[name] = np.array([_number(name, value, keywords) for value in values], float)
        except LotwiseError:
            raise
        except (TypeError, ValueError):
            ranges[name] = np.array([np.nan])
        if not (ranges[name].ndim == 1 and ranges[name].size and np.isfinite(ranges[name]).all()):
            raise InputError(f"{name} must vary over a list of finite numbers.")
    firsts = {name: Quantity(values[0], Unit()) for name, values in ranges.items()}
    return keywords | (firsts if keywords.get("bom") is None else {}) | {"vary": ranges}


def _range(text: str, keywords: Mapping[str, Any]) -> tuple[str, list[Quantity]]:
    """The input and the values that a text COLUMN=FROM:TO:POINTS names."""
    name, sign, span = (part.strip() for part in str(text).partition("="))
    name, parts = column_name(name, NUMBERS) if sign else "COLUMN", span.split(":")
    points = parts[2] if len(parts) == 3 else "11"
    if len(parts) not in (2, 3) or not (points.isdecimal() and 1 <= int(points) <= _MOST_POINTS):
        raise input_error(
            "unreadable", "{@vary} is {value!r}:",
            "write it as {column}=FROM:TO:POINTS, with 1 to {most:,} points.", column=name,
            value=text, most=_MOST_POINTS,
        )  # fmt: skip
    low, high = (_number(name, part, keywords) for part in parts[:2])
    values = np.array([float(f"{value:.14g}") for value in np.linspace(low, high, int(points))])
    if NUMBERS[name].whole or (name == "lot_size" and not keywords.get("fractional")):
        values = np.array(list(dict.fromkeys(values.round())))
    return name, [Quantity(value, Unit()) for value in values]


def _number(name: str, value: Any, keywords: Mapping[str, Any]) -> float:
    """A value in lotwise's unit. One that needs a calendar takes it from the keywords alone."""
    if not isinstance(value, str | Quantity) and NUMBERS[name].kind != "piece":
        return float(value)
    read = option_value(name, value, keywords.get("decimal"))
    if not isinstance(read, Quantity):
        return float(read)
    given = {name: option_value(name, keywords[name]) for name in CALENDAR if name in keywords}
    return read.number * float(factor(NUMBERS[name], read.unit, Items(1, {}).set(**given)))
