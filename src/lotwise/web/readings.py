"""How a typed number was read, wherever that may not be what was meant."""

import re

from lotwise.columns import INSTANT, Column
from lotwise.intake.parse.values import Quantity


def reading(column: Column, typed: object, value: float | str | Quantity) -> str:
    """A sentence on how a typed number was read, or "" if that is plain.

    >>> from lotwise.columns import COLUMNS
    >>> reading(COLUMNS["demand"], "12.000", 12.0)
    'Read as 12 units a year. For 12 thousand, write 12000.'
    """
    if isinstance(value, str) or value == INSTANT:
        return ""
    text = str(typed).strip()
    if isinstance(value, Quantity):
        return f"Read as {value.number:.12g} {value.unit.text(column)}."
    if column.kind == "share":
        percent = f"{100 * value:.12g}%"
        return "" if text.replace(" ", "") in (percent, "0") else f"Read as {percent}."
    sentence = f"Read as {value:.12g} {column.unit}."
    grouped = isinstance(typed, str) and re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", text)
    if grouped and value < 1000:
        return f"{sentence} For {value:.12g} thousand, write {1000 * value:.12g}."
    return "" if re.fullmatch(r"\d+(\.\d*)?", text) and float(text) == value else sentence
