"""Flags as the library's keywords."""

import sys
from argparse import Namespace
from typing import Any

import numpy as np

from lotwise.columns import COLUMNS, DECISIONS, NUMBERS, column_name
from lotwise.errors import InputError
from lotwise.intake.values import option_value
from lotwise.model.arrays import Floats

_PASSED = ("sheet", "decimal", "encoding", "fractional", "as_published", "shipping_paid_by", "seed")
_MOST_POINTS = 100_000


def keywords(arguments: Namespace) -> dict[str, Any]:
    flags = vars(arguments)
    found = {name: flags.get(name) for name in (*COLUMNS, *DECISIONS, *_PASSED)}
    found["defaults"] = dict(_pair("--default", text) for text in arguments.default)
    found["map"] = dict(_pair("--map", text) for text in arguments.map)
    found["history"] = stream_or_path(arguments.history)
    found["fill_rate"] = flags.get("fill_rate")
    if arguments.file is None:
        del found["item"]
    return found


def stream_or_path(name: str | None) -> Any:
    return sys.stdin.buffer if name == "-" else name


def _pair(flag: str, text: str) -> tuple[str, str]:
    name, sign, value = text.rpartition("=") if flag == "--map" else text.partition("=")
    if not (sign and name.strip()):
        shape = {"--map": "HEADER=column", "--vary": "COLUMN=FROM:TO:POINTS"}.get(
            flag, "COLUMN=VALUE"
        )
        raise InputError(f"{flag} is {text!r}: write it as {shape}.")
    return name.strip(), value.strip()


def ranges(arguments: Namespace) -> dict[str, Floats]:
    """The values of each --vary COLUMN=FROM:TO:POINTS."""
    found = {}
    for text in getattr(arguments, "vary", ()):
        name, span = _pair("--vary", text)
        name, parts = column_name(name, NUMBERS), span.split(":")
        points = parts[2] if len(parts) == 3 else "11"
        if name in found:
            raise InputError(f"--vary names {name} twice: vary two different inputs.")
        if len(parts) not in (2, 3) or not (
            points.isdecimal() and 1 <= int(points) <= _MOST_POINTS
        ):
            raise InputError(
                f"--vary is {text!r}: write it as {name}=FROM:TO:POINTS, with 1 to "
                f"{_MOST_POINTS:,} points."
            )
        ends = (float(option_value(name, part, arguments.decimal)) for part in parts[:2])
        values = np.array(
            [float(f"{value:.14g}") for value in np.linspace(next(ends), next(ends), int(points))]
        )
        if NUMBERS[name].whole or (name == "lot_size" and not arguments.fractional):
            values = np.array(list(dict.fromkeys(values.round())))
        found[name] = values
    return found
