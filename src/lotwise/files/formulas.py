"""Text that a spreadsheet would run as a formula. In CSV it gets an apostrophe in front."""

import re

import polars as pl

from lotwise.files.cells import first_bytes

_RISKY = r"'*(?:[\t\r]|\s*[=+\-@])"
_NEGATIVE_NUMBER = r"^-[\d.,]+([eE][-+]?\d+)?$"


def is_risky(cells: pl.Series) -> bool:
    first = first_bytes(cells)
    likely = ((first > 0) & (first <= ord("-"))) | (first > 127)
    likely |= (first == ord("=")) | (first == ord("@"))
    return bool(likely.any()) and cells.filter(likely).str.contains(f"^{_RISKY}").any()


def escaped(cell: pl.Expr) -> pl.Expr:
    needs_it = cell.str.contains(f"^{_RISKY}") & ~cell.str.contains(_NEGATIVE_NUMBER)
    return pl.when(needs_it).then("'" + cell).otherwise(cell)


def unescaped(cell: pl.Expr) -> pl.Expr:
    return cell.str.replace(f"^'({_RISKY})", "${1}")


def escaped_header(text: str) -> str:
    return "'" * bool(re.match(_RISKY, text)) + text


def unescaped_header(text: str) -> str:
    return re.sub(f"^'(?={_RISKY})", "", text)
