"""Text that a spreadsheet would run as a formula. In CSV it gets an apostrophe in front."""

import re

import polars as pl

_RISKY = r"'*(?:[\t\r]|\s*[=+\-@])"
_NEGATIVE_NUMBER = r"^-[\d.,]+([eE][-+]?\d+)?$"


def escaped(cell: pl.Expr) -> pl.Expr:
    """Cells with an apostrophe before any text that a spreadsheet would run."""
    needs_it = cell.str.contains(f"^{_RISKY}") & ~cell.str.contains(_NEGATIVE_NUMBER)
    return pl.when(needs_it).then("'" + cell).otherwise(cell)


def unescaped(cell: pl.Expr) -> pl.Expr:
    """Cells without the apostrophe that `escaped` adds."""
    return cell.str.replace(f"^'({_RISKY})", "${1}")


def escaped_header(text: str) -> str:
    """A header with an apostrophe before it, if a spreadsheet would run it."""
    return ("'" if re.match(_RISKY, text) else "") + text


def unescaped_header(text: str) -> str:
    """A header without the apostrophe that `escaped_header` adds."""
    return re.sub(f"^'(?={_RISKY})", "", text)
